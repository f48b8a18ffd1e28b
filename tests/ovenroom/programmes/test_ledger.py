"""What each group really received, from imported and polled readings."""

import csv
import io
import random
from datetime import UTC, datetime
from math import log2

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from ovenroom.chambers.imports import import_readings
from ovenroom.files.loggers.log_file import LogFile, LogOptions
from ovenroom.maintenance.summaries import catch_up
from ovenroom.programmes import planning, visits
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import find_programme
from ovenroom.settings.programme import load_programme
from tests.support.bench import START, bench, polled_room
from tests.support.command import Command, seconds
from tests.support.data import as_csv, offline_room, programme, simulated

ONE_GROUP = programme(end_point=50, more="[[schedule]]\nhours = 552\ncelsius = [200]")


def at(hours):
    return datetime.fromtimestamp(START + hours * 3600, UTC).isoformat()


def log(cli, celsius, hours, step=0.25, chamber="o0", first=0):
    """`celsius` gives the temperature at an hour, or None where there is no reading."""
    times = [first + n * step for n in range(round((hours - first) / step) + 1)]
    rows = [(at(h), chamber, celsius(h)) for h in times if celsius(h) is not None]
    return cli.json(
        "readings", "import", cli.write("log.csv", as_csv(rows, "time,chamber,celsius"))
    )


@pytest.fixture
def group(cli):
    cli.write("ovenroom.toml", offline_room(2))
    cli(
        "start",
        cli.write("p.toml", ONE_GROUP.replace("[property]", "chambers = {o0 = 200}\n[property]")),
    )
    cli("load", "pa66", "--at", at(0))

    def withdrawn(hours=None):
        if hours:
            cli("withdraw", "pa66", "--hours", 552, "--at", at(hours))
        found = cli.json("groups", "pa66")[0]
        return found | found["exposure"] | {"due": (seconds(found["due"]) - START) / 3600}

    return withdrawn


def test_thirty_cold_hours_are_made_up(cli, group):
    log(cli, lambda h: 25 if 100 <= h < 130 else 201, 582)
    found = group(582)
    assert (found["lost"], found["due"]) == (approx(30, abs=0.001), approx(582, abs=0.001))
    assert found["equivalent_celsius"] == approx(201, abs=0.001)
    assert [found[key] for key in ("in_band", "above", "below", "unknown")] == approx(
        [552, 0, 30, 0]
    )
    assert found["flags"] == []
    [kept] = cli.json("compliance", "--chamber", "o0", "--from", at(90), "--to", at(140))
    assert (kept["percent"], kept["min"], kept["max"]) == (approx(40), 25, 201)
    assert kept["mean"] == approx((30 * 25 + 20 * 201) / 50)


def test_a_group_with_no_log_counts_as_planned(group):
    found = group(552)
    assert (found["unknown"], found["lost"], found["equivalent_celsius"]) == (552, 0, 200)
    assert found["flags"] == [
        "23 days without readings, unconfirmed",
        "no measured temperature at all",
    ]


@pytest.mark.parametrize(("then", "lost"), [(179.9, 10), (180, 0)])
def test_a_gap_that_ends_cold_was_a_power_cut(cli, group, then, lost):
    log(cli, lambda h: None if 100 < h < 110 else then if h == 110 else 200, 600)
    dip = 0.25 * (1 - 2 ** ((then - 200) / 10))
    found = group()
    assert (found["lost"], found["due"]) == (approx(lost + dip), approx(552 + lost + dip))
    assert [g["held"] for g in cli.json("gaps", "list")] == [not lost, True]
    cli("gaps", "rule", "o0", "held" if lost else "cold", "--to", at(120), "--why", "the chart")
    assert group()["lost"] == approx(10 - lost + dip)
    assert len(cli.json("gaps", "list")) == 1
    log(cli, lambda h: 190, 109.75, first=100.25)
    assert group()["lost"] == approx(9.75 / 2 + dip)


def test_heat_is_capped_never_shortens_and_is_flagged_until_kept(cli, group):
    log(cli, lambda h: 260 if 23.5 <= h < 25.5 else 200, 552)
    found = group(552)
    assert (found["above"], found["due"]) == (2, 552)
    assert found["equivalent_celsius"] == approx(200 + 10 * log2(554 / 552))
    assert "overheated" in found["flags"][0]
    cli("keep", "pa66", "--why", "only two hours")
    assert group()["flags"] == []


def test_brief_glitches_flag_nothing(cli, group):
    log(cli, lambda h: 400 if round(h * 60) % 30 == 0 else 200, 10, step=1 / 60)
    assert group(10)["flags"] == ["withdrawn 23 days early, outside the window of ±5.52 h"]


def test_the_edge_of_the_band_is_exact(cli, group):
    log(cli, lambda h: (202, 202.001, 198, 197.999)[int(h) % 4], 48, step=1)
    found = group(48)
    assert [found[key] for key in ("in_band", "above", "below")] == [24, 12, 12]


def test_a_calibration_corrects_the_past_and_leaves_the_raw_readings(cli, group):
    log(cli, lambda h: 200, 552)
    points = ("--point", "150=150.5", "--point", "250=252.5", "--certificate", "C-1")
    cli("calibration", "add", "o0", *points, "--from", at(276))
    assert group(552)["equivalent_celsius"] == approx(200 + 10 * log2((1 + 2**0.15) / 2))
    rows = list(csv.DictReader(io.StringIO(cli("readings", "export").stdout)))
    assert [(r["celsius"], r["raw"]) for r in (rows[0], rows[-1])] == [
        ("200", "200"),
        ("201.5", "200"),
    ]
    cli("calibration", "void", 1, "--why", "wrong oven")
    assert group()["equivalent_celsius"] == approx(200)
    assert "not their difference" in cli.refused(
        "calibration", "add", "o0", "--point", "200=0.5", *points[4:]
    )


def test_the_ledger_follows_a_move(cli, group):
    log(cli, lambda h: 200 if h < 90 else 100, 600)
    log(cli, lambda h: 23 if h < 101 else 200, 600, chamber="o1")
    cli("move", "o0", "o1", "--at", at(100), "--loaded", at(102), "--why", "heater failed")
    found = group(564)
    assert (found["chamber"], found["in_band"], found["below"]) == ("o1", 552, 10)
    assert found["due"] == approx(564 - 10 / 1024)


def test_ti_uses_equivalent_temperatures(cli):
    cli.write("ovenroom.toml", offline_room())
    cli("start", cli.write("p.toml", programme(end_point=50)))
    groups = cli.json("load", "pa66", "--at", at(0))
    for chamber, celsius in {g["chamber"]: g["celsius"] for g in groups}.items():
        log(cli, lambda h, c=celsius: c + 1.5, 5040, step=6, chamber=chamber)
    for hours in (552, 1008, 2016, 5040):
        cli("withdraw", "pa66", "--hours", hours, "--at", at(hours))
    rows = simulated()
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(rows)))
    cli("results", "select", "pa66", "552=170-200", "--why", "by eye")
    [index] = cli.json("results", "show", "pa66")["materials"].values()

    def direct(shift):
        name = cli.write("d.csv", as_csv((h, c + shift, v) for h, c, v in rows))
        return cli.json(
            "ti", name, "--end-point", 50, "--select", f"552={170 + shift}-{200 + shift}"
        )["ti"]

    assert (index["ti"], index["nominal_ti"]) == (approx(direct(1.5)), approx(direct(0)))
    assert index["time_groups"][0]["selected"] == [170, 180, 190, 200]
    cli.write("p.toml", programme(end_point=50, top='temperatures = "nominal"'))
    cli("revise", "p.toml", "--why", "the client asks for it")
    assert cli.json("results", "show", "pa66")["materials"]["PA66"]["ti"] == approx(direct(0))


def loaded_ledger(cli, room):
    planning.start(room.lab, load_programme(cli.folder / cli.write("p.toml", ONE_GROUP)), "test")
    visits.load(room.lab, "pa66", visits.Filter(), None, "test")

    def ledger():
        with room.lab.store.read() as session:
            return (
                Ledgers(room.lab, session).exposure(find_programme(session, "pa66").groups[0]).tally
            )

    return ledger


def imported(cli, room, rows):
    path = cli.folder / cli.write("log.csv", as_csv(((at(h), c) for h, c in rows), "time,celsius"))
    file = LogFile(path, room.lab.room.chambers, UTC, LogOptions(chamber="a"))
    import_readings(room.lab, file, "test", lambda _: None)


def test_polled_readings_outrank_imported_ones_which_fill_their_gaps(cli):
    with bench(cli, polled_room({"a": ""})) as room:
        ledger = loaded_ledger(cli, room)
        room.feed(
            [{"a": 200}] * 6 + [{"a": None}] * 18 + [{"a": 200}, {"a": None}] * 3, 600, flush=False
        )
        assert ledger()[:4] == approx((50 / 60, 0, 0, 250 / 60))
        imported(cli, room, [(hour, 203) for hour in range(6)])
        assert ledger()[:4] == approx((50 / 60, 250 / 60, 0, 0))


STEPS = st.lists(
    st.tuples(
        st.sampled_from([1, 5, 14, 15, 16, 90, 700]),
        st.sampled_from([200, 201.3, 197, 215, 30, 9999]),
    ),
    min_size=2,
    max_size=60,
)


@settings(max_examples=25)
@given(steps=STEPS, seed=st.integers(0, 99))
def test_hours_add_up_whatever_the_order_and_the_batches(tmp_path_factory, steps, seed):
    """Against a minute-by-minute count. A run of one-minute readings fixes each file's interval."""
    minutes, readings = 0, []
    for gap, celsius in steps:
        readings += [(minutes + n, celsius) for n in range(4)]
        minutes += gap + 3
    expected = dict.fromkeys(("in_band", "above", "below", "unknown", "lost", "aged"), 0.0)
    for n, (minute, celsius) in enumerate(readings):
        length = (readings[n + 1][0] if n + 1 < len(readings) else minutes) - minute
        if length > 15 or celsius == 9999:
            later = [
                c
                for (m, c), (e, _) in zip(
                    readings[n + 1 :], [*readings[n + 2 :], (minutes, 0)], strict=False
                )
                if c != 9999 and e - m <= 15
            ]
            kind, rate = "unknown", float(not later or later[0] >= 180)
        else:
            kind = "above" if celsius > 202 else "below" if celsius < 198 else "in_band"
            rate = 2 ** (min(celsius - 200, 10) / 10)
        expected[kind] += length / 60
        expected["aged"] += rate * length / 60
        expected["lost"] += (1 - rate) * length / 60 * (kind in ("below", "unknown"))

    dice, runs = random.Random(seed), [readings[n : n + 4] for n in range(0, len(readings), 4)]
    dice.shuffle(runs)
    cli = Command(tmp_path_factory.mktemp("room"))
    with bench(cli, "[[ovens]]\nname = 'a'") as room:
        ledger = loaded_ledger(cli, room)
        room.wait(minutes * 60)
        while runs:
            size = dice.randint(1, 25)
            batch, runs = runs[:size], runs[size - (size > 1) :] if runs[size:] else []
            imported(
                cli, room, [(minute / 60, celsius) for run in batch for minute, celsius in run]
            )
            if dice.random() < 0.7:
                catch_up(room.lab)
        found = ledger()
    assert found.elapsed == approx(minutes / 60)
    assert {key: getattr(found, key) for key in expected} == approx(expected, abs=1e-6)
