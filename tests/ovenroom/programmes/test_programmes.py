from collections import Counter

import pytest

from tests.support.command import ago, seconds
from tests.support.data import offline_room, programme


@pytest.fixture
def started(cli):
    cli.write("ovenroom.toml", offline_room())
    cli("start", cli.write("p.toml", programme()))
    return cli


def test_plan_needs_no_room(cli):
    plan = cli.json("plan", cli.write("p.toml", programme()))
    assert plan["specimens"] == 150
    assert Counter(g["kind"] for g in plan["groups"]) == {"ageing": 28, "initial": 1, "spare": 8}
    assert {g["chamber"] for g in plan["groups"]} == {None}
    assert "28 ageing groups in 10 ovens, 150 specimens" in cli("plan", "p.toml").stdout


def test_an_own_schedule_replaces_annex_d(cli):
    text = programme(end_point=40, more="[[schedule]]\nhours = 552\ncelsius = [160, 170, 180]")
    plan = cli.json("plan", cli.write("p.toml", text))
    cells = [(g["hours"], g["celsius"]) for g in plan["groups"] if g["kind"] != "spare"]
    assert (plan["specimens"], cells) == (15, [(552, 160), (552, 170), (552, 180)])
    assert any("provisional" in warning for warning in plan["warnings"])


def test_a_small_room_is_told_what_it_lacks(cli):
    cli.write("ovenroom.toml", offline_room(8) + '[[ovens]]\nname = "fixed"\ncelsius = 95')
    cli.write("p.toml", programme())
    for said in (cli("plan", "p.toml", code=1).stderr, cli.refused("start", "p.toml")):
        assert "lacks 2 chambers: none is free for 130, 140 °C" in said
        assert "fixed is set to 95 °C" in said
    assert "no programme" in cli.refused("groups", "pa66")


def test_programmes_share_a_chamber_only_at_one_temperature(started):
    assert "already been started" in started.refused("start", "p.toml")
    started("start", started.write("q.toml", programme("twin")))
    places = [
        {(g["celsius"], g["chamber"]) for g in started.json("groups", n)} for n in ("pa66", "twin")
    ]
    assert places[0] == places[1]
    hotter = programme("hot").replace("130", "140")
    assert 'holds "twin" at 130 °C' in started.refused("start", started.write("r.toml", hotter))


def test_load_withdraw_and_due(started):
    started("load", "pa66", "--at", ago(540), "--by", "night shift")
    groups = started.json("groups", "pa66")
    assert Counter(g["state"] for g in groups) == {"ageing": 29, "planned": 8}
    for group in groups[:29]:
        assert seconds(group["due"]) - seconds(group["loaded"]) == group["hours"] * 3600
    assert Counter(g["hours"] for g in started.json("due")) == {48: 1, 552: 7}
    assert [(g["programme"], g["hours"]) for g in started.json("due", "--within", 0)] == [
        ("pa66", 48)
    ]
    assert "OVERDUE" in started("due").stdout

    done = started("withdraw", "pa66", "--hours", 48, "--at", ago(491))
    assert "outside the window" not in done.stderr
    early = started("withdraw", "pa66", "--hours", 552, "--celsius", 160)
    assert "12.0 h early, outside the window" in early.stderr
    assert len(started.json("due")) == 6


def test_targets_follow_the_loaded_groups(started):
    def targets():
        return {c["target"] for c in started.json("status")["chambers"]}

    assert targets() == {None}
    started("load", "pa66", "--celsius", 220)
    assert targets() == {None, 220}
    started("withdraw", "pa66", "--group", "a-552-220")
    assert targets() == {None}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["withdraw", "pa66", "--hours", 1008], "never loaded"),
        (["withdraw", "pa66"], "--hours, --celsius or --group"),
        (["withdraw", "pa66", "--hours", 552, "--at", ago(-2)], "in the future"),
        (["withdraw", "pa66", "--hours", 552, "--at", ago(200)], "before it was loaded"),
        (["withdraw", "pa66", "--group", "A-552-160", "--group", "A-1008-160"], "never loaded"),
        (["load", "pa66", "--hours", 552], "already loaded"),
        (["load", "pa66", "--hours", 553], "Its times are 48, 552, 1008, 2016, 5040 h"),
        (["load", "pa66", "--hours", "nan"], "not a number"),
        (["load", "pa66", "--group", "A-spare-1"], "is a spare"),
        (["load", "pa66", "--group", "B-1"], 'no group "B-1"'),
        (["load", "pa6"], 'did you mean "pa66"'),
        (["load", "pa66", "--at", "yesterday"], "is not a time"),
        (["load", "pa66", "--at", "2025-03-01"], "no time of day"),
        (["load", "pa66", "--at", "2025-03-30T02:30"], "does not exist in Europe/Berlin"),
        (["load", "pa66", "--at", "2025-10-26T02:30"], "ambiguous in Europe/Berlin"),
    ],
)
def test_an_impossible_action_is_refused_and_changes_nothing(started, arguments, message):
    started("load", "pa66", "--hours", 552, "--at", ago(100))
    before = started("groups", "pa66").stdout.splitlines()[:39]
    assert message in started.refused(*arguments)
    assert started("groups", "pa66").stdout.splitlines()[:39] == before


def test_552_hours_are_552_hours_across_a_clock_change(started):
    group = started.json("load", "pa66", "--hours", 552, "--at", "2025-03-20T09:00")[0]
    assert group["loaded"] == "2025-03-20T09:00:00+01:00"
    assert group["due"] == "2025-04-12T10:00:00+02:00"


def test_check_finds_settings_that_abandon_a_running_test(started):
    started("check")
    started.write("ovenroom.toml", offline_room(9).replace('"o0"', '"o0"\ncelsius = 99'))
    problems = started.json("check", code=1)["problems"]
    assert "but the settings say 99 °C" in problems[0]
    assert '"o9", which is not in the settings' in problems[1]
