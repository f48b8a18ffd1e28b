import pytest
from pytest import approx

from tests.support.data import ANNEX_G_SELECTION, EXAMPLES

CSV, FTD = EXAMPLES / "annex-g.csv", EXAMPLES / "annex-g.ftd"


@pytest.mark.parametrize("arguments", [(CSV, "--end-point", 10080), (FTD,)])
def test_ti_on_annex_g(cli, arguments):
    found = cli.json("ti", *arguments)
    figures = [found[key] for key in ("ti", "reported", "hic", "tc", "chi2", "f", "n")]
    assert figures == approx([190.617, 190.617, 8.783, 188.539, 8.3164, 6.095, 115], abs=5e-4)
    assert {g["hours"]: tuple(g["selected"]) for g in found["time_groups"]} == ANNEX_G_SELECTION
    said = cli("ti", *arguments).stdout
    assert said.startswith("TI (HIC): 190.6 (8.8)\n")
    assert all(figure in said for figure in ("188.5", "8.3164", "6.095"))


def test_a_provisional_result_is_printed_and_exits_1(cli):
    assert cli.json("ti", FTD, "--hours", 100_000, code=1)["verdict"] == "provisional"


def test_rte_on_annex_g(cli):
    found = cli.json("rte", FTD, CSV, "--ate", 170, "--end-point", 10080)
    assert (found["rte"], found["reported"]) == approx((170, 165.733), abs=5e-4)
    assert found["failed"] == ["extrapolation"]


def test_what_is_missing_is_asked_for(cli):
    assert "give the end-point" in cli.refused("ti", CSV)
    assert "needs initial values" in cli.refused("ti", CSV, "--end-point", "50%")
    assert "nothing.csv: cannot read it" in cli.refused("ti", "nothing.csv", "--end-point", 1)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda lines: lines[:-1], "the file ends where the end-point should follow"),
        (lambda lines: [*lines, "7"], '"7" follows the end-point'),
        (lambda lines: lines[:8] + lines[9:], "line 19: 18480 should be the number of specimens"),
        (lambda lines: [*lines[:8], "18O80", *lines[9:]], 'line 9: "18O80" is not a number'),
    ],
)
def test_a_damaged_ftd_file(cli, edit, message):
    text = "\n".join(edit(FTD.read_text().splitlines()))
    assert message in cli.refused("ti", cli.write("bad.ftd", text))
