"""The oven-room page, its feeds, and who may use them.

1. The service starts `child` as a process of its own, so that no page can hold up polling.
   `app` builds the Flask application there.
2. Every request passes `access.gate`, which finds its account or token (`accounts`) and refuses
   what that may not do.
3. A view reads through `context.reading` and fills a template: `room` for the room and a chamber,
   `programmes` for a programme and a group. `charts` works out the page's own drawings; tables,
   graphs and papers come from `ovenroom.reports`.
4. `forms` calls the same actions as the commands. An `InputError` becomes a page that says why.
5. `feeds` serves other programs: the calendar, JSON, health and metrics.
"""
