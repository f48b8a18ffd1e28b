"""The room file and the programme file, checked in full before anything uses them.

The room file, ovenroom.toml, is loaded by `room.load_room`:

1. `room_file` and `staff` are its keys as they are typed, each with its limits and default.
2. `wiring` puts each sensor on its bus, and refuses what would log one oven as another.
3. `room` gives the result: a frozen `Room` of chambers and buses, with every name resolved.

A programme file is loaded by `programme.load_programme`, which also proves that it makes a plan.
`end_point` and `selection` read two small notations that commands' options use too, and `fields`
has the kinds of value that both files share. `files.toml_file` words the errors.
"""
