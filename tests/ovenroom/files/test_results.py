"""Annex G, in tenths of its unit, saved in the ways that people save tables."""

import io
import statistics
import zipfile
from itertools import groupby

import openpyxl
import pytest
from pytest import approx

from tests.support.data import ANNEX_G

pytestmark = pytest.mark.sqlite

ROWS = [(int(hours), int(celsius), (value + 1) / 10) for hours, celsius, value in ANNEX_G]
WIDE = [(*key, *(row[2] for row in rows)) for key, rows in groupby(ROWS, lambda row: row[:2])]
HEADER = ("hours", "celsius", "value")
END_POINT = ("--end-point", 1008.1)


def text(rows, delimiter=",", number=str):
    def cell(value):
        return value if isinstance(value, str) else number(value)

    return "".join(delimiter.join(map(cell, row)) + "\n" for row in rows)


def comma(value):
    return str(value).replace(".", ",")


def mean(values):
    return round(statistics.mean(values), 1)


def spread(values):
    return round(statistics.stdev(values), 1)


def once(rows, *columns):
    """Each of these columns is written only where it changes."""
    return [
        [
            ("" if i in columns and n and rows[n - 1][: i + 1] == row[: i + 1] else c)
            for i, c in enumerate(row)
        ]
        for n, row in enumerate(rows)
    ]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(data := io.BytesIO())
    return data.getvalue()


GERMAN = text(
    [("Alterungszeit [h]", "Temperatur [°C]", "Zugfestigkeit [N/mm²]"), *ROWS], ";", comma
)
SPECIMENS = [f"Specimen {n + 1}" for n in range(10)]
GOOD = {
    "tabs": text([HEADER, *ROWS], "\t"),
    "aligned": text([("Time (h)", "Oven (°C)", "Strength"), *ROWS], "   "),
    "any order": text(
        [("Strength", "no", "tempC", "t/h"), *((v, n, c, h) for n, (h, c, v) in enumerate(ROWS))]
    ),
    "german cp1252": GERMAN.replace("\n", "\r\n").encode("cp1252"),
    "utf-16": GERMAN.encode("utf-16"),
    "utf-16 unmarked": GERMAN.encode("utf-16-be"),
    "czech cp1250": text([("Doba [h]", "Teplota [°C]", "Tažnost"), *ROWS], ";", comma).encode(
        "cp1250"
    ),
    "sep line": "sep=|\n" + text([HEADER, *ROWS], "|"),
    "thousands": text(
        [HEADER, *ROWS], ";", lambda n: f"{n:,}".translate(str.maketrans(",.", ".,"))
    ),
    "days and °F": text(
        [("Time (days)", "Temp (°F)", "value"), *((h / 24, c * 1.8 + 32, v) for h, c, v in ROWS)]
    ),
    "weeks and K": text(
        [("weeks", "T/K", "value"), *((h / 168, c + 273.15, v) for h, c, v in ROWS)]
    ),
    "units row": text(
        [("Time", "Temperature", "Force"), ("d", "°C", "N"), *((h / 24, c, v) for h, c, v in ROWS)]
    ),
    "units in cells": text([HEADER, *((f"{h} h", f"{c} °C", f"{v} N") for h, c, v in ROWS)]),
    "titles and gaps": text(
        [
            ("Ageing time and temperature",),
            (),
            HEADER,
            *ROWS[:9],
            ("", "", ""),
            HEADER,
            *ROWS[9:],
            ("Signed off",),
        ]
    ),
    "side by side": text([("hours", "celsius", *SPECIMENS), *WIDE]),
    "side by side, one title": text([("hours", "celsius", "values"), *WIDE]),
    "side by side, numbered below": text(
        [("hours", "celsius", "Specimen"), ("", "", *range(1, 11)), *WIDE]
    ),
    "side by side, with a mean": text(
        [("hours", "celsius", "Mean", *SPECIMENS), *((h, c, 1, *v) for h, c, *v in WIDE)]
    ),
    "with a row of means": text(
        [HEADER, *(r for h, c, *v in WIDE for r in [*((h, c, x) for x in v), (h, c, mean(v))])]
    ),
    "with means and deviations, written once": text(
        [HEADER, *once([(h, c, x) for h, c, *v in WIDE for x in [*v, mean(v), spread(v)]], 0, 1)]
    ),
    "with a column of means": text(
        [("hours", "celsius", "values"), *((h, c, *v, mean(v)) for h, c, *v in WIDE)]
    ),
    "time written once": text([("hours", "celsius", *SPECIMENS), *once(WIDE, 0)]),
    "both written once": text([HEADER, *once(ROWS, 0, 1)]),
    "time on its own row": text(
        [("Time", "Temperature", "Property values")]
        + [
            r
            for h, rows in groupby(WIDE, lambda r: r[0])
            for r in [(h,), *(("", *row[1:]) for row in rows)]
        ]
    ),
    "workbook": workbook(
        Notes=[["about"]], Data=[["Title"], [], ["", *HEADER], *(["", *r] for r in ROWS)]
    ),
}


@pytest.mark.parametrize("name", GOOD)
def test_the_same_result_however_it_is_saved(cli, name):
    content = GOOD[name]
    file = cli.write("data", content if isinstance(content, bytes) else content.encode())
    found = cli.json("ti", file, *END_POINT)
    assert (found["ti"], found["tc"], found["n"]) == approx((190.617, 188.539, 115), abs=5e-4)


def with_row(*row, header=HEADER, delimiter=","):
    return text([header, *ROWS[:3], row, *ROWS[3:]], delimiter)


BAD = {
    'row 5, column C "value": "18O8" is not a number': with_row(552, 199, "18O8"),
    'row 5, column C "value": "1808x" is not a number': with_row(552, 199, "1808x"),
    '"1.8.08" is not a number': with_row(552, 199, "1.8.08"),
    '"1e999" is not a number': with_row(552, 199, "1e999"),
    'row 5, column A "hours": "Late" is not': with_row("Late", "", 1808),
    '"#REF!" is not a number': with_row("#REF!", 199, 1808),
    "row 5: the temperature is missing": with_row(552, "", 1808),
    "row 5: the time is missing": with_row("", 199, 1808),
    "row 5: the time -552 is not between": with_row(-552, 199, 1808),
    "row 5 has more cells than the header": with_row(552, 199, 1808, 5),
    "row 5: a quotation mark is not closed": with_row(
        552, 199, 1808, '"broke', header=(*HEADER, "note")
    ),
    "row 1 holds data, but stands above the header": text([ROWS[0], HEADER, *ROWS]),
    '"1,881" is ambiguous': text([HEADER, *((h, c, f"{v:,.0f}") for h, c, v in ROWS)], ";"),
    "could each be the measured value": text(
        [("hours", "celsius", "Force", "Strain"), *(r + r[2:] for r in ROWS)]
    ),
    "could both be the celsius": text([(*HEADER, "Test temperature"), *((*r, 23) for r in ROWS)]),
    'the unit "shifts" cannot be used': text([("Time (shifts)", "celsius", "value"), *ROWS]),
    'the unit "100 h" cannot be used': text([("Time (100 h)", "celsius", "value"), *ROWS]),
    'mixes "GPa", "MPa"': text(
        [(*HEADER, "unit"), (*ROWS[0], "GPa"), *((*r, "MPa") for r in ROWS)]
    ),
    'holds the materials "0", "1"': text(
        [(*HEADER, "material"), *((*r, n % 2) for n, r in enumerate(ROWS))]
    ),
    "no header row names the hours and celsius": text(ROWS),
    "the file is empty": "",
    "no values below the header": text([HEADER]),
    "not a text file": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)),
    "not a readable workbook": workbook(Data=[HEADER])[:-40],
    "choose with --sheet": workbook(One=[HEADER, *ROWS], Two=[HEADER, *ROWS]),
    'row 2, column D "value": "#DIV/0!"': workbook(
        Data=[(*HEADER, "value"), (*ROWS[0], "#DIV/0!")]
    ),
    "larger than the limit of 50000 rows": text([HEADER, *[(1, 2, 3)] * 50_001]),
    "larger than the limit of 5 MB": "x" * 5_000_001,
    "more than 60 different": text([HEADER, *((552, c, 1) for c in range(61))]),
}


@pytest.mark.parametrize("message", BAD)
def test_a_slip_or_a_doubt_is_named(cli, message):
    content = BAD[message]
    file = cli.write("data.csv", content if isinstance(content, bytes) else content.encode())
    said = cli.refused("ti", file, *END_POINT)
    assert said.startswith("Error: data.csv: ")
    assert message in said


def test_workbooks_that_would_exhaust_the_memory(cli):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save("far.xlsx")
    assert "XFD1048576 lies beyond" in cli.refused("ti", "far.xlsx", *END_POINT)
    with zipfile.ZipFile("big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(51_000_000))
    assert "unpacks to over" in cli.refused("ti", "big.xlsx", *END_POINT)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (text(ROWS), "--column hours=1 --column celsius=B --column value=3"),
        (text(WIDE), "--column hours=A --column celsius=B --column value=C-L"),
        (
            text([("x", "y", "z"), *((h / 24, c, v) for h, c, v in ROWS)]),
            "--column days=x --column celsius=y",
        ),
        (BAD["could each be the measured value"], "--column value=force"),
        (BAD["could both be the celsius"], "--column ignore=D"),
        (BAD["choose with --sheet"], "--sheet Two"),
        (text([(*HEADER, "material"), (1, 2, 3, "b"), *((*r, "a") for r in ROWS)]), "--material a"),
        (text([HEADER, *((f"{h:,}", c, v) for h, c, v in ROWS)], "\t"), "--decimal point"),
    ],
    ids=lambda given: given if given[:2] == "--" else "",
)
def test_options_settle_a_doubt(cli, content, options):
    found = cli.json("ti", cli.write("data", content), *END_POINT, *options.split())
    assert (found["ti"], found["n"]) == approx((190.617, 115), abs=5e-4)


def test_it_says_how_it_read_and_what_it_passed_over(cli):
    rows = [("Batch 7",), ("Age (d)", "Temp", "Force", "Operator"), (23, 199, "n/a"), (23, 199)]
    content = text([*rows, *((h / 24, c, v, "day shift") for h, c, v in ROWS)], ";", comma)
    assert cli.json("ti", cli.write("data.csv", content), *END_POINT)["read"] == [
        'Read text split at semicolons, with decimal commas: time from column A "Age (d)" '
        '(in days); temperature from column B "Temp" (taken as °C); '
        'values from column C "Force".',
        'Not used: column D "Operator".',
        "Passed over 1 row above the header: 1.",
        "Passed over 1 row in part, where a value is marked as missing: 3.",
        "Passed over 2 rows with no value: 3, 4.",
    ]
