"""What `plan` proposes to a room that is too small."""

import pytest
from pytest import approx

from tests.support.data import age_everything, as_csv, offline_room, programme, strength

PLAIN = """
name = "pa66"
property = { name = "Strength" }
materials = [{ name = "PA66" }]
schedule = [{ hours = 300, celsius = [100, 120, 140] }]
"""


def proposals(cli, ovens, text):
    cli.write("ovenroom.toml", offline_room(ovens))
    return cli.json("plan", cli.write("p.toml", text), code=None)["proposals"]


def test_a_room_that_is_large_enough_gets_none(cli):
    assert proposals(cli, 10, programme()) == []


@pytest.mark.parametrize("ovens", [6, 4])
def test_the_printed_lines_make_a_test_that_finds_the_true_ti(cli, ovens):
    first, _ = proposals(cli, ovens, programme(end_point=50))
    assert "times as uncertain" in first["gives_up"][0]
    printed = cli("plan", "p.toml", code=1).stdout
    start = printed.index('method = "fixed-time"')
    lines = printed[start : printed.index("\n]", start) + 2]
    cli("start", cli.write("p.toml", programme(end_point=50, top=lines)))
    age_everything(cli)
    rows = [
        (row["hours"], celsius, strength(row["hours"], celsius, 133, 10) + offset)
        for row in first["schedule"]
        for celsius in row["celsius"]
        for offset in (-1, -0.5, 0, 0.5, 1)
    ]
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(rows)))
    assert cli.json("results", "show", "pa66")["materials"]["PA66"]["ti"] == approx(133, abs=0.1)


def test_plain_ageing_keeps_its_groups_and_takes_turns(cli):
    [only] = proposals(cli, 2, PLAIN)
    assert only["schedule"] == [
        {"hours": 300, "celsius": [100, 120]},
        {"hours": 300, "celsius": [140], "load_after_hours": 336},
    ]
    assert "after 636 h, in place of 300 h" in only["gives_up"][0]


def test_two_ovens_can_only_take_turns_at_fixed_temperatures(cli):
    [only] = proposals(cli, 2, programme())
    assert only["method"] == "fixed-temperature"
    assert any("not the fixed time frame method" in text for text in only["gives_up"])


def test_it_is_said_that_a_schedule_of_ones_own_would_be_lost(cli):
    own = "[[schedule]]\nhours = 5040\ncelsius = [130, 140, 150, 160, 170, 180, 190]\n"
    for one in proposals(cli, 6, programme(more=own)):
        assert any("own schedule is replaced" in text for text in one["gives_up"])
