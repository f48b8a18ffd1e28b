"""What goes wrong with an oven is noticed however long all has been well with it."""

import pytest

from daq.reading import Value
from tests.support.bench import bench, polled_room

WELL = Value(180, setpoint=180)


@pytest.mark.parametrize(
    ("then", "is_told"),
    [
        (Value(180, setpoint=180.5), False),
        (Value(180, setpoint=180.6), True),
        (Value(180, setpoint=179.4), True),
        (Value(182, setpoint=180), False),
        (Value(182.1, setpoint=180), True),
        (Value(177.9, setpoint=180), True),
    ],
)
def test_a_change_of_setpoint_or_temperature_is_told_after_the_delay(cli, then, is_told):
    """By default a setpoint may be 0.5 K off, and a temperature 2 K."""
    settings = polled_room({"north": "celsius = 180"}, "excursion_delay_seconds = 20")
    with bench(cli, settings) as room:
        room.feed([{"north": WELL}] * 3 + [{"north": then}] * 2)
        assert room.titles() == []
        room.feed([{"north": then}])
        assert ["north" in title for title in room.titles()] == ([True] if is_told else [])
