"""Imported readings give the excursions that polling would have given."""

import random
from datetime import UTC, datetime
from itertools import permutations

import pytest

from daq.excursions import Band, Watch
from ovenroom.lab import open_lab
from ovenroom.settings.room import load_room
from ovenroom.web.app import create_app
from tests.support.bench import START, bench, polled_room
from tests.support.command import seconds
from tests.support.data import as_csv, offline_room, programme

FIXED = offline_room(1) + "celsius = 200\n"


def at(minute):
    return datetime.fromtimestamp(START + 60 * minute, UTC).isoformat()


def log(cli, *spells, step=1):
    """Each spell is its first minute, the minute that ends it, and the temperature."""
    rows = [(at(n), "o0", c) for start, end, c in spells for n in range(start, end, step)]
    cli("readings", "import", cli.write("log.csv", as_csv(rows, "time,chamber,celsius")))


def record(cli):
    def minute(text):
        return round((seconds(text) - START) / 60, 2)

    found = cli.json("excursions")
    return [(one["kind"], minute(one["start"]), minute(one["end"]), one["peak"]) for one in found]


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_the_order_of_import_loading_and_calibration_does_not_matter(cli, order):
    cli.write("ovenroom.toml", offline_room(1))
    once = "[[schedule]]\nhours = 20\ncelsius = [200]"
    cli("start", cli.write("p.toml", programme(end_point=50, more=once)))
    calibration = ("o0", "--point", "200=201", "--certificate", "C1", "--from", at(0))
    steps = [
        lambda: log(cli, (0, 30, 25), (30, 60, 200), (60, 90, 201.5), (90, 120, 200)),
        lambda: cli("load", "pa66", "--at", at(30)),
        lambda: cli("calibration", "add", *calibration),
    ]
    for number in order:
        steps[number]()
    assert record(cli) == [("above", 60, 90, 202.5)]


def test_they_show_everywhere_send_nothing_and_go_with_the_import(cli):
    cli.write("ovenroom.toml", offline_room(1))
    once = "[[schedule]]\nhours = 20\ncelsius = [200]"
    cli("start", cli.write("p.toml", programme(end_point=50, more=once)))
    cli("load", "pa66", "--at", at(0))
    log(cli, (0, 60, 200), (60, 90, 207.3), (90, 120, 200), (120, 140, "OPEN"), (140, 150, 200))
    assert record(cli) == [("above", 60, 90, 207.3), ("no-data", 120, 140, None)]
    assert [one["excursions"] for one in cli.json("compliance")] == [2]
    assert cli.json("excursions", "--open") == cli.sql("SELECT id FROM alerts") == []
    cli("export", "pa66", "--out", "out")
    assert "o0,above" in (cli.folder / "out/excursions.csv").read_text()
    with open_lab(load_room(cli.folder / "ovenroom.toml")) as lab:
        page = create_app(lab).test_client()
        assert page.get("/api/excursions").json == cli.json("excursions")
        assert "200 ± 2" in page.get("/programmes/1/report.html").text
    cli("readings", "void", 1, "--why", "The wrong oven")
    assert record(cli) == []


def test_one_runs_on_into_the_next_file_but_not_across_a_gap(cli):
    cli.write("ovenroom.toml", FIXED)
    log(cli, (60, 100, 206), (300, 303, 206), (400, 420, 190))
    log(cli, (0, 30, 200), (30, 60, 205))
    assert record(cli) == [("above", 30, 99, 206), ("below", 400, 419, 190)]


def test_the_past_keeps_its_delay_and_its_band(cli):
    cli.write("ovenroom.toml", FIXED)
    log(cli, (0, 30, 200), (30, 40, 205), (40, 60, 200))
    cli.write("ovenroom.toml", offline_room(1, "excursion_delay_seconds = 3600") + "celsius = 205")
    assert record(cli) == [("above", 30, 40, 205)]


def test_polled_time_is_not_judged_twice(cli):
    with bench(cli, polled_room({"o0": "celsius = 200"})) as room:
        room.feed([{"o0": c} for c in [200] * 10 + [205] * 10 + [200] * 10], period=60)
        room.wait(90 * 60)
        room.feed([{"o0": c} for c in [200] * 10 + [190] * 10], period=60)
        room.wait(60 * 60)
        room.feed([{"o0": c} for c in [190] * 5 + [200] * 5], period=60)
    log(cli, (0, 30, 209), (30, 100, 200.1), (100, 130, 206), (130, 205, 189), (205, 210, 200.1))
    # The polled reading at 29 min is followed by a gap, so it covers no time.
    assert record(cli) == [
        ("above", 10, 20, 205),
        ("above", 100, 120, 206),
        ("below", 130, 205, 190),
    ]


@pytest.mark.parametrize(("seed", "step"), [(0, 1), (1, 2), (2, 4), (3, 20)])
def test_skipping_by_summaries_finds_what_every_reading_would(cli, seed, step):
    dice = random.Random(seed)
    spells = []
    minute = 0
    while minute < 12_000:
        length = step * dice.choice([1, 2, 3, 8] * 8 + [70, 900 // step, 3000 // step])
        celsius = dice.choice([200, 200, 200, 201.8, 203, 204, 198.2, 195])
        spells.append((minute, minute + length, celsius))
        minute += length
    spells.append((minute, minute + 100, 200))
    watch = Watch(300)
    expected = [
        (one.kind, one.start / 60, one.end / 60, one.peak)
        for start, end, celsius in spells
        for n in range(start, end, step)
        for one in watch.feed(60 * n, celsius, Band(200, 2))
        if one.end
    ]
    cli.write("ovenroom.toml", FIXED)
    log(cli, *spells, step=step)
    assert len(expected) > 3
    assert record(cli) == expected
    for first in range(0, minute, 1700):
        [found] = cli.json("compliance", "--from", at(first), "--to", at(first + 600))
        assert found["excursions"] == sum(a < first + 600 and b > first for _, a, b, _ in expected)


def test_a_polled_reading_covers_the_time_until_the_next(cli):
    with bench(cli, polled_room({"o0": "celsius = 200"})) as room:
        room.feed([{"o0": c} for c in (200, 203, 200, 200)], period=600)
    log(cli, (0, 30, 209))
    assert record(cli) == []
