"""Initial values, broken specimens and the verdict of each figure, from files and programmes."""

import pytest
from pytest import approx

from tests.support.data import (
    ANNEX_G,
    EXAMPLES,
    age_everything,
    as_csv,
    offline_room,
    programme,
    simulated,
    strength,
)

FTD = EXAMPLES / "annex-g.ftd"
HALF = ("--end-point", "50%")
BY_TEMPERATURE = ("--method", "fixed-temperature")
CELLS = sorted({(hours, celsius) for hours, celsius, _ in simulated()})
EXACT = [(h, c, strength(h, c, 130, 10) + error) for h, c in CELLS for error in (-2, 0, 2)]
BRITTLE = [(h, c, value if value > 30 else "Broken") for h, c, value in EXACT]


@pytest.mark.parametrize("own", [(0, "", 20160), (48, 150, 20160)])
def test_a_file_s_own_initial_values_come_before_the_option(cli, own):
    control = cli.write("a.csv", as_csv([own, *ANNEX_G]))
    candidate = cli.write("b.csv", as_csv([(h, c, v / 201.6) for h, c, v in ANNEX_G]))
    found = cli.json("rte", control, candidate, "--ate", 195, *HALF, "--initial", 100)
    assert (found["control"]["end_point"], found["candidate"]["end_point"]) == (10080, 50)
    assert (found["rte"], found["notes"]) == (approx(195), [])
    assert "--initial 100 was not used" in " ".join(found["control"]["read"])
    assert cli.json("repeatability", control, candidate, *HALF, "--initial", 100)["t"] == approx(
        0, abs=1e-6
    )


def test_the_option_only_chooses_between_two_sets_of_initial_values(cli):
    file = cli.write("d.csv", as_csv([(0, 23, 21000), (48, 150, 20160), *ANNEX_G]))
    assert cli.json("ti", file, *HALF, "--initial", 20200)["end_point"] == 10080
    assert cli.json("ti", file, *HALF, "--initial", 21000)["end_point"] == 10500
    assert "one of the two" in cli.refused("ti", file, *HALF, "--initial", 100)


def test_48_hours_in_a_hot_oven_give_no_initial_value(cli):
    file = cli.write("d.csv", as_csv([(48, 260, 12000), *ANNEX_G]))
    assert "needs initial values" in cli.refused("ti", file, *HALF)


def test_each_specimen_keeps_its_own_initial_value(cli):
    rows = [(200, "a", 0, 80), (200, "a", 100, 30), (200, "a", 200, 10)]
    file = cli.write("d.csv", as_csv(rows, "celsius,specimen,hours,value"))
    found = cli.json("ti", file, *HALF, *BY_TEMPERATURE, "--initial", 100, code=1)
    assert found["temperature_groups"][0]["end_point_hours"] == approx(80)


def test_files_that_were_not_aged_or_judged_alike(cli):
    whole = cli.write("a.csv", as_csv(EXACT))
    part = cli.write("b.csv", as_csv([row for row in EXACT if row[:2] != (552, 220)]))
    shared, apart = cli.json("rte", whole, part, "--ate", 135, *HALF, "--initial", 100)["notes"]
    assert "--initial was used for both" in shared
    assert "Only one of the materials was aged for 552 h at 220 °C." in apart


def test_broken_specimens_in_a_file(cli):
    with_units = [(h, c, v if v == "Broken" else f"{v} MPa") for h, c, v in BRITTLE]
    found = cli.json("ti", cli.write("d.csv", as_csv(with_units)), "--end-point", 50)
    assert found["ti"] == approx(130)
    assert "were broken" in found["notes"][0]


def test_a_whole_column_of_broken_specimens_is_not_lost(cli):
    file = cli.write("a.csv", "hours,celsius,Force 1,Force 2,Force 3\n552,200,30,60,broken\n")
    found = cli.json("compare", file, file)
    assert (found["a"]["n"], found["a"]["mean"]) == (3, 30)
    assert "only a guide" in found["read"][-1]


def test_broken_is_refused_where_zero_would_mislead(cli):
    rising = [(h, c, v if v == "Broken" else 200 - v) for h, c, v in BRITTLE]
    file = cli.write("d.csv", as_csv(rising))
    assert "only a property that falls" in cli.refused("ti", file, "--end-point", 150)
    file = cli.write("d.csv", as_csv([(0, "", 100), (0, "", "broken"), *EXACT]))
    assert "an initial value cannot be 0" in cli.refused("ti", file, *HALF)


def test_a_programme_with_broken_specimens_gives_each_figure_its_verdict(cli):
    def add(rows):
        return ("results", "add", "pa66", cli.write("r.csv", as_csv(rows)))

    cli.write("ovenroom.toml", offline_room())
    cli("start", cli.write("p.toml", programme(top="specimens = 3")))
    age_everything(cli)
    assert "an initial value cannot be 0" in cli.refused(*add([(0, "", "broken")]))
    early = [row for row in BRITTLE if row[0] < 2016]
    found = cli.json(*add([(0, "", 100), *early]))["materials"]["PA66"]
    assert (found["nominal_ti"], found["nominal_reported"]) == (approx(130), None)
    assert found["nominal_verdict"] == found["equivalent_verdict"] == "provisional"
    said = " ".join(cli("results", "show", "pa66").stdout.split())
    assert "planned conditions, a provisional 130.0, not a result" in said
    assert "130.0 °C (provisional)" in said
    cli(*add(BRITTLE))
    assert "TI 130.0 (used here)" in " ".join(cli("results", "show", "pa66").stdout.split())


def test_figures_under_a_lower_limit_or_a_provisional_index(cli):
    said = cli("rte", FTD, FTD, "--ate", 170, "--report", "r.html").stdout
    assert "170.0 °C (not the value to quote)" in said
    assert "RTE lower limit 165.7" in (cli.folder / "r.html").read_text()
    assert "provisional, not a result" in cli("ti", FTD, "--celsius", 170).stdout
    said = cli("repeatability", FTD, FTD, "--hours", 100_000).stdout
    assert said.startswith("Provisional, not a result")


def test_a_small_proof_test_in_a_file(cli):
    rows = [
        (c, n * 100, 100) for c, first in ((200, 50), (220, 9)) for n in range(first, first + 5)
    ]
    file = cli.write("d.csv", as_csv(rows, "celsius,hours,cycle hours"))
    checks = cli.json("ti", file, *BY_TEMPERATURE, code=1)["checks"]
    assert [(c["value"], c["passed"]) for c in checks if c["name"] == "specimens"] == [(5, False)]
