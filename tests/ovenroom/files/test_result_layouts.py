"""Testing machines' exports and people's sheets, as a programme reads them."""

import json
import random
import re
import shlex
from contextlib import suppress
from pathlib import Path

import pytest
from pytest import approx

from ovenroom.errors import InputError
from ovenroom.files.results import specimens
from ovenroom.files.results.measures import factor
from ovenroom.files.results.options import ReadOptions, Wanted
from ovenroom.files.results.quantities import Fit, Quantity, fit
from ovenroom.files.results.table import parse_table
from tests.ovenroom.files.test_results import workbook

SAMPLES = Path(__file__).parent / "samples" / "results"
STRENGTH = Quantity("Tensile strength", "MPa")
ELONGATION = Quantity("Elongation at break", "%")
KEYS = (("hours", "celsius"), ("group",), ())
ONE = Wanted(KEYS, ("material", "specimen"), quantities=(STRENGTH,))
BOTH = Wanted(KEYS, ("material", "specimen"), quantities=(STRENGTH, ELONGATION))
TIMES = specimens.ANY_FIXED_TEMPERATURE
FIVE = [61.2, 59.8, 62.5, 60.4, 58.9]
STRAINS = [3.0, 3.1, 3.2, 3.3, 3.4]
MACHINES = ["machine-export.csv", "bluehill.csv", "testxpert.csv", "trapezium.csv"]
MACHINES += ["testworks.txt", "horizon.csv"]


def read(content, wanted=ONE, options=""):
    data = content if isinstance(content, bytes) else content.encode()
    given = ReadOptions().with_choice(tuple(shlex.split(options)))
    return parse_table(data, Path("f"), wanted, given)


def values(table, name=None):
    records = [r for r in table.records if name in (None, r.labels.get("property"))]
    return [value for record in records for value in record.values]


def placed(table):
    return [[r.numbers["hours"], r.numbers["celsius"], v] for r in table.records for v in r.values]


def lives(table):
    return [[life.hours, life.celsius, life.failed] for life in specimens.times(table)]


def rows(pattern, numbers=FIVE):
    """A line for each value: {v} is the value, {c} has a decimal comma, {n} counts from 1."""
    return "".join(
        pattern.format(v=v, n=n, c=str(v).replace(".", ","), psi=round(v * 145.0377, 1)) + "\n"
        for n, v in enumerate(numbers, 1)
    )


def suggestions(message):
    return message.partition("; choose with ")[2].split(" or ") if "choose with" in message else []


CASES = json.loads((SAMPLES / "cases.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_samples(cli, case):
    file = SAMPLES / case["file"]
    command = [file if word == "FILE" else word for word in case["command"]]
    if isinstance(case["want"], str):
        assert case["want"].removeprefix("says: ") in cli(*command, code=1).output
        other = cli.json(*command, "--method", "fixed-temperature", code=None)
        assert len(other["temperature_groups"]) == 3
    elif "--group" in command:
        assert values(read(file.read_bytes(), ONE, "--column value=C")) == FIVE
    elif command[0] == "results":
        assert placed(read(file.read_bytes())) == case["want"]
    else:
        table = read(file.read_bytes(), TIMES)
        assert (placed(table) if "value" in table.roles else lives(table)) == case["want"]
        assert cli(*command, code=None).exit_code < 2


@pytest.mark.parametrize("as_workbook", [False, True])
@pytest.mark.parametrize("name", MACHINES)
def test_a_machine_gives_each_property_of_each_specimen(name, as_workbook):
    content = (SAMPLES / name).read_text()
    if as_workbook:
        mark = next(mark for mark in "\t;," if mark in content)
        lines = content.replace('"', "").splitlines()
        content = workbook(Export=[[as_typed(c) for c in line.split(mark)] for line in lines])
    table = read(content, BOTH)
    assert values(table, STRENGTH.name) == approx(FIVE, abs=1e-3)
    assert values(table, ELONGATION.name) == approx(STRAINS)
    assert len({record.labels["specimen"] for record in table.records}) == 5
    assert not any(record.numbers for record in table.records)
    assert values(read(content)) == approx(FIVE, abs=1e-3)


def as_typed(cell):
    return float(cell.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d+)?", cell) else cell


def test_the_results_among_a_workbooks_sheets():
    titles = [["", "Fmax", "σM"], ["", "N", "MPa"]]
    book = workbook(
        Parameter=[["Kunde", "Labor"], ["Vorkraft", 0.1, "MPa"], ["Geschwindigkeit", 50, "mm/min"]],
        Statistik=[*titles, ["x", 2422, 60.56], ["s", 55, 1.37], ["ν", 2.26, 2.26]],
        Ergebnisse=[*titles, *([f"Probe {n}", 40 * v, v] for n, v in enumerate(FIVE, 1))],
        Probe1=[["Dehnung", "Standardkraft"], ["%", "MPa"], [0, 0.1], [0.1, 3], [0.2, 6]],
    )
    assert values(read(book)) == FIVE


def test_notes_and_preamble_are_enough_for_a_dry_run():
    table = read((SAMPLES / "testworks.txt").read_text())
    assert "Sample ID: A-552-180" in table.preamble
    notes = "\n".join(table.notes)
    assert '"Peak Stress (psi)": taken as "Tensile strength", converted from psi to MPa' in notes
    assert "2 rows of statistics: 12, 13" in notes
    assert 'column D "Peak Load (lbf)"' in notes.partition("Not used")[2]


KEYED = "hours,celsius,value\n552,180,61.2\n" + rows(",,{v}", FIVE[1:])
SAME_FIVE = {
    "bare": rows("{v}"),
    "bare, with a title": "Tensile strength\n" + rows("{v}"),
    "bare, with decimal commas": "Zugfestigkeit\n" + rows("{c}"),
    "bare, below a name": "Sample ID,A-552-180\n" + rows("{v}"),
    "bare, below a sentence": "Sample ID: A-552-180\n" + rows("{v}"),
    "bare, with statistics": rows("{v}") + "60.56\n1.37\n",
    "bare, with labelled statistics": rows("{v}") + "Mean: 60.56\n",
    "numbered, no header": rows("{n},{v}"),
    "one row": "Specimen 1,Specimen 2,Specimen 3,Specimen 4,Specimen 5\n61.2,59.8,62.5,60.4,58.9",
    "group above": "Group,A-552-180\nSpecimen,Strength\n" + rows("{n},{v}"),
    "settings above": "Operator,Day shift\nSpeed,50\nWidth,10\nNo,Foo\n" + rows("{n},{v}"),
    "unit in the title": "Rm [psi]\n" + rows("{psi}"),
    "unit in snake case": "specimen,tensile_strength_psi\n" + rows("{n},{psi}"),
    "unit below the title": "Strength\npsi\n" + rows("{psi}"),
    "unit above": "All values in psi\nhours,celsius,value\n" + rows("552,180,{psi}"),
    "unit above, as a setting": "Unit:,psi\nhours,celsius,value\n" + rows("552,180,{psi}"),
    "unit in a column": "hours,celsius,value,unit\n" + rows("552,180,{psi},psi"),
    "unit in a column with no title": "hours,celsius,value\n" + rows("552,180,{psi},psi"),
    "unit in the cells": "hours,celsius,value\n" + rows("552,180,{psi} psi"),
    "two units": "No,Tensile strength (psi),Tensile strength (MPa)\n" + rows("{n},1,{v}"),
    "a verdict": "No,Tensile strength,Result\n" + rows("{n},{v},Pass"),
    "test conditions": "No,Test temperature (°C),Time,Rm\n" + rows("{n},23,10:3{n},{v}"),
    "lost": "Specimen,value\n0,lost\n" + rows("{n},{v}") + "6,ungültig\n",
    "invalid": "Specimen,value,Valid\n" + rows("{n},{v},yes") + "6,12.0,no\n",
    "excluded by a remark": "Specimen,value,Remark\n" + rows("{n},{v},") + "6,12.0,invalid\n",
    "an operator called Max": "hours,celsius,value,Operator\n" + rows("552,180,{v},Max"),
    "specimens called by letters": "Specimen,value\nM,61.2\nS,59.8\nX,62.5\nB,60.4\nV,58.9\n",
    "a group's size": "hours,celsius,n,value\n" + rows("552,180,5,{v}"),
    "an index called n": "hours,celsius,n,value\n" + rows("552,180,{n},{v}"),
    "mean and deviation": KEYED + ",,60.6\n,,1.4\n",
    "many statistics": KEYED + ",,5\n,,60.6\n,,1.37\n,,2.26\n,,58.9\n,,62.5\n,,60.4\n",
    "a mean with more digits": KEYED + ",,60.56\n",
    "a mean set apart": KEYED + "\n,,60.6\n",
    "a mean with no name": "Specimen,value\n" + rows("{n},{v}") + ",60.6\n",
    "a label that is not known": "Specimen,value\n" + rows("{n},{v}") + "Snitt,60.6\n",
    "letters among numbers": "Specimen,value\n" + rows("{n},{v}") + "s,1.37\nn,5\n",
    "capitals": "Specimen,value\n" + rows("{n},{v}") + "X,60.6\nS,1.37\n",
    "statistics on top": "value\n60.56\n1.37\n" + rows("{v}"),
    "keys on the mean's row": "hours,celsius,id,value\n552,180,Mean,60.6\n" + rows(",,{n},{v}"),
    "columns x, s, n": "group,V1,V2,V3,V4,V5,x̄,s,n\nA,61.2,59.8,62.5,60.4,58.9,60.6,1.4,5",
    "columns with no title": "group,values\nA,61.2,59.8,62.5,60.4,58.9,60.56,1.37",
    "long form": "group,property,value,unit\n"
    + rows("A,Zugfestigkeit,{psi},psi\nA,Impact strength,7.{n},kJ/m2"),
}


@pytest.mark.parametrize("name", SAME_FIVE)
def test_five_specimens_however_they_are_written(name):
    assert values(read(SAME_FIVE[name])) == approx(FIVE, abs=1e-3)


LABELS = (
    "Mean|Average:|AVG|Mittelwert|Moyenne|Media|Průměr|平均値|x̄|Ø|Mean (n=5)|Mean at 552 h|"
    "Std. Dev.|S.D.|σ|ν [%]|Standardabweichung|Écart-type|Desviación estándar|CV %|Median|Min|"
    "Max.|Maximum|Range|n = 5|Count|Coefficient of variation|Mean + 2 SD"
)


@pytest.mark.parametrize("label", LABELS.split("|"))
@pytest.mark.parametrize("row", ["552,180,{},7", ",,{},7", "{},,,7"])
def test_a_labelled_statistic_is_no_specimen(label, row):
    table = read("hours,celsius,Specimen,value\n" + rows("552,180,{n},{v}") + row.format(label))
    assert values(table) == FIVE
    assert "Passed over 1 row of statistics: 7." in table.notes


def test_a_specimen_that_equals_the_mean_is_kept_or_asked_about():
    six = [*FIVE, 60.6]
    assert values(read("Specimen,value\n" + rows("{n},{v}", six))) == six
    named = "hours,celsius,Specimen,value\n" + rows("552,180,{n},{v}", six)
    assert values(read(named, specimens.DESTRUCTIVE)) == six
    others = rows("A,{v}", [50.1, 52.0, 47.3, 49.9, 55.5, 48.0])
    assert values(read("group,value\n" + others + rows("B,{v}", six)))[6:] == six
    assert values(read(rows("{v}", six), Wanted(KEYS, group_sizes=(6,)))) == six
    with pytest.raises(InputError, match="row 6 may be a specimen"):
        read(rows("{v}", six))
    assert values(read(rows("{v}", six), ONE, "--statistics keep")) == six
    assert values(read(rows("{v}", six), ONE, "--statistics skip")) == FIVE


def test_chance_never_costs_a_specimen():
    """Scattered values with few digits often end in their mean."""
    chance = random.Random(1)
    refused = 0
    for _ in range(150):
        digits = chance.choice([0, 1])
        data = [
            (g, round(chance.gauss(60, 2), digits))
            for g in range(chance.choice([3, 12]))
            for _ in range(5)
        ]
        try:
            table = read("group,value\n" + "".join(f"g{g},{v}\n" for g, v in data))
        except InputError:
            refused += 1
        else:
            assert values(table) == [value for _, value in data]
    assert refused <= 4


GRID = [[168, 150, 96], [168, 180, 80], [336, 150, 92], [336, 180, 64]]
SAME_GRID = {
    "temperatures across": "Time (h),150 °C,180 °C\n168,96,80\n336,92,64",
    "times across": "Oven (°C);168 h;336 h\n150;96;92\n180;80;64",
    "days and °F": "days,302°F,356°F\n7,96,80\n14,92,64",
    "weeks across": "Temperature,1 week,2 weeks\n150,96,92\n180,80,64",
    "bare temperatures": "Time (h),150,180\n168,96,80\n336,92,64",
    "bare times": "Temperature (°C),168,336\n150,96,92\n180,80,64",
    "a title over them": ",Temperature (°F)\nhours,302,356\n168,96,80\n336,92,64",
    "a corner above": "Time (d),Temperature (°C)\n,150,180\n7,96,80\n14,92,64",
    "a corner of both": "h \\ °C,150,180\n168,96,80\n336,92,64",
    "a corner the other way": "Temperature / Time (d),150,180\n7,96,80\n14,92,64",
    "an empty corner": ",150 °C,180 °C\n168 h,96,80\n336 h,92,64",
    "with means": "hours,150 °C,150 °C SD,180 °C\n168,96,1,80\n336,92,2,64\nMean,94,1,72",
    "a column a group": "168 h 150 °C,168 h 180 °C,150C/336h,180C/336h\n96,80,92,64",
    "times over temperatures": "168 h,,336 h,\n150 °C,180 °C,150 °C,180 °C\n96,80,92,64",
    "a row of each": "days,7,7,14,14\ncelsius,150,180,150,180\n1,96,80,92,64",
    "letters above that are no units": "Lab F\nOperator: K\nTime,Temp,value\n"
    "168,150,96\n168,180,80\n336,150,92\n336,180,64",
    "scale above": "Temperatures in °F, times in days\nTime,Temp,value\n"
    "7,302,96\n7,356,80\n14,302,92\n14,356,64",
    "units in columns": "Time,Unit,Temp,Unit,value\n"
    "7,d,302,F,96\n168,h,180,C,80\n2,weeks,150,C,92\n14,d,356,F,64",
    "thousands of hours": "Time (1000 h),celsius,value\n"
    "0.168,150,96\n0.168,180,80\n0.336,150,92\n0.336,180,64",
}


@pytest.mark.parametrize("wanted", [specimens.DESTRUCTIVE, TIMES, ONE], ids=["ti", "times", "add"])
@pytest.mark.parametrize("name", SAME_GRID)
def test_times_and_temperatures_wherever_they_stand(name, wanted):
    assert sorted(placed(read(SAME_GRID[name], wanted))) == GRID


def test_a_column_for_each_group_id():
    table = read("No,A-552-180,A-552-200\n" + rows("{n},{v},4{n}") + "Mean,60.6,43\n")
    assert [r.values[0] for r in table.records if r.labels["group"] == "A-552-180"] == FIVE
    assert len(table.records) == 10


@pytest.mark.parametrize(
    ("title", "hours"), [("kilohours", 2000), ("Time (months)", 1461), ("Age in years", 17532)]
)
def test_long_units_of_time(title, hours):
    assert lives(read(f"celsius,{title}\n150,2", TIMES)) == [[hours, 150, True]]


@pytest.mark.parametrize(
    ("title", "failed", "unfinished"),
    [
        ("Status", "Failed", "Censored"),
        ("State F or S", "F", "S"),
        ("censored", "Failed", "Censored"),
        ("event", "Failure", "Suspended"),
        ("Befund", "ausgefallen", "zensiert"),
        ("État", "défaillant", "censuré"),
        ("Result", "fail", "pass"),
        ("Remark", "failed (crack)", "censored"),
    ],
)
def test_words_for_failed_and_unfinished(title, failed, unfinished):
    content = f"celsius,hours,{title},Qty\n150,900,{failed},1\n150,1000,{unfinished},3\n"
    assert lives(read(content, TIMES)) == [[900, 150, True], *[[1000, 150, False]] * 3]


def test_times_to_end_point_under_their_temperatures():
    found = lives(read("Times in days\n150 °C,180 °C\n100,10\n120,\n", TIMES))
    assert found == [[2400, 150, True], [240, 180, True], [2880, 150, True]]


@pytest.mark.parametrize(
    ("unit", "target", "expected"),  # The factors of NIST SP 811, appendix B.
    [
        ("psi", "MPa", 6.894757e-3),
        ("ksi", "N/mm²", 6.894757),
        ("kgf/cm2", "MPa", 9.80665e-2),
        ("GPa", "N mm-2", 1000),
        ("V/mil", "kV/mm", 1 / 25.4),
        ("MV/m", "kV/mm", 1),
        ("ft·lbf/in", "J/m", 1.355818 / 0.0254),
        ("ft-lb/in^2", "kJ/m²", 1.355818e-3 / 6.4516e-4),
        ("J/m²", "kJ/m2", 1e-3),
        ("lbf", "N", 4.448222),
        ("mm/mm", "%", 100),
        ("J/m", "N", None),
        ("J/m", "kJ/m²", None),
        ("N", "MPa", None),
    ],
)
def test_factors(unit, target, expected):
    assert factor(unit, target) == (expected and approx(expected, rel=1e-6))


NAMES = {
    "Tensile strength": "Maximum tensile stress|Zugfestigkeit|σM|Rm|UTS|Résistance à la traction",
    "Elongation at break": "Tensile strain at Break|Bruchdehnung|εB|Allongement à la rupture",
    "Impact strength": "Charpy|Kerbschlagzähigkeit|acU|Izod impact|Impact",
    "Electric strength": "Dielectric strength|Durchschlagfestigkeit|Rigidité diélectrique",
    "Flexural strength": "Biegefestigkeit|σfM|Maximum flexural stress|Flexure stress at Max Load",
    "Tensile modulus": "Young's modulus|Et|Zugmodul",
    "Mass": "Weight|Masse|Gewicht",
}


@pytest.mark.parametrize("name", NAMES)
def test_a_synonym_fits_its_own_property_alone(name):
    for title in NAMES[name].split("|"):
        for other in NAMES:
            found = fit(title, Quantity(other, ""))
            assert found == (Fit.SYNONYM if other == name else Fit.OTHER), (title, other)


def test_a_neutral_title_names_no_property_among_several():
    assert all("property" not in r.labels for r in read("value\n" + rows("{v}"), BOTH).records)
    unknown = Wanted(KEYS, quantities=(Quantity("Tensile strength", ""),))
    assert values(read("Rm (psi)\n" + rows("{v}"), unknown)) == FIVE


def test_columns_in_different_units_are_never_mixed():
    content = "hours,celsius,Value 1 (MPa),Value 2 ({})\n552,180,61.2,0.0598"
    assert values(read(content.format("GPa"), specimens.DESTRUCTIVE)) == [61.2, 59.8]
    with pytest.raises(InputError, match='mixes "N" with "MPa"'):
        read(content.format("N"), specimens.DESTRUCTIVE)


# What the message says: the file, what is wanted of it, and whether some option gets it in.
REFUSED = {
    "which is not": ("No,Impact (kJ/m2)\n" + rows("{n},{v}"), ONE, False),
    "holds another property": ("No,Flexural strength\n" + rows("{n},{v}"), ONE, True),
    'is in "N", which cannot': ("value (N)\n" + rows("{v}"), ONE, False),
    'is in "%", which cannot': ("Tensile strength (%)\n" + rows("{v}"), ONE, False),
    "not known to be MPa": ("value (t/sqft)\n" + rows("{v}"), ONE, True),
    "could each be": ("No,Rm,UTS,εB\n" + rows("{n},{v},{v},3.{n}"), BOTH, True),
    "could each be the measured": ("E,A,Foo\n" + rows("{v},{v},{v}"), ONE, True),
    "a specimen's curve": (
        "Time,Force,Stress\ns,N,MPa\n0,1,0.1\n0.1,9,0.2\n0.2,19,0.5",
        ONE,
        False,
    ),
    "a second table": ("No,Rm\n1,61.2\n2,59.8\nSample B\nNo,Rm\n1,41.0\n2,43.5", ONE, False),
    "decimal comma": ("hours,celsius,value\n552,180,61,2\n552,200,48,7", ONE, True),
    "as if a decimal": ("No,value,hours,celsius\n" + rows("{n},{c},552,180"), ONE, True),
    "had split a number": ("hours,celsius,value,note\n" + rows("552,180,{c}"), ONE, True),
    "no header to say": (rows("{c}"), ONE, True),
    "has no unit": ("Aged at 356 °F\nTime,Temp,value\n552,356,61.2", ONE, True),
    "may only describe": ("hours,celsius,value,n\n552,180,61.2,5\n552,200,48.7,5", ONE, True),
    "does not say whether 1": ("celsius,hours,status\n150,900,1\n150,1000,0", TIMES, True),
    "over the limit of 50000": ("celsius,hours,count\n150,9,1e12\n150,8,2", TIMES, False),
    "a whole number": ("celsius,hours,count\n150,9,2.5\n150,8,2", TIMES, True),
    '"shifts" cannot be used': ("celsius,Time (shifts)\n150,9", TIMES, True),
    "no header row": ("x,y,z\n" + rows("55{n},180,{v}"), specimens.DESTRUCTIVE, True),
    "does not say what it": (",150 °C,180 °C\n168,96,80\n336,92,64", TIMES, True),
    "may count specimens, or": ("celsius,hours,Number\n150,9,3\n150,8,1\n180,2,1", TIMES, True),
    '"Impact strength", which': ("Impact strength\nhours,150 °C,180 °C\n168,9,8", ONE, True),
    "no column holds": ("hours,celsius,Mean,SD\n552,180,61.2,1.4", specimens.DESTRUCTIVE, True),
    "each hold a table": (workbook(**{n: [["Rm"], [1], [2]] for n in ("a b", "c")}), ONE, True),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_refusal_suggests_only_what_gets_the_file_in(message):
    content, wanted, has_way_in = REFUSED[message]
    with pytest.raises(InputError, match=re.escape(message)) as refusal:
        read(content, wanted)
    said = str(refusal.value)
    assert ("--" in said) == bool(suggestions(said)) == has_way_in
    for options in suggestions(said):
        assert read(content, wanted, options).records


def test_times_to_end_point_are_pointed_to_their_method(cli):
    file = SAMPLES / "kilohours.csv"
    assert cli.refused("ti", file).endswith("use --method fixed-temperature\n")
    assert "--method" not in cli.refused("ti", cli.write("a.csv", "hours,celsius\n1,x"))


def test_both_values_and_failures_can_be_settled_either_way(cli):
    lines = rows("{n}00,150,{v},1") + rows("{n}0,180,{v},1")
    file = cli.write("a.csv", "hours,celsius,value,failed\n" + lines)
    command = ("ti", file, "--method", "fixed-temperature", "--end-point", "60")
    choices = suggestions(cli.refused(*command))
    assert len(choices) == 2
    assert all(cli(*command, *choice.split(), code=None).exit_code < 2 for choice in choices)


def test_unquoted_decimal_commas_are_read_on_request():
    for message in ("as if a decimal", "had split a number", "no header to say"):
        assert values(read(REFUSED[message][0], ONE, "--decimal comma")) == FIVE


def test_an_option_overrules_a_name_but_not_a_dimension():
    with pytest.raises(InputError, match="cannot be converted"):
        read((SAMPLES / "machine-export.csv").read_text(), ONE, "--column value=B")


PIECES = ["", "Mean", "x", "s", "n", "lost", "broken", "1e300", "-0", "0", "²", "°F", "psi", '"']
PIECES += ["hours", "celsius", "count", "unit", "150 °C", "1,234", "(", "\n", ";", "A-552-180"]


def damaged(chance, text):
    parts = re.split(r"([,;\t\n])", text)
    for _ in range(chance.randint(1, 4)):
        place = chance.randrange(len(parts))
        parts[place] = chance.choice([chance.choice(PIECES), chance.choice(parts)])
    return "".join(parts)


@pytest.mark.parametrize("seed", range(3))
def test_a_damaged_file_is_read_or_refused_and_any_advice_holds(seed):
    chance = random.Random(seed)
    texts = [*SAME_FIVE.values(), *SAME_GRID.values()]
    texts += [(SAMPLES / name).read_text() for name in [*MACHINES, "count-column.csv"]]
    texts += [content for content, _, _ in REFUSED.values() if isinstance(content, str)]
    for _ in range(400):
        content = damaged(chance, chance.choice(texts))
        wanted = chance.choice([ONE, BOTH, TIMES, specimens.DESTRUCTIVE, specimens.VALUES])
        try:
            table = read(content, wanted)
        except InputError as error:
            for options in suggestions(str(error)):
                assert read(content, wanted, options).records
        else:
            assert table.records
            with suppress(InputError):
                specimens.destructive(table) if "value" in table.roles else specimens.times(table)
