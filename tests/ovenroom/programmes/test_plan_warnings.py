"""Plans that sit on a limit of the standards."""

import pytest

from ovenroom.settings.programme import Programme
from scheduler.plan import Material, fixed_temperatures
from tests.support.data import life, offline_room, programme

BY_TEMPERATURE = 'method = "fixed-temperature"'


def warnings(cli, **parts):
    return cli.json("plan", cli.write("p.toml", programme(**parts)))["warnings"]


def control(ti, ate):
    return f'[[materials]]\nname = "known"\nexpected_ti = {ti}\nate = {ate}\n'


@pytest.mark.parametrize(("ate", "hours"), [(130, 6720), (120, 13_440)])
def test_an_rte_plan_names_the_time_to_add(cli, ate, hours):
    """A third of 20 000 h is 39.7 weeks, and of 40 000 h 79.4 weeks."""
    [said] = warnings(cli, more=control(130, ate))
    assert "3.97 times" in said
    assert f"Add a time of {hours} h at 130, 140, 150, 160, 170, 180, 190 °C" in said


@pytest.mark.parametrize(
    "parts",
    [
        {},
        {"more": control(130, 135)},
        {"top": BY_TEMPERATURE},
        {"top": BY_TEMPERATURE, "more": control(130, 120)},
    ],
)
def test_a_plan_with_a_margin_draws_no_warning(cli, parts):
    assert warnings(cli, **parts) == []


@pytest.mark.parametrize("ti", [130, 132, 134.9])
@pytest.mark.parametrize("hic", [6, 10, 14, 20])
def test_our_own_layout_keeps_clear_of_both_limits(ti, hic):
    layout = fixed_temperatures([Material("a", ti, hic)], 20_000)
    coolest = min(min(ovens) for ovens in layout.values())
    assert 6200 < life(coolest, ti, hic) < max(layout)
    assert coolest - ti < 23


def test_a_proof_test_on_every_limit(cli):
    cycles = "".join(f"[[cycles]]\ncelsius = {c}\nhours = 24\n" for c in (150, 180, 210))
    parts = {"top": BY_TEMPERATURE, "more": cycles, "end_point": "1\nproof_test = true"}
    size, coolest, hottest = warnings(cli, **parts)
    assert "Set specimens = 11" in size
    assert "last 5000 h" in coolest
    assert "Add an oven at 145 °C" in coolest
    assert "only 78 h at 210 °C" in hottest


def test_a_stronger_material_needs_longer_times(cli):
    """At 145 °C it should last 14 142 h, and half as much again is 884 days."""
    [said] = warnings(cli, top=BY_TEMPERATURE, more=control(140, 140))
    assert said.startswith("known may not reach the end-point by the last time. Add 21216 h at 145")


def test_a_stored_programme_opens_whatever_layout_it_started_with(cli, monkeypatch):
    cli.write("ovenroom.toml", offline_room(4))
    file = cli.write("p.toml", programme(top=BY_TEMPERATURE + "\nchambers = { o1 = 150 }"))
    with monkeypatch.context() as patch:
        patch.setattr(Programme, "_layout", lambda *_: {5000.0: [150.0, 160.0, 170.0]})
        cli("start", file)
    assert {g["celsius"] for g in cli.json("groups", "pa66")} == {150, 160, 170, None}
    assert cli.json("results", "show", "pa66")["final"] is False
    assert "p.toml: chambers: no group is aged at 150 °C" in cli.refused("plan", file)
