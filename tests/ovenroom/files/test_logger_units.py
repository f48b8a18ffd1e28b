"""However a logger writes its unit, Fahrenheit is never stored as Celsius."""

import pytest

from ovenroom.errors import InputError
from tests.ovenroom.files.logger_layouts import WANTED, log
from tests.support.logs import follow_advice, opened, read

ROW = "2026-07-14 {t}"
O1 = "--chamber o1"
FAHRENHEIT = """\
Temp, (*F)|Temp, ?F (LGR S/N: 1)|tempf|TEMPF|temp1f|tmpf|Temp (oF)|T1 oF|Temp 'F|T ^F|T1 [0F]
Temp...F|Temp - F|T (&deg;F)|温度(゜F)|温度(华氏度)|온도(화씨)|Температура по Фаренгейту
T Farenheit"""


@pytest.mark.parametrize("title", FAHRENHEIT.replace("\n", "|").split("|"))
def test_titles_in_fahrenheit(tmp_path, title):
    assert read(tmp_path, log(f"Time\t{title}", f"{ROW}\t{{f}}")) == WANTED


@pytest.mark.parametrize(
    ("head", "encoding"),
    [
        ("日時,温度(゜F)", "cp932"),
        ("时间,温度(°F)", "gbk"),
        ("時間,溫度℉", "big5"),
        ("温度单位,华氏度\n时间,温度", "gbk"),
        ("温度单位,华氏度\n时间,温度", "utf-8"),
        ("Unit,^F\nTime,T1", "ascii"),
    ],
)
def test_fahrenheit_in_any_code_page(tmp_path, head, encoding):
    assert read(tmp_path, log(head, f"{ROW},{{f}}").encode(encoding)) == WANTED


@pytest.mark.parametrize("cell", ["{f} °F", "{f}*F", "{f} oF", "{f} deg F", "{f}℉"])
def test_a_unit_in_each_cell(tmp_path, cell):
    content = log("Time,Temp", f"{ROW},{cell}")
    assert read(tmp_path, content) == WANTED
    assert "in °F" in opened(tmp_path, content, O1).notes[1]


def test_a_column_of_units_may_name_the_channel(tmp_path):
    one = log("Time,Value,Unit", f"{ROW},{{f}},T1 KTemp F")
    assert read(tmp_path, one) == WANTED
    two = log("Time,Value,Unit", f"{ROW},{{f}},T1 KTemp F\n{ROW},70,T2 KTemp F")
    assert follow_advice(tmp_path, two, O1) == [WANTED]


@pytest.mark.parametrize(
    "head",
    [
        "Time,Temp of oven",
        "Time,Probe 'C'",
        "Time,Temp (*C)",
        "Time,tempc",
        "Time,Temp (R)",
        "Unit: Oven 3\nTime,Temp",
        "Scale: Auto\nTime,Temp",
        "Temperature scale: ITS-90\nTime,Temp",
        "Class*F\nTime,Temp",
        "Units: Metric\nTime,Temp",
    ],
)
def test_what_is_not_fahrenheit(tmp_path, head):
    assert read(tmp_path, log(head, f"{ROW},{{c}}")) == WANTED


def test_a_letter_in_a_series_is_a_name(tmp_path):
    assert read(tmp_path, log("Time,Probe E,Probe F", f"{ROW},9,{{c}}"), "--column o1=C") == WANTED


@pytest.mark.parametrize(
    "content",
    [
        log("Time,Probe F", f"{ROW},{{f}}"),
        log("Time,Temp (?)", f"{ROW},{{f}}"),
        log("Time,TF", f"{ROW},{{f}}"),
        log("Units: Imperial\nTime,Temp", f"{ROW},{{f}}"),
        log("Temperature unit: 1\nTime,Temp", f"{ROW},{{f}}"),
        log("Time,Temp,Unit", f"{ROW},{{f}},Fahr"),
        log("Time,Temp", f"{ROW},{{f}}", "Upper limit 400 °F"),
    ],
)
def test_what_may_be_a_unit_is_asked_about(tmp_path, content):
    with pytest.raises(InputError, match="--units F"):
        read(tmp_path, content)
    assert WANTED in follow_advice(tmp_path, content, O1)


def test_rankine_but_not_reaumur(tmp_path):
    assert read(tmp_path, "Time,Temp (°R)\n2026-07-14 11:30,815.67") == WANTED[:1]
    with pytest.raises(InputError, match="too low for Rankine"):
        read(tmp_path, "Time,Temp (°R)\n2026-07-14 11:30,144")


@pytest.mark.parametrize(
    ("row", "note"),
    [
        ("{utc},{f}", "All temperatures in °F. Times are UTC."),
        ("{t},{k}", "Unit,K"),
        ("{utc},{c}", "\nTime zone: UTC"),
        ("{t},{f}", ",Alle Werte in Grad Fahrenheit"),
    ],
)
def test_a_note_below_the_table_leads_to_the_right_options(tmp_path, row, note):
    ways = follow_advice(tmp_path, log("Time,Temp", f"2026-07-14 {row}", note), O1)
    assert ways == [WANTED] * len(ways)


def test_a_note_that_agrees_asks_nothing(tmp_path):
    note = "All temperatures in °C. Times are CEST.\nPrinted 2026-07-15 10:00 UTC"
    assert read(tmp_path, log("Time,Temp", f"{ROW},{{c}}", note)) == WANTED


def test_a_note_that_contradicts_the_header(tmp_path):
    content = log("Time,Temp (°C)", f"{ROW},{{c}}", "All temperatures in °F")
    with pytest.raises(InputError, match="correct the header"):
        read(tmp_path, content)
    assert follow_advice(tmp_path, content, O1) == [WANTED]


def test_a_note_among_the_readings_may_begin_another_table(tmp_path):
    content = log("Time,Temp", f"{ROW},{{c}}", "Display changed to °F\n2026-07-14 13:00:00,356")
    with pytest.raises(InputError, match="save each table"):
        read(tmp_path, content)


@pytest.mark.parametrize(
    "line",
    [
        "Operator: Kelvin",
        "Fahrenheitstraße 1 Bremen",
        "Acme; 12 Kelvin Road",
        "Probe: Pt100 with 4-wire Kelvin connection",
        "Logged for Kelvin Wong",
        "Ask J. Rankine",
    ],
)
def test_a_namesake_of_a_scale_is_no_unit(tmp_path, line):
    assert read(tmp_path, log(f"{line}\nTime,Temperature", f"{ROW},{{c}}")) == WANTED


@pytest.mark.parametrize("line", ["Operator units: Fahrenheit", "Logged by Ed in Fahrenheit"])
def test_a_unit_beside_a_name_still_counts(tmp_path, line):
    assert read(tmp_path, log(f"{line}\nTime,Temperature", f"{ROW},{{f}}")) == WANTED


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("Temperature (°C),Operator", "{c},Kelvin"),
        ("Oven Delta (°C),Room (°C)", "{c},22.5"),
    ],
)
def test_names_in_columns_change_nothing(tmp_path, titles, cells):
    assert read(tmp_path, log(f"Time,{titles}", f"{ROW},{cells}")) == WANTED


def test_the_quality_of_a_radio_link_marks_no_fault(tmp_path):
    head, *rows = log("Time,Temperature (°C),Link quality", f"{ROW},{{c}}").splitlines()
    rows = [f"{row},{170 if place % 2 else 192}" for place, row in enumerate(rows)]
    assert read(tmp_path, "\n".join([head, *rows])) == WANTED
