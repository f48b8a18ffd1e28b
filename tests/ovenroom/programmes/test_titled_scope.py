"""A file's own word on its material, thickness and specimens keeps it out of another series."""

import pytest

from tests.support.command import ago
from tests.support.data import age_for_552_hours, as_csv, offline_room

PROGRAMME = """
name = "job"
[property]
name = "Strength"
unit = "MPa"
end_point = 50
[[materials]]
name = "PA66"
expected_ti = 130
thicknesses = [0.8, 3.0]
[[materials]]
name = "PA66 FR"
expected_ti = 130
thicknesses = [0.8, 3.0]
[[schedule]]
hours = 552
celsius = [180]
"""
TABLE = as_csv([(552, 180, value) for value in (71, 72, 73, 74, 76)])


@pytest.fixture
def job(cli):
    age_for_552_hours(cli, PROGRAMME)
    return cli


@pytest.mark.parametrize(
    "title",
    [
        "Material: PA66 FR\nThickness: 3.0 mm\n",
        "material,pa66 fr\nThickness (mm),3.04\n\n",
        "# Werkstoff = PA66 FR\n# Dicke: 2.98 mm\n",
    ],
)
def test_lines_above_the_header_choose_the_series(job, title):
    file = job.write("r.csv", title + TABLE)
    for other in (("--material", "PA66"), ("--thickness", 0.8), ("--group", "A-552-180")):
        assert "r.csv" in job.refused("results", "add", "job", file, *other)
    job("results", "add", "job", file)
    tested = [one for one in job.json("groups", "job") if one["state"] == "tested"]
    assert [(one["material"], one["thickness"]) for one in tested] == [("PA66 FR", 3)]


def test_a_material_that_the_programme_lacks_is_remarked_on(job):
    file = job.write("r.csv", "Material: PBT\n" + TABLE)
    assert '"PBT"' in job("results", "add", "job", file, "--group", "A-552-180").stderr


@pytest.mark.parametrize(
    ("name", "material", "is_doubted"),
    [
        ("pa66_fr 552h.csv", "PA66", True),
        ("pa66_fr 552h.csv", "PA66 FR", False),
        ("PA66-552h.csv", "PA66 FR", True),
        ("PA66-552h.csv", "PA66", False),
        ("PA666.csv", "PA66 FR", False),
    ],
)
def test_another_material_in_the_name_is_remarked_on(job, name, material, is_doubted):
    options = ("--material", material, "--thickness", 3)
    said = job("results", "add", "job", job.write(name, TABLE), *options).stderr
    assert ("in its name" in said) == is_doubted


def test_the_specimens_of_another_series_are_refused(cli):
    cli.write("ovenroom.toml", offline_room(1))
    cli("start", cli.write("p.toml", "seed = 1\nspare_groups = 20\n" + PROGRAMME))
    cli("load", "job", "--at", ago(552))
    cli("withdraw", "job", "--hours", 552)
    [other] = [one for one in cli.json("groups", "job") if one["id"] == "C-552-180"]
    rows = [(f"C-{number}", 70 + place) for place, number in enumerate(other["numbers"])]
    file = cli.write("r.csv", as_csv(rows, "specimen,value"))
    assert "those of C-552-180" in cli.refused(
        "results", "add", "job", file, "--group", "A-552-180"
    )


@pytest.mark.parametrize("cause", ["handling", "ageing"])
def test_a_specimen_that_is_gone_cannot_come_back_without_its_number(job, cause):
    number = job.json("groups", "job")[0]["numbers"][0]
    job("specimen", "broken", "job", "A-552-180", number, "--cause", cause, "--why", "it broke")
    add = ("results", "add", "job", "r.csv", "--group", "A-552-180")
    job.write("r.csv", TABLE)
    assert "only 4 values can be added" in job.refused(*add)
    job.write("r.csv", TABLE.replace("552,180,71\n", ""))
    job(*add)
    assert job.sql("SELECT count(*) FROM results") == [(4,)]
