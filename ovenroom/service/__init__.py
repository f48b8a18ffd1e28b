"""The process behind `ovenroom run`, and behind the demo.

`main` starts the `buses` and the jobs, and then watches over them once a tick. The jobs are:

- storing readings, by `recording`
- `alerting`, which feeds the alert engine from the database, and goes on without it
- a courier for each alert channel, and the `heartbeat`
- `database_care` and the `backup_schedule`; summaries; `final_reports`; commands' bus requests

`settings_watch` decides which settings are in force, and `settings_record` puts them on record.
`page_server` starts the page's process. `systemd` and `memory` deal with the operating system.
"""
