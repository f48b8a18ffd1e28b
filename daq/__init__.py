"""Ovens: buses, drivers, profiles, polling and excursions. Internal to ovenroom.

`rounds` has each bus swept once a period. A bus's `poller` asks each `device` on it for a
`reading`, which is a temperature or a reason. A device is one of the `drivers`, and was given one
of the `transports` when it was made. `protocols` turns requests into bytes and bytes into values,
with no I/O. `modbus` holds what the Modbus driver needs to read any of the `profiles`.

`measurement` joins a chamber's readings and applies `calibration`, and `excursions` judges the
result. `simulator` plays the other end of each protocol.
"""

__all__: list[str] = []
