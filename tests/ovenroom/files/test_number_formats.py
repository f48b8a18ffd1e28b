"""A workbook's cell is read as it is shown, with all its digits."""

import io
import zipfile
from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from ovenroom.files.results import specimens
from ovenroom.files.sheets.formats import by_code
from ovenroom.files.sheets.grid import grids
from tests.ovenroom.files.test_result_layouts import BOTH, placed, read, values
from tests.ovenroom.files.test_result_structure import refusal


def formatted(titles, codes, *rows):
    book = openpyxl.Workbook()
    book.active.append([])
    book.active.append(titles)
    for number, row in enumerate(rows, 3):
        for column, (value, code) in enumerate(zip(row, codes, strict=True), 1):
            book.active.cell(number, column, value).number_format = code
    book.save(data := io.BytesIO())
    return data.getvalue()


@pytest.mark.parametrize(
    ("number", "code", "shown"),
    [
        (0.80625, "0%", "80.6250 %"),
        (81.2, '0.0"%"', "81.2 %"),
        (81.2, r"0.0\%", "81.2 %"),
        (356.25, r"0\ \°\F", "356.25 °F"),
        (-4, '0 "°F";[Red]-0 "°F"', "-4 °F"),
        (23, 'General" days"', "23 days"),
        (2500, '[>=1000]0.0," kN";0" N"', "2.5 kN"),
        (900, '[>=1000]0.0," kN";0" N"', "900 N"),
        (180, '"T = "0" °C"', "180 °C"),
        (9900, '">"0', ">9900 "),
        (180, '0"°"', 180),
        (1234.5, "0.00E+00", 1234.5),
        (-12.5, "#,##0.00_);[Red](#,##0.00)", -12.5),
        (0, '_-* #,##0.00_-;-* #,##0.00_-;_-* "-"??_-;_-@_-', 0),
    ],
)
def test_what_a_format_shows(number, code, shown):
    assert by_code(number, code) == shown


def test_values_are_converted_from_the_unit_of_their_format():
    titles = ["Tensile strength", "Elongation at break"]
    table = read(formatted(titles, ['0.0" ksi"', "0%"], [10, 0.812], [1.234, 1.5]), BOTH)
    assert values(table, titles[0]) == approx([68.94757, 8.508130])
    assert values(table, titles[1]) == [81.2, 150]


def test_times_and_temperatures_are_too():
    book = formatted(["Time", "Temp", "Value"], ['0" days"', '0"°F"', "0.0"], [23, 356, 61.25])
    assert placed(read(book, specimens.DESTRUCTIVE)) == [[552, 180, 61.25]]


def test_a_format_settles_no_typed_decimal_mark():
    book = formatted(["Time", "Temp", "Value"], ['0.0" d"', "0", "@"], [1.5, 180, "1,234"])
    assert "is ambiguous" in refusal(book)


def test_a_bare_time_among_days_is_not_taken_as_hours():
    assert "has no unit" in refusal("Time,celsius,value\n7 d,180,61\n14,180,55")


def test_an_open_document():
    def cell(kind, value, text, more=""):
        start = f'<table:table-cell office:value-type="{kind}" office:value="{value}" {more}>'
        return f"{start}<text:p>{text}</text:p></table:table-cell>"

    cells = cell("float", 356.25, "356,3 °F", 'table:number-columns-repeated="2"')
    cells += cell("percentage", 0.812, "81%") + cell("float", 1234.5, "1.234,50")
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="A"><table:table-row>{cells}</table:table-row></table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    [grid] = grids(data.getvalue(), Path("f"), None, None)
    assert grid.rows[0].cells == ("356.25 °F", "356.25 °F", "81.2 %", 1234.5)


@pytest.mark.parametrize("title", ["Time", "Time (h)", "Time (hh:mm:ss)"])
@pytest.mark.parametrize("long", ["552:30:00", "552:30", "23d 00:30:00", "23.00:30:00"])
def test_durations(title, long):
    table = read(f"{title},celsius,value\n12:00:00,180,70\n{long},180,61", specimens.DESTRUCTIVE)
    assert placed(table) == [[12, 180, 70], [552.5, 180, 61]]


def test_a_workbooks_durations_but_no_times_of_day():
    book = formatted(["Time", "Temp", "Value"], ["[h]:mm", "0", "0"], [timedelta(23), 180, 61])
    assert placed(read(book, specimens.DESTRUCTIVE)) == [[552, 180, 61]]
    assert "not a number" in refusal("Time,Temp,Value\n10:30:00,180,61", specimens.DESTRUCTIVE)
