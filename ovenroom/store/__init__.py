"""The room's record: one SQLite file, or one schema on a PostgreSQL server.

`location` finds it from the settings. `database.Store` opens and migrates it, and hands out
transactions over the tables in `schema`. Within one, `readings` appends to the log and reads it
back, `history` gives a chamber's corrected temperature over a period, `chain` appends to the audit
trail, and `notes` holds small facts about ovenroom itself. `lock` and `claim` allow one service
for each room, on one box and on a shared server. `sqlite_files` copies and checks whole files.

`limits` keeps the settings by which the past is judged, and `deadline` gives up on a silent server.

The database is not the only state. `docs/architecture.md` lists the files beside it.
"""
