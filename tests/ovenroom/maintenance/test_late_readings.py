"""Readings that are stored after their hours have been summed up still count."""

from datetime import UTC, datetime

from pytest import approx

from tests.support.bench import bench, polled_room

MIDNIGHT = datetime(2025, 6, 15, tzinfo=UTC).timestamp()
SETTINGS = polled_room({"north": "celsius = 180", "spare": ""}, "poll_seconds = 300")


def held_up(cli, sweeps):
    """Before these are stored, a new calibration has the whole room's log summed up."""
    yield from sweeps
    cli("calibration", "add", "spare", "--point", "180=180.1", "--certificate", "C-1")
    assert cli.sql("SELECT count(*) FROM summaries") != [(0,)]


def compliance(cli):
    """Over whole days and more, so that their summaries are what is read."""
    period = ("--from", "2025-06-13T00:00Z", "--to", "2025-06-18T00:00Z")
    [found] = cli.json("compliance", "--chamber", "north", *period)
    return found


def test_late_readings_count_in_a_day_that_was_summed_up(cli):
    with bench(cli, SETTINGS, MIDNIGHT) as room:
        room.feed([{"north": 180}] * 12, 300, flush=False)
        room.feed(held_up(cli, [{"north": 190}] * 13), 300, flush=False)
    found = compliance(cli)
    assert (found["max"], found["mean"]) == (190, approx(185))  # An hour at each.


def test_a_late_reading_closes_the_gap_at_the_end_of_the_day_before(cli):
    with bench(cli, SETTINGS, MIDNIGHT - 22 * 60) as room:
        room.feed([{"north": 179}, {"north": 181}], 12 * 60, flush=False)
        room.feed(held_up(cli, [{"north": 180}]), 300, flush=False)
    # The readings of 23:38 and 23:50 hold for 12 min each, the second until that of 00:02.
    assert compliance(cli)["mean"] == approx(180)
