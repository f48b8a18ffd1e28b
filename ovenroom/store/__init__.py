"""The room's record: one SQLite file, or one schema on a PostgreSQL server.

`location` finds it from the settings. `database.Store` opens and migrates it, and hands out
transactions over the tables in `schema`. Within one, `readings` appends to the log and reads it
back, `history` gives a chamber's corrected temperature over a period, `chain` appends to the audit
trail, and `notes` holds small facts about ovenroom itself. `lock` and `claim` allow one service
for each room, on one box and on a shared server. `sqlite_files` copies and checks whole files.

The database is not the only state. The spool (`recording.spool`) holds polls that wait for it; the
lock file remembers which schema on a server is the room's; and the settings say what the room is.
The first two lie beside the database file, or beside the settings if it is on a server.
"""
