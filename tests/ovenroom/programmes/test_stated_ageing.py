"""What a file says of its specimens in words is held against the group that it goes to."""

import pytest

from tests.support.data import age_for_552_hours

PROGRAMME = """
name = "job"
[property]
name = "Tensile strength"
unit = "MPa"
end_point = 50
[[materials]]
name = "PA66"
expected_ti = 130
[[schedule]]
hours = 552
celsius = [180]
"""
ADD = ("results", "add", "job", "r.csv", "--group", "A-552-180", "--dry-run")
FIVE = [71, 72, 73, 74, 76.5]


@pytest.fixture
def job(cli):
    age_for_552_hours(cli, PROGRAMME)
    return cli


def table(above="", title="Strength", more="Zork", cells=("",) * 5):
    rows = "".join(
        f"S{value:.0f},{value},{cell}\n" for value, cell in zip(FIVE, cells, strict=True)
    )
    return f"{above}\nName,{title},{more}\n{rows}"


def test_other_ageing_is_refused(job):
    for content in (
        table("Ageing: 1008 h at 180 °C"),
        table("Ageing time (h),552\nAgeing temperature (°C),170"),
        table("Alterung,1.008 h,Prüftemperatur,23 °C"),
        table("Aged 6 weeks at (180 ± 2) °C and tested at 23 °C"),
        table("Condition: unaged"),
        table() + "Specimens were aged at 170 °C",
        table(title="Strength after 1008 h at 170 °C"),
        table(more="Ageing", cells=["1008 h / 170 °C"] * 5),
        table(more="Condition", cells=["Aged"] * 4 + ["Unaged"]),
    ):
        job.write("r.csv", content)
        assert "does not fit the group A-552-180" in job.refused(*ADD), content


def test_the_same_ageing_and_other_heat_pass_without_a_word(job):
    for content in (
        table("Ageing: 23 days at 356 °F"),
        table("Oven,UF110C\nAgeing start,2026-01-02 10:30 h\nMaterial test report"),
        table("Oven 3,181 °C\nAgeing time,560 h"),
        table("Ageing temperatures: 180 and 200 °C"),
        table("Dried in an oven for 4 h at 80 °C\nConditioning: 88 h at 23 °C"),
        table("Test temperature,80 °C\nReference: unaged\nMaterial: PA 66 GF30"),
        table(more="Ageing", cells=["552h/180C"] * 5),
        table(title="Strength after ageing", more="Strength before ageing", cells=range(90, 95)),
    ):
        job.write("r.csv", content)
        assert not job(*ADD).stderr, content
        assert job.json(*ADD)["groups"][0]["values"] == FIVE


def test_what_may_be_a_slip_is_warned_of(job):
    for content, said in (
        (table("Sample: 1008h 170C"), "does not fit"),
        (table("Material: PBT GF20"), '"PBT GF20"'),
        (table("Material: PA6"), '"PA6"'),
        (table("Time since ageing: 24 h"), "does not fit"),
        (table("Temperature: 170 °C\nTime: 552 h"), "does not fit"),
        (table(more="Remark", cells=["", "bubble", "", "", ""]), '"bubble"'),
    ):
        job.write("r.csv", content)
        assert said in job(*ADD).stderr


def test_two_grades_do_not_make_one_group(job):
    job.write("r.csv", table(more="Grade", cells="AAABB"))
    assert "cannot be pooled" in job.refused(*ADD)
