"""Getting a room to work: checking its settings, probing its ovens, and rehearsing without them.

- `check` looks for settings that are valid but unwise.
- `bus_requests` gets a command onto the buses: directly, or through the running service.
- `probe` turns what was read there into advice, and `probe_blocks` lays that out.
- `readiness` says which steps of setting up are done, and how to do the rest.
- `heartbeat_state` passes on to it how the service's heartbeat fares.
- `held_settings` confirms settings that the service holds back.
- `record_check` verifies the whole record: the database, its identity and the issued reports.
- `simulate` serves simulated ovens, and writes settings that reach them.
"""
