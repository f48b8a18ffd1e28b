"""The rules of docs/ledger.md that need a room: its settings, its log, and groups' stays."""

from datetime import UTC, datetime, timedelta
from math import log2

import pytest
from pytest import approx

from ovenroom.lab import open_lab
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import find_programme
from ovenroom.settings.room import load_room
from tests.support.data import as_csv, offline_room, programme

LOADED = datetime(2025, 6, 15, 12, tzinfo=UTC)
ONCE = "[[schedule]]\nhours = 20\ncelsius = [200]"


def at(hours):
    return (LOADED + timedelta(hours=hours)).isoformat()


def load(cli, more=ONCE, top="", site=""):
    cli.write("ovenroom.toml", offline_room(1, site))
    cli("start", cli.write("p.toml", programme(end_point=50, more=more, top=top)))
    cli("load", "pa66", "--at", at(0))


def log(cli, *spells, per_hour=4):
    """Each spell is its first hour, the hour that ends it, and the temperature."""
    rows = [
        (at(n / per_hour), "o0", celsius)
        for start, end, celsius in spells
        for n in range(round(start * per_hour), round(end * per_hour))
    ]
    cli("readings", "import", cli.write("log.csv", as_csv(rows, "time,chamber,celsius")))


def withdrawn(cli, hours):
    cli("withdraw", "pa66", "--celsius", 200, "--at", at(hours))
    [group] = [group for group in cli.json("groups", "pa66") if group["celsius"]]
    due = (datetime.fromisoformat(group["due"]) - LOADED) / timedelta(hours=1)
    return group | group["exposure"] | {"due": due}


def test_the_materials_own_hic_and_the_rooms_own_window_are_used(cli):
    load(cli, f"expected_hic = 5\n{ONCE}", site="withdrawal_window_percent = 5")
    log(cli, (0, 4, 195), (4, 24, 200))
    found = withdrawn(cli, 22.9)
    assert (found["lost"], found["due"], found["flags"]) == (approx(2), approx(22), [])
    assert found["equivalent_celsius"] == approx(200 + 5 * log2(20.9 / 20))


@pytest.mark.parametrize(("returns", "lost"), [(22, 5), (20 + 23.5, 5), (20 + 24.5, 0)])
def test_only_a_reading_within_a_day_judges_a_gap_that_outlasts_the_group(cli, returns, lost):
    load(cli)
    log(cli, (0, 15.25, 200), (returns, returns + 2, 25))  # The gap begins with a reading at 15 h.
    found = withdrawn(cli, 20)
    assert (found["unknown"], found["lost"]) == (5, lost)


@pytest.mark.parametrize(
    ("celsius", "minutes", "is_flagged"), [(210.1, 6, True), (210.1, 5, False), (210, 6, False)]
)
def test_overheating_is_timed_across_midnight(cli, celsius, minutes, is_flagged):
    load(cli)
    start = 12 - 3 / 60
    end = start + minutes / 60
    log(cli, (11, start, 200), (start, end, celsius), (end, 13, 200), per_hour=60)
    flags = withdrawn(cli, 20)["flags"]
    assert any("overheated" in flag for flag in flags) == is_flagged


def test_each_cycle_makes_up_its_own_lost_time_and_the_ledger_covers_all(cli):
    load(cli, "[[cycles]]\ncelsius = 200\nhours = 24", top='method = "fixed-temperature"')
    log(cli, (0, 4, 190), (4, 30, 200), (30, 32, 190), (32, 56, 200))
    assert withdrawn(cli, 26)["due"] == approx(24 + 2)
    cli("load", "pa66", "--at", at(30))
    found = withdrawn(cli, 55)
    assert (found["due"], found["lost"]) == approx((30 + 24 + 1, 2 + 1))
    assert found["equivalent_celsius"] == approx(200)

    with open_lab(load_room(cli.folder / "ovenroom.toml")) as lab, lab.store.read() as session:
        [group] = [group for group in find_programme(session, "pa66").groups if group.celsius]
        aged = [Ledgers(lab, session).exposure(group, cycles).tally.aged for cycles in (1, 2)]
    assert aged == approx([24, 48])


def test_a_group_that_is_not_loaded_has_no_ledger_and_no_due_time(cli):
    cli.write("ovenroom.toml", offline_room(1))
    cli("start", cli.write("p.toml", programme(end_point=50, more=ONCE)))
    assert {(g["exposure"], g["due"]) for g in cli.json("groups", "pa66")} == {(None, None)}
