"""Getting a room to work: checking its settings, probing its ovens, and rehearsing without them.

- `check` looks for settings that are valid but unwise.
- `bus_requests` gets a command onto the buses: directly, or through the running service.
- `probe` turns what was read there into advice.
- `simulate` serves simulated ovens, and writes settings that reach them.
"""
