"""The fit to all the data, where it is shown, and the thermometers' uncertainty in it."""

from math import hypot

import pytest
from pytest import approx

from ovenroom.lab import open_lab
from ovenroom.settings.room import load_room
from ovenroom.web.app import create_app
from tests.support.command import ago
from tests.support.data import EXAMPLES, age_everything, as_csv, offline_room, programme, simulated

STANDING = "not a temperature index according to IEC 60216"


@pytest.fixture
def aged(cli):
    cli.write("ovenroom.toml", offline_room())
    cli("start", cli.write("p.toml", programme(end_point=50)))
    age_everything(cli)
    return cli


def add(cli, *times):
    rows = [row for row in simulated(ti=133) if row[0] in times]
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(rows)))


def model(cli):
    return cli.json("results", "show", "pa66")["materials"]["PA66"]["model"]


def calibrate(cli, sensor, uncertainty, hours_ago, code=0):
    more = ("--certificate", "C-1", "--uncertainty", uncertainty, "--from", ago(hours_ago))
    return cli("calibration", "add", sensor, "--point", "150=150", *more, code=code)


def test_ti_and_rte_show_it(cli):
    known = cli.write("known.csv", as_csv(simulated(ti=130)))
    new = cli.write("new.csv", as_csv(simulated(ti=138)))
    found = cli.json("rte", known, new, "--ate", 135, "--end-point", 50, code=None)
    both = found["control"]["model"]["ti"], found["candidate"]["model"]["ti"]
    assert both == approx((130, 138), abs=1)
    text = cli("ti", known, "--end-point", 50, "--report", "r.html").stdout
    assert (STANDING in text, "Chance of reaching class 130 (B)" in text) == (True, True)
    assert "The fitted curves" in (cli.folder / "r.html").read_text()
    by_oven = cli.json("ti", new, "--end-point", 50, "--method", "fixed-temperature", code=None)
    assert by_oven["model"]["ti"] == both[1]


def test_only_destructive_results_have_one(cli):
    assert cli.json("ti", EXAMPLES / "annex-g.ftc")["model"] is None
    assert cli.json("ti", EXAMPLES / "annex-g.ftd")["model"]["ti"] == approx(192, abs=1)


def test_a_programme_has_it_from_the_second_time_group_on(aged, stack):
    lab = stack.enter_context(open_lab(load_room(aged.folder / "ovenroom.toml")))
    client = create_app(lab).test_client()
    assert model(aged)["ti"] is None
    add(aged, 552)
    assert "second ageing time" in model(aged)["notes"][0]
    assert client.get("/programmes/1/graphs/0/model.svg").status_code == 404
    add(aged, 1008)
    assert model(aged)["lower"] < 133 < model(aged)["upper"]
    assert "flagged groups (14 of them)" in model(aged)["notes"][-1]  # Nothing was logged.
    page = client.get("/programmes/1").text
    assert (STANDING in page, "graphs/0/model.svg" in page) == (True, True)
    assert "1008 h" in client.get("/programmes/1/graphs/0/model.svg").text


def test_the_uncertainty_in_force_widens_the_limits(aged):
    add(aged, 552, 1008, 2016, 5040)
    before = model(aged)
    calibrate(aged, "o0", 9, 8000)  # Replaced before the loading.
    calibrate(aged, "o0", 3, 7000)
    calibrate(aged, "o1", 1, 7000)
    calibrate(aged, "o1", 8, 10)  # After the last withdrawal.
    after = model(aged)
    margin = hypot(before["ti"] - before["lower"], 1.645 * 1.5)
    assert (after["thermometer_uncertainty"], after["ti"]) == (1.5, before["ti"])
    assert after["lower"] == approx(before["ti"] - margin, abs=0.1)
    assert [one["uncertainty"] for one in aged.json("calibration", "list")] == [9, 3, 1, 8]
    aged("report", "pa66", "--out", "r.html")
    report = (aged.folder / "r.html").read_text()
    for words in (
        "1.5 K, included",
        "Uncertainty (k = 2)",
        STANDING,
        "lines are the curves of the fit",
    ):
        assert words in report
    assert "not between" in calibrate(aged, "o2", -1, 10, code=2).stderr
