"""Results are told from other rows by structure, so the labels here are invented."""

from dataclasses import replace

import pytest

from ovenroom.errors import InputError
from tests.ovenroom.files.test_result_layouts import (
    BOTH,
    FIVE,
    KEYS,
    ONE,
    SAMPLES,
    TIMES,
    lives,
    placed,
    read,
    rows,
    suggestions,
    values,
)
from tests.ovenroom.files.test_results import workbook

HEAD = "Specimen,Tensile strength (MPa)\n"
NAMES = ["{n}", "S{n}", "PA 6-{n}", "Blorp {n}"]


def refusal(content, *wanted):
    with pytest.raises(InputError) as caught:
        read(content, *wanted)
    return str(caught.value)


@pytest.mark.parametrize("title", ["Specimen", "Zork", ""])
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("tail", ["Quux,60", "3σ,4.1\nFrob 95%,61.9", "Q1,59.8\nQ3,61.2"])
def test_nothing_unlike_the_specimens_follows_the_statistics(title, name, tail):
    table = read(f"{title},Tensile strength (MPa)\n{rows(name + ',{v}')}Mean,60.56\n{tail}")
    assert values(table) == FIVE


@pytest.mark.parametrize("name", NAMES)
def test_a_row_that_breaks_the_pattern_is_asked_about(name):
    content = HEAD + rows(name + ",{v}") + "Quux,62"
    ways = suggestions(refusal(content))
    assert [values(read(content, options=way)) for way in ways] == [FIVE, [*FIVE, 62]]


def test_specimens_that_carry_on_or_have_no_pattern_are_kept():
    assert values(read(HEAD + rows("{n},{v}") + "Mean,60.56\n6,63")) == [*FIVE, 63]
    assert values(read(HEAD + "left,61\nmiddle,63\nright,60")) == [61, 63, 60]
    assert values(read(HEAD + "A1,61\nA2,63\nA3,60\nB1,59")) == [61, 63, 60, 59]
    table = read(HEAD + rows("{n},{v}") + "5a,61")
    assert values(table) == [*FIVE, 61]
    assert 'named unlike the others: row 7 "5a"' in " ".join(table.notes)


def test_a_mean_that_stands_apart_on_top():
    assert values(read("Value\n60.56\n\n" + rows("{v}"))) == FIVE


def test_each_block_has_its_own_statistics():
    block = rows(",,{n},{v}")[2:] + ",,Mean,60.56\n,,Quux,1.4\n"
    table = read(f"hours,celsius,specimen,value\n552,180,{block}552,190,{block}")
    assert placed(table) == [[552, celsius, v] for celsius in (180, 190) for v in FIVE]


def test_a_figure_with_no_name_below_the_mean_is_asked_about():
    assert "below the statistics" in refusal(",Value\n" + rows(",{v}") + "Mean,60.56\n,4.1")


@pytest.mark.parametrize(
    ("line", "is_refused"),
    [
        ("Zork,DIN EN ISO 178:2019", True),
        ("Blorp,ASTM D695-15", True),
        ("Prüfart,Biegeversuch", True),
        ("Method,ISO 527-2", False),
        ("Material,Impact modified flex grade", False),
        ("Preparation,compression moulded; aged to ISO 188", False),
    ],
)
def test_the_test_above_the_table_is_held_against_the_property(line, is_refused):
    content = f"{line}\n\nSpecimen,Max stress (MPa)\n" + rows("{n},{v}")
    options = suggestions(refusal(content))[0] if is_refused else ""
    assert values(read(content, options=options)) == FIVE


def test_a_machines_time_and_temperature_are_not_the_ovens():
    head = "Specimen,Test temperature (°C),Time at break (s),Tensile strength (MPa)\n"
    content = head + rows("{n},23,3{n},{v}")
    with pytest.raises(InputError):  # It is not a file that names its group.
        read(content, replace(ONE, keys=KEYS[:2]))
    table = read(content)
    assert values(table) == FIVE
    assert table.records[0].numbers == {}


ACROSS = [
    ["Zork", 1, 2, 3, 4, 5, "Quux"],
    ["Width (mm)", 10, 10, 10, 10, 10, 10],
    ["Strength at break (MPa)", 51, 52, 50, 54, 55, 52.4],
    ["Tensile strength (MPa)", *FIVE, 60.56],
    ["Elongation at break (%)", 3, 5, 4, 2, 7, 4.2],
]


def test_specimens_across():
    text = "\n".join(",".join(map(str, row)) for row in ACROSS)
    for content in (text, workbook(Results=ACROSS)):
        assert values(read(content)) == values(read(content, options="--column value=B-F")) == FIVE
        assert values(read(content, BOTH), "Elongation at break") == [3, 5, 4, 2, 7]
    assert values(read(",S1,S2,S3\nBlorp (mm),4,4,4\nFrob (MPa),61,63,60")) == [61, 63, 60]
    assert "could each be" in refusal(",1,2,3\nBlorp (MPa),4,5,4\nFrob (MPa),61,63,60")


LIVES = [[500, 220, True], [8000, 180, True], [9900, 180, False], [9900, 180, False]]


@pytest.mark.parametrize("end", [">9900", "≥ 9900", "9900+", "9900,not failed"])
def test_only_the_unfinished_are_marked(end):
    content = f"Temp (C),Hours,Remarks\n220,500\n180,8000\n180,{end}\n180,{end}"
    assert lives(read(content, TIMES)) == LIVES


def test_an_unknown_remark_on_the_longest_times_is_asked_about():
    content = "Temp (C),Hours,Zork\n220,500\n180,8000\n180,9900,quux\n180,9900,quux"
    assert lives(read(content, TIMES, suggestions(refusal(content, TIMES))[0])) == LIVES


def test_bounds_in_a_matrix_and_against_a_verdict():
    found = lives(read("220 °C,180 °C\n500,>9900\n520,>9900", TIMES))
    assert found == [[500, 220, True], [9900, 180, False], [520, 220, True], [9900, 180, False]]
    assert "marked as failed" in refusal("celsius,hours,failed\n220,500,1\n180,>9900,1", TIMES)


def test_the_other_method_is_not_said_to_give_an_index(cli):
    said = cli("ti", SAMPLES / "wrong-default-method.csv", "--end-point", "50", code=1).stdout
    assert "--method fixed-temperature; it gives only a graphical estimate" in said
