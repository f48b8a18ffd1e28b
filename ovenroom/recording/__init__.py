"""From a poll to the database.

1. `intake` joins the pollers' readings into one poll for each chamber, and hands these on.
2. `backlog` holds them until they are stored: in memory, and in the `spool` file if that fails.
3. `recorder` decides when to store, and knows whether storing works.
4. `writer` makes each transaction. In it, `logbook` appends the readings, `excursion_log` keeps the
   record of excursions, and `outages` notes starts, stops and steps of the clock.

Alerts do not depend on any of this but the intake.
"""
