from statistics import geometric_mean

import pytest
from pytest import approx

from tests.support.data import ANNEX_G, ANNEX_G_SELECTION, EXAMPLES, as_csv, public

pytestmark = pytest.mark.sqlite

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


BY_TEMPERATURE = ("--method", "fixed-temperature")


@pytest.mark.parametrize(
    ("method", "ti", "hic"), [("fixed-time", 31.317, 7.081), ("fixed-temperature", 31.360, 6.949)]
)
def test_polymer_y(cli, method, ti, hic):
    found = cli.json(
        "ti", public("polymer-y.csv"), "--end-point", "80%", "--method", method, code=1
    )
    assert (found["ti"], found["hic"]) == approx((ti, hic), abs=5e-4)
    assert (found["verdict"], found["reported"]) == ("provisional", None)


def test_seal_strength(cli):
    arguments = ("ti", public("seal-strength.csv"), "--end-point", "50%")
    found = cli.json(*arguments, code=1)
    assert [g["hours"] for g in found["time_groups"] if g["selected"]] == [1680]
    said = cli(*arguments, "--report", "r.html", code=1).stdout
    assert all(f"{hours} h is left out. The means" in said for hours in (840, 2520, 3360, 4200))
    assert "Graphical estimate" in said


def test_a_rising_property_measured_repeatedly(cli):
    found = cli.json(
        "ti", public("carbon-film-resistors.csv"), "--end-point", 0.9, *BY_TEMPERATURE, code=None
    )
    assert found["n"] == 29
    assert 83 < found["ti"] + 15 < 133  # Hardly any reach it at 83 °C, and all do at 133 °C.


@pytest.mark.parametrize(
    ("extra", "options"),
    [([(0, "", 20000), (0, 23, 20320)], ()), ([(48, 150, 20160)], ()), ([], ("--initial", 20160))],
)
def test_percentage_end_points(cli, extra, options):
    found = cli.json(
        "ti", cli.write("d.csv", as_csv(extra + ANNEX_G)), "--end-point", "50 %", *options
    )
    assert (found["end_point"], found["ti"]) == approx((10080, 190.617), abs=5e-4)


def test_two_candidates_for_the_initial_value_are_not_guessed_between(cli):
    file = cli.write("d.csv", as_csv([(0, 23, 21000), (48, 150, 20160), *ANNEX_G]))
    assert "--initial" in cli.refused("ti", file, "--end-point", "50%")


TIMES = {180: (5250, 6750, 8250), 200: (1250, 1750, 2250), 220: (250, 750, 750)}
EACH = [(celsius, n, hours) for celsius, some in TIMES.items() for n, hours in enumerate(some)]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Temp (°C),Time to failure (h),failed", [(c, h, "yes") for c, _, h in EACH]),
        ("celsius,hours 1,hours 2,hours 3", [(c, *some) for c, some in TIMES.items()]),
        ("celsius,hours,last pass", [(c, h + 250, h - 250) for c, _, h in EACH]),
        ("celsius,hours,cycle hours", [(c, h + 250, 500) for c, _, h in EACH]),
        ("celsius,cycles,cycle (h)", [(c, (h + 250) // 500, 500) for c, _, h in EACH]),
        (
            "celsius,specimen,hours,failed",
            [(c, n, t, int(t > h)) for c, n, h in EACH for t in range(500, h + 500, 500)],
        ),
        (
            "celsius,specimen,hours,value",
            [(c, n, t, (n + 1) * (1 - t / h / 2)) for c, n, h in EACH for t in (0, 100, 9000)],
        ),
    ],
)
def test_every_form_of_fixed_temperature_data(cli, header, rows):
    found = cli.json(
        "ti", cli.write("d.csv", as_csv(rows, header)), *BY_TEMPERATURE, "--end-point", "50%"
    )
    means = {g["celsius"]: g["end_point_hours"] for g in found["temperature_groups"]}
    assert means == approx({celsius: geometric_mean(some) for celsius, some in TIMES.items()})


def test_unfinished_specimens_in_a_report(cli):
    rows = [(c, h, 1) for c, _, h in EACH] + [(180, 9000, 0)]
    file = cli.write("d.csv", as_csv(rows, "celsius,hours,failed"))
    assert "maximum-likelihood" in cli("ti", file, *BY_TEMPERATURE, "--report", "r.html").stdout
    assert "8250, &gt;9000" in (cli.folder / "r.html").read_text()
    bad = cli.write("bad.csv", as_csv([*rows, (180, 1, "maybe")], "celsius,hours,failed"))
    assert 'row 12: failed is "maybe"' in cli.refused("ti", bad, *BY_TEMPERATURE)
    assert "--method fixed-temperature" in cli.refused("ti", file)


def test_overrides_and_lifetimes_on_the_command_line(cli):
    found = cli.json(
        "ti", FTD, "--select", "552=219-241", "--select", "2016=none", "--celsius", 200
    )
    assert [g["selected"] for g in found["time_groups"]][::2] == [[219, 229, 241], []]
    assert 5040 < found["lifetimes"][0]["lower_hours"] < found["lifetimes"][0]["hours"] < 20_000
    assert "not a range" in cli.refused("ti", FTD, "--select", "552=hot")


def test_the_files_of_annex_g(cli):
    def read(path):
        return [float(word.replace("D", "e")) for word in (cli.folder / path).read_text().split()]

    outputs = [part for end in ("ftd", "ftc", "ftr", "html") for part in ("--report", f"out.{end}")]
    cli("ti", CSV, "--end-point", 10080, *outputs)
    ours, printed = read("out.ftc"), read(EXAMPLES / "annex-g.ftc")
    assert ours == approx([*printed[:3], ours[3], *printed[4:]], rel=1e-10)
    assert ours[3] == approx(3.263e-10, abs=5e-14)  # The annex's program approximates F.
    assert sorted(read("out.ftd")) == sorted(read(FTD))
    assert cli.json("ti", "out.ftd")["ti"] == approx(190.617, abs=5e-4)
    assert "TI (HIC): 190.6 (8.8)" in (cli.folder / "out.ftr").read_text()
    assert (cli.folder / "out.html").read_text().count("<svg") == 3

    found = cli.json(
        "rte", "out.ftc", "out.ftc", "--ati", 170, "--report", "r.fte", "--report", "r.html"
    )
    assert (found["lower"], found["failed"]) == (approx(165.733, abs=5e-4), ["extrapolation"])
    assert "(TI − TC)/HIC alone" in (cli.folder / "r.fte").read_text()
    assert "Correlation time, 113392 h" in (cli.folder / "r.html").read_text()


def test_nothing_is_written_if_one_name_is_wrong(cli):
    source = cli.write("in.ftd", FTD.read_bytes())
    assert "must end in" in cli.refused("ti", source, "--report", "a.ftr", "--report", "a.doc")
    assert "being read" in cli.refused("ti", source, "--report", "a.ftr", "--report", source)
    assert [path.name for path in cli.folder.iterdir()] == [source]


def test_an_ftc_file_in_another_order_is_refused(cli):
    y, mu2, x, s2, n, b, a, longest = (EXAMPLES / "annex-g.ftc").read_text().split()
    file = cli.write("d.ftc", "\n".join([x, mu2, y, s2, n, b, a, longest]))
    assert "in that order" in cli.refused("ti", file)


@pytest.mark.parametrize(
    "second",
    [
        "48.5\n47.5\n49.5",
        "48.5,47.5,49.5",
        "Force\n48,5\n47,5\n49,5",
        "no;value\n1;48,5\n2;47,5\n3;49,5",
    ],
)
def test_compare(cli, second):
    first = cli.write("a.csv", as_csv([(1000, 150, v) for v in (50, 51, 52)]))
    found = cli.json("compare", first, cli.write("b.csv", second))
    assert (found["t"], found["df"], found["significant"]) == (
        approx(-2.5 / (2 / 3) ** 0.5),
        4,
        True,
    )


def test_compare_takes_one_group_and_does_not_guess(cli):
    assert "give one group" in cli.refused("compare", CSV, CSV)
    file = cli.write("b.csv", "48,5\n47,5\n49,5")
    assert "--decimal comma" in cli.refused("compare", file, file)
    assert cli.json("compare", file, file, "--decimal", "comma")["a"]["mean"] == 48.5


def test_repeatability(cli):
    found = cli.json("repeatability", FTD, EXAMPLES / "annex-g.ftc", "--ate", 170)
    assert (found["significant"], found["t"]) == (False, approx(0, abs=1e-6))
    assert found["correlation_hours"] == approx([113_392] * 2, abs=0.5)


def test_project(cli):
    assert cli.json("project", "--ti", 150, "--hic", 10, "--hours", 40_000)["ptn"] == approx(140)
    found = cli.json("project", "--tep", "150/172(168)", "--hours", 20_000, "--margin", 1)
    assert found["ptn"] == approx(150 - 423.15 / 445.15 * 11)
    assert "--hic" in cli.refused("project", "--ti", 150, "--hours", 100)
    assert "not between" in cli.refused("project", "--ti", 150, "--hic", 10, "--hours", 0)
