"""What a file says of its values, wherever it says it, is used or asked about."""

from dataclasses import replace

import pytest
from pytest import approx

from ovenroom.files.results import specimens
from ovenroom.files.results.quantities import Quantity
from tests.ovenroom.files.test_result_layouts import (
    ELONGATION,
    FIVE,
    ONE,
    STRENGTH,
    placed,
    read,
    rows,
    suggestions,
    values,
)
from tests.ovenroom.files.test_result_structure import refusal

CHARPY = Quantity("Charpy notched impact strength", "kJ/m²")
TI = specimens.DESTRUCTIVE


def of(quantity):
    return replace(ONE, quantities=(quantity,))


def titled(title, above="", below=""):
    return f'{above}\nNo,"{title}"\n{rows("{n},{v}")}{below}'


@pytest.mark.parametrize("title", ["Analyte", "Test", "Zork"])
def test_a_column_of_properties_under_any_title(title):
    head = f"Sample,{title},Result,Units\n"
    others = ["Tensile modulus,300{n}", "Tensile strength at break,5{n}"]
    lines = "\n".join(f"{{n}},{one},MPa" for one in ["Zugfestigkeit,{v}", *others])
    assert values(read(head + rows(lines))) == FIVE
    assert "Flexural strength" in refusal(head + rows("{n},Flexural strength,{v},MPa"))


def test_a_column_of_tests():
    head = "No,Test type,Max stress (MPa)\n"
    assert "another test" in refusal(head + rows("{n},Flexure,{v}"))
    assert values(read(head + rows("{n},Tension,{v}\n{n},ISO 178,9{n}"))) == FIVE
    assert values(read("No,Test,Result (%)\n" + rows("{n},Tensile,{v}"), of(ELONGATION))) == FIVE
    assert values(read("No,Failure mode,Result\n" + rows("{n},shear,{v}"))) == FIVE


@pytest.mark.parametrize(
    ("quantity", "title", "above"),
    [
        (CHARPY, "Izod impact strength", ""),
        (CHARPY, "Charpy, unnotched (kJ/m2)", ""),
        (CHARPY, "acU", ""),
        (CHARPY, "Impact strength", "Standard: ASTM D256"),
        (CHARPY, "Charpy impact strength", "Norm: ISO 179-1/1eU"),
        (STRENGTH, "σM (MPa)", "Druckversuch"),
        (ELONGATION, "Strain at break (%)", "Method: ISO 178"),
        (Quantity("Retention of elongation", "%"), "Elongation (%)", ""),
    ],
)
def test_another_variant_of_the_test_is_asked_about(quantity, title, above):
    assert "another" in refusal(titled(title, above), of(quantity))


@pytest.mark.parametrize(
    ("quantity", "title", "above"),
    [
        (CHARPY, "Impact strength", "ISO 179/1eA"),
        (CHARPY, "Kerbschlagzähigkeit", "Charpy and Izod pendulum"),
        (STRENGTH, "Retained tensile strength (MPa)", ""),
        (STRENGTH, "Tensile strength (ISO 527)", ""),
        (STRENGTH, "Tensile strength (dry)", "Modulus in GPa"),
        (STRENGTH, "Tensile strength at break", ""),
        (ELONGATION, "Strain at Break (Automatic load drop) (%)", ""),
        (Quantity("Tensile strength", "%"), "Tensile strength retention (%)", ""),
        (Quantity("Mass loss", "%"), "Weight change (%)", ""),
    ],
)
def test_the_same_property_needs_no_option(quantity, title, above):
    table = read(titled(title, above), of(quantity))
    assert (values(table), table.warnings) == (FIVE, [])


@pytest.mark.parametrize(
    ("title", "below"),
    [
        ("Change in elongation at break (%)", ""),
        ("Elongation at break (% of initial)", ""),
        ("Änderung der Bruchdehnung", ""),
        ("Δ Elongation", ""),
        ("Retention (%)", ""),
        ("Elongation at break", "All values in % of the original"),
    ],
)
def test_a_derived_figure_is_not_the_property(title, below):
    said = refusal(titled(title, below=below), of(ELONGATION))
    assert "a retention, a change or the like" in said
    assert not suggestions(said)


def test_strengths_at_yield_and_at_break_are_asked_about():
    content = "No,Strength at yield,Tensile strength at break\n" + rows("{n},{v},5{n}")
    found = [values(read(content, options=way))[0] for way in suggestions(refusal(content))]
    assert sorted(found) == [51, 61.2]


@pytest.mark.parametrize(
    ("title", "below", "factor"),  # The factors of NIST SP 811, appendix B.
    [
        ("Прочность при растяжении, кгс/см²", "", 0.0980665),
        ("拉伸强度（兆帕）", "", 1),
        ("Tensile strength (psi x 1000)", "", 6.894757),
        ("TensileStrengthKsi", "", 6.894757),
        ("Tensile strength lbs per sq. in", "", 0.006894757),
        ("Tensile strength", "All values in ksi", 6.894757),
        ("Tensile strength", "# Units: psi x 1000", 6.894757),
        ("Tensile strength", "Note,values in ksi", 6.894757),
        ("Tensile strength", "Strength in ksi, modulus in GPa", 6.894757),
        ("Tensile strength", "Statistics\nMean,60.56\nAll values in ksi", 6.894757),
    ],
)
def test_a_unit_is_converted_wherever_it_stands(title, below, factor):
    assert values(read(titled(title, below=below))) == approx([factor * v for v in FIVE])


@pytest.mark.parametrize(
    ("title", "below"),
    [
        ("Tensile strength (tonf/in2)", ""),
        ("Tensile strength (N/15mm)", ""),
        ("Tensile strength (MPa x 10)", ""),
        ("Tensile strength x100 (psi)", ""),
        ("Нагрузка, кгс", ""),
        ("Tensile strength", "All values in N/15mm"),
    ],
)
def test_no_option_is_suggested_that_would_take_another_unit_as_it_stands(title, below):
    assert not suggestions(refusal(titled(title, below=below)))


def test_what_is_not_understood_is_asked_about_or_warned_of():
    assert "only if it means MPa" in refusal(titled("Tensile strength (ksc)"))
    assert "not understood" in read(titled("Tensile strength (zork quux)")).warnings[0]
    assert "says ksi" in read(titled("Rm (MPa)", below="All values in ksi")).warnings[0]
    two_columns = "Foo (t/sqft),Bar\n" + rows("{v},{v}1")
    assert suggestions(refusal(two_columns)) == ["--column value=B"]


@pytest.mark.parametrize("mark", [";", ","])
def test_scales_below_the_table(mark):
    content = f"Time,Temp,value\n23,356,61\nTimes in days{mark} temperatures in °F"
    assert placed(read(content, TI)) == [[552, 180, 61]]


@pytest.mark.parametrize("remark", ["slipped in grips - do not use", "Riss; nicht werten"])
def test_a_remark_can_reject_its_row(remark):
    content = f"hours,celsius,value,Comment\n552,180,40,{remark}\n" + rows(",,{v},")
    table = read(content)
    assert placed(table) == [[552, 180, v] for v in FIVE]
    assert remark in table.warnings[0]


@pytest.mark.parametrize("title", ["Comment", "Zork"])
@pytest.mark.parametrize("remark", ["luiskahti", "<", "do not use for modulus", "not excluded"])
def test_any_other_remark_is_quoted(title, remark):
    table = read(f"No,Rm,{title}\n" + rows("{n},{v},") + f"6,58,{remark}\n7,63,ok")
    assert values(table) == [*FIVE, 58, 63]
    assert f'Kept 1 row with a remark in column C "{title}": row 7 "{remark}"' in table.warnings[0]


def test_suggestions_keep_to_what_the_titles_say():
    lines = rows("2{n},180,180.4,{v}")
    content = "Zork,Quux,Actual temperature,Value\n" + lines
    [way] = suggestions(refusal(content, TI))
    assert values(read(content, TI, way)) == FIVE
    odd = "Aika (vrk),Quux,Value\n" + rows("2{n},180,{v}")
    assert any("days=A" in way for way in suggestions(refusal(odd, TI)))
    assert suggestions(refusal("Time (24 h),Temp,Value\n1,180,6", TI)) == ["--column days=A"]
    assert not suggestions(refusal("Time (x100 h),Temp,Value\n1,180,6", TI))
    assert "cannot be used" in refusal("Time, vrk;Temp;Value\n1;180;6", TI)
    assert placed(read("老化时间(天),温度(℃),强度\n23,180,61", TI)) == [[552, 180, 61]]


def test_a_deviation_is_never_suggested_as_the_value():
    content = "hours,celsius,Mean strength,SD,n\n552,180,61.2,1.4,5"
    assert not suggestions(refusal(content))
    assert all("value=C" in way for way in suggestions(refusal(content, TI)))


GRID = [[168, 150, 96], [336, 150, 92], [168, 180, 80], [336, 180, 64]]
OVENS = "{}\nhours,value\n168,96\n336,92\n\n{}\nhours,value\n168,80\n336,64"


@pytest.mark.parametrize(
    "content",
    [
        OVENS.format("Oven 1: 150 °C", "Oven 2: 180 °C"),
        OVENS.format("Report 7\nTemperature (°F),302", "Temperature (°F),356"),
        "hours,value\n150 °C\n168,96\n336,92\n180 °C\n168,80\n336,64",
        "1 week\ncelsius,value\n150,96\n180,80\n2 weeks\ncelsius,value\n150,92\n180,64",
        "".join(f"{h} h at {c} °C\nNo,Strength\n1,{v}\n" for h, c, v in GRID),
    ],
)
def test_blocks_under_headings(content):
    assert sorted(placed(read(content, TI))) == sorted(GRID)


@pytest.mark.parametrize(
    "content",
    [
        OVENS.format("PA66 150 °C", "PA6 180 °C"),
        OVENS.format("Oven 150 °C", "Oven 150 °C"),
        OVENS.format("Oven 150 °C", "Oven 180 °C").replace("hours", "days", 1),
        OVENS.format("Oven 150 °C", "Oven 180 °C") + "\nHot oven\nhours,value\n168,20",
    ],
)
def test_blocks_that_differ_in_more_are_not_joined(content):
    assert "Blocks are joined only if" in refusal(content, TI)


@pytest.mark.parametrize("cell", ["Impact Ltd", "high strength PA", "Tensile bar", "Flex bar"])
def test_words_in_passing_name_no_property_or_unit(cell):
    content = "No,Result,Description\n" + rows("{n},{v}," + cell) + "Signed: J. Pa"
    assert values(read(content)) == FIVE


def test_a_note_holds_above_the_statistics_but_not_among_the_specimens():
    assert values(read(titled("Rm", below="Values in GPa\nMean,60.56")))[0] == 61200
    for line in ("Values in GPa", "Unaged", "1008 h at 170 °C"):
        assert "only some of the rows" in refusal(titled("Rm", below=f"{line}\n6,63"))


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("Acme Impact & Fatigue Testing Ltd", ""),
        ("", "\nFlexural results are reported separately"),
        ("", "\nEnd point: 50 % of the initial value"),
        ("", "\nApproved by,Head of laboratory\nDate,2026-11-27"),
    ],
)
def test_letterheads_and_sign_offs_say_nothing_of_the_values(above, below):
    assert values(read(titled("Value", above, below))) == FIVE


def test_a_namesake_of_a_scale_is_no_unit():
    table = read("Works at 12 Kelvin Road\nhours,temperature,value\n552,180,61\n552,180,63\n", TI)
    assert [record.numbers["celsius"] for record in table.records] == [180, 180]
