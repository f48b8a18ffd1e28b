"""Fluctuation and difference. The expected figures follow by hand from the made-up readings."""

from datetime import UTC, datetime

import pytest

from ovenroom.chambers.calibrations import add_calibration
from tests.support.bench import START, bench, polled_room

REFERENCES = (
    "celsius = 200\nreferences = [\n"
    "{ name = 'top', bus = 'b', unit = 2, temperature = { address = 0 } },\n"
    "{ name = 'low', bus = 'b', unit = 2, temperature = { address = 1 } }]"
)


def stamp(minute):
    return datetime.fromtimestamp(START + 60 * minute, UTC).isoformat()


def period(first=0, last=60):
    return "--from", stamp(first), "--to", stamp(last)


def test_polled_references_are_corrected_and_the_controller_is_left_out(cli):
    with bench(cli, polled_room({"a": REFERENCES, "b": ""}, "poll_seconds = 60")) as room:
        add_calibration(room.lab, "a:top", [(200, 200.5)], "C-1", None, None, "QA")
        sweeps = [
            {"a": 190 + n % 9, "a:top": 201 + 0.4 * (n % 2), "a:low": 199 - 0.6 * (n % 2), "b": 99}
            for n in range(62)
        ]
        sweeps[10]["a:low"] = None
        room.feed(sweeps, period=60, flush=False)
        room.stop()
    found = cli.json("qualification", "measure", "a", *period())
    # The top is at 201.5 or 201.9 once corrected, while the bottom is at 199 or 198.4.
    assert (found["fluctuation"], found["difference"]) == (0.6, 3.5)
    assert found["warnings"] == [
        "Without a valid calibration for the whole period: a:low.",
        "1 reading of a:low gave no temperature.",
    ]
    assert "has 0 reference sensors" in cli.refused("qualification", "measure", "b", *period())
    add = ("qualification", "add", "a", *period(), "--certificate", "Q", "--due", "2100-01-01")
    assert "sensors' mean was 200.2" in cli.refused(*add, "--celsius", 220)
    assert "not both" in cli.refused(*add, "--difference", 1)
    added = cli.json(*add, "--ventilation", 12)
    assert (added["celsius"], added["fluctuation"], added["difference"]) == (200.2, 0.6, 3.5)
    assert added["date"] == stamp(60)
    assert "2 sensors" in added["basis"]
    assert "Without a valid calibration" in added["basis"]


@pytest.fixture
def logger(cli):
    """Writes a file from a function of the minute, and gives the command that measures it."""
    cli.write("ovenroom.toml", "[site]\ntimezone = 'UTC'\n[[ovens]]\nname = 'a'")

    def write(values, minutes=range(-5, 130), unit="°C", columns="BCD", last=60):
        rows = [",".join([stamp(n), *(f"{v:.3f}" for v in values(n))]) for n in minutes]
        cli.write("s.csv", "\n".join([f"time,T1 ({unit}),T2 ({unit}),T3 ({unit})", *rows]))
        chosen = [word for column in columns for word in ("--column", column)]
        return "qualification", "measure", "a", *period(0, last), "--file", "s.csv", *chosen

    return write


def steady(n):
    return 200 + 0.1 * (n % 2), 201 + 0.2 * (n % 2), 199 + 0.3 * (n % 2)


def test_one_spike_counts_in_full_and_only_within_the_period(cli, logger):
    def spiked(n):
        return {31: (202.504, 201.2, 199.3), -1: (150, 201, 199), 61: (250, 201, 199)}.get(n)

    found = cli.json(*logger(lambda n: spiked(n) or steady(n)))
    assert (found["fluctuation"], found["difference"], found["warnings"]) == (2.51, 3.21, [])
    assert [sensor["readings"] for sensor in found["sensors"]] == [61] * 3
    assert cli.json("readings", "imports") == []


@pytest.mark.parametrize("place", [0, 1])
def test_rows_that_share_a_time_hide_no_difference(cli, logger, place):
    """Two rows a minute, from a spreadsheet that dropped the seconds."""
    rows = [steady(n) for n in range(122)]
    rows[60 + place] = (202, 200, 198)
    each = iter(rows)
    found = cli.json(*logger(lambda _: next(each), minutes=[n // 2 for n in range(122)]))
    assert found["difference"] == 4


def test_fahrenheit_becomes_kelvin(cli, logger):
    found = cli.json(*logger(lambda n: [1.8 * c + 32 for c in steady(n)], unit="°F"))
    assert (found["fluctuation"], found["difference"]) == (0.3, 2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"minutes": [*range(20), *range(23, 70)]}, "could hide a swing"),
        ({"minutes": range(10, 70)}, "could hide a swing"),
        ({"minutes": range(50)}, "could hide a swing"),
        ({"minutes": range(0, 70, 5)}, "has 13 temperatures"),
        ({"last": 59}, "the period is 59 min"),
        ({"last": 8 * 1440}, "the period is 8 days"),
        ({"columns": "B"}, "name 2 to 100 columns"),
        ({"columns": "BB"}, "given twice"),
        ({"columns": "B2"}, "they are one sensor"),
        ({"columns": "BZ"}, "choose from"),
    ],
)
def test_readings_that_cannot_support_a_figure_are_refused(cli, logger, change, message):
    assert message in cli.refused(*logger(steady, **change))


@pytest.mark.parametrize(
    ("values", "change", "message"),
    [
        (lambda n: [c + n / 40 for c in steady(n)], {}, "not settled: it rose by 1.0 K"),
        (lambda n: [c - n / 40 for c in steady(n)], {}, "not settled: it fell by 1.0 K"),
        (lambda n: (200, *steady(n)[1:]), {}, "column B never changed"),
        (steady, {"minutes": range(0, 130, 3), "last": 120}, "3 min apart"),
    ],
)
def test_doubtful_readings_are_warned_of(cli, logger, values, change, message):
    [warning] = cli.json(*logger(values, **change))["warnings"]
    assert message in warning
