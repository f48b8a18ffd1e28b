"""Single specimens that are lost or broken, seen through the retention of plain ageing."""

import pytest
from pytest import approx

from tests.support.command import ago
from tests.support.data import as_csv, offline_room

PLAIN = """
name = "heat"
seed = 3
[property]
name = "Strength"
unit = "MPa"
[[materials]]
name = "PVC"
[[schedule]]
hours = 168
celsius = [150]
"""
GROUP = "A-168-150"


@pytest.fixture
def aged(cli):
    cli.write("ovenroom.toml", offline_room(1))
    cli("start", cli.write("p.toml", PLAIN))
    cli("load", "heat", "--at", ago(200))
    cli("withdraw", "heat", "--hours", 168, "--at", ago(32))
    add(cli, [(0, "", value) for value in (98, 99, 100, 101, 102)], "hours,celsius,value")
    return cli


def add(cli, rows, header, *options):
    return cli("results", "add", "heat", cli.write("r.csv", as_csv(rows, header)), *options)


def numbers(cli):
    return next(g["numbers"] for g in cli.json("groups", "heat") if g["id"] == GROUP)


def kept(cli):
    [one] = cli.json("results", "show", "heat")["retention"]
    return one["n"], one["percent"]


def mishap(cli, what, number, *options, code=0):
    return cli("specimen", what, "heat", GROUP, number, *options, "--why", "a reason", code=code)


def test_plain_ageing_gives_a_retention_and_no_index(aged):
    planned = aged.json("plan", "p.toml")
    assert [(g["kind"], g["hours"], g["chamber"]) for g in planned["groups"]] == [
        ("initial", 0, None),
        ("ageing", 168, "o0"),
    ]
    assert planned["warnings"] == ["On no bus, so not watched: o0."]
    assert "unaged, so it goes into no oven" in aged.refused("load", "heat", "--group", "A-initial")
    done = add(aged, [(168, 150, value) for value in (70, 75, 80, 85, 90)], "hours,celsius,value")
    assert "80.0" in done.stdout
    shown = aged.json("results", "show", "heat")
    assert (shown["final"], shown["indices"], shown["materials"]) == (True, [], {})
    assert (kept(aged), shown["retention"][0]["sd"]) == ((5, approx(80)), approx(62.5**0.5))
    for command in ("report", "labels"):
        aged(command, "heat", "--out", f"{command}.html")
    assert "Retained" in (aged.folder / "report.html").read_text()
    aged("export", "heat", "--out", "export")


def test_a_specimen_lost_before_testing_is_not_missed(aged):
    mishap(aged, "lost", numbers(aged)[0])
    done = add(aged, [(value,) for value in (70, 80, 80, 90)], "value", "--group", GROUP)
    assert ("specimens" in done.stderr, kept(aged)) == (False, (4, approx(80)))
    flags = aged.json("groups", "heat")[1]["flags"]
    assert f"specimen {numbers(aged)[0]} was lost" in flags


def test_one_that_ageing_broke_counts_as_zero_once_the_others_are_in(aged):
    mishap(aged, "broken", numbers(aged)[0], "--cause", "ageing")
    assert aged.json("results", "show", "heat")["retention"] == []
    add(aged, [(value,) for value in (70, 80, 80, 90)], "value", "--group", GROUP)
    assert kept(aged) == (5, approx(64))


def test_after_testing_its_value_is_set_aside_until_it_is_restored(aged):
    first, *_ = own = numbers(aged)
    add(aged, zip(own, (40, 80, 80, 90, 70), strict=True), "specimen,value")
    mishap(aged, "broken", first, "--cause", "handling")
    assert kept(aged) == (4, approx(80))
    mishap(aged, "restore", first)
    assert kept(aged) == (5, approx(72))


def test_values_without_numbers_need_a_word_on_which_is_its(aged):
    first, second, *_ = numbers(aged)
    add(aged, [(value,) for value in (40, 80, 80, 90, 70)], "value", "--group", GROUP)
    assert "say with --value which of 40, 80" in mishap(aged, "lost", first, code=2).stderr
    mishap(aged, "lost", first, "--value", 40)
    assert kept(aged) == (4, approx(80))
    assert "--value which of 80, 80, 90, 70" in mishap(aged, "lost", second, code=2).stderr


def test_what_cannot_be(aged):
    assert "has no specimen" in mishap(aged, "lost", 99, code=2).stderr
    *others, last = numbers(aged)
    for number in others:
        mishap(aged, "lost", number)
    assert "already on record as lost" in mishap(aged, "lost", others[0], code=2).stderr
    assert "void the group instead" in mishap(aged, "lost", last, code=2).stderr
