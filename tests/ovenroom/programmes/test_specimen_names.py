"""In cycles a specimen may have any name, but not another group's number."""

import pytest

from tests.support.command import ago
from tests.support.data import as_csv, offline_room, programme

CYCLES = "".join(
    f"[[cycles]]\ncelsius = {celsius}\nhours = 48\n" for celsius in (160, 170, 180, 190)
)
TOP = 'method = "fixed-temperature"\nspecimens = 3\nseed = 1'


@pytest.fixture
def groups(cli):
    cli.write("ovenroom.toml", offline_room(4))
    cli("start", cli.write("p.toml", programme(end_point=50, more=CYCLES, top=TOP)))
    cli("load", "pa66", "--at", ago(48))
    cli("withdraw", "pa66", "--hours", 48)
    return cli.json("groups", "pa66")


def add(cli, names, hours=48, code=0):
    rows = as_csv([(160, name, hours, 70) for name in names], "celsius,specimen,hours,value")
    return " ".join(
        cli("results", "add", "pa66", cli.write("r.csv", rows), code=code).stderr.split()
    )


def test_the_numbers_of_another_group_are_refused(cli, groups):
    scattered = [one for one in groups[1:] if max(one["numbers"]) - min(one["numbers"]) > 2]
    assert scattered
    for other in scattered:
        assert f"those of {other['id']}, not A-48-160" in add(cli, other["numbers"], code=2)
    assert add(cli, groups[0]["numbers"]) == ""


@pytest.mark.parametrize("names", [(1, 2, 3), ("left", "middle", "right"), (101, 205, 309)])
def test_other_names_are_taken_with_one_warning(cli, groups, names):
    assert "The label of A-48-160 has the specimens" in add(cli, names, hours=0)
    assert add(cli, names) == ""
    assert len(cli.sql("SELECT * FROM results")) == 6
