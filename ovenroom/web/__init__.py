"""The oven-room page, its feeds, and who may use them.

1. The service starts `child` as a process of its own, so that no page can hold up polling.
   `app` builds the Flask application there.
2. Every request passes `access.gate`, which finds its account or token (`accounts`) and refuses
   what that may not do.
3. A view reads through `context.reading` and fills a template: `room`, `chambers`, `programmes`,
   `history`, `compliance` and `setup`. `charts` works out the page's own drawings; tables, graphs
   and papers come from `ovenroom.reports`.
4. Each action is a form in `forms`, which calls the same function as its command. `forms.view`
   shows, previews and saves them all, and `wording` makes a message name fields and buttons.
5. `feeds` serves other programs: the calendar, JSON, health and metrics. `direct` and
   `direct_plan` take the posts that scripts may rely on.
"""
