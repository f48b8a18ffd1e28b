"""What is known only as a bound, or only in part, gives no firm result."""

from datetime import datetime, timedelta

from tests.support.command import ago
from tests.support.data import EXAMPLES, as_csv, programme

CYCLES = {150: 10_080, 160: 5040, 170: 2688}
FIXED = ("--method", "fixed-temperature")


def test_a_proof_test_whose_specimens_fail_in_the_first_cycle(cli):
    rows = [(c, h * (1 + (n == 0)), h * (n == 0)) for c, h in CYCLES.items() for n in range(11)]
    found = cli.json(
        "ti", cli.write("p.csv", as_csv(rows, "celsius,hours,last pass")), *FIXED, code=1
    )
    assert (found["ti"], sum("first cycle" in note for note in found["notes"])) == (None, 3)


def test_specimens_that_are_all_past_the_end_point_when_first_measured(cli):
    rows = [
        (c, n, at, 5 + n if at else 100)
        for c, h in CYCLES.items()
        for n in range(5)
        for at in (0, h)
    ]
    cli.write("r.csv", as_csv(rows, "celsius,specimen,hours,value"))
    assert cli.json("ti", "r.csv", "--end-point", 50, *FIXED, code=1)["reported"] is None


def test_a_line_from_too_short_a_test_is_provisional(cli):
    *line, _longest = (EXAMPLES / "annex-g.ftc").read_text().split()
    assert (
        cli.json("ti", cli.write("d.ftc", "\n".join([*line, "552"])), code=1)["verdict"]
        == "provisional"
    )


def test_short_bursts_of_great_heat_are_flagged(cli):
    cli.write("ovenroom.toml", "[[ovens]]\nname = 'o'")
    schedule = "[[schedule]]\nhours = 80\ncelsius = [180]"
    cli("start", cli.write("p.toml", programme(end_point=50, more=schedule)))
    start = datetime.fromisoformat(ago(79))
    # 4 minutes in every 4 h, twenty times.
    rows = [
        f"{start + timedelta(minutes=n)},{240 if n % 240 < 4 else 180}" for n in range(0, 4740, 2)
    ]
    cli("readings", "import", cli.write("log.csv", "\n".join(["time,o", *rows])))
    cli("load", "pa66", "--at", start.isoformat())
    flags = cli.json("groups", "pa66")[0]["flags"]
    assert "over 10 K too hot in short bursts, for 80 min in all" in flags
