"""Results tables and loggers' files are split into the same cells."""

import csv
import io
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ovenroom.files.loggers.rows import TextRows
from ovenroom.files.sheets.grid import grids
from ovenroom.files.sheets.splitter import SplitError, Splitter, splitters_for


def as_results(path, delimiter):
    views = grids(path.read_bytes(), path, None, None)
    return next(grid for grid in views if grid.delimiter == delimiter)


def as_log(path, delimiter):
    splitter = next(one for one in splitters_for(path.read_text()) if one.delimiter == delimiter)
    return [(n, [cell.strip() for cell in cells]) for n, cells in TextRows(path, "utf-8", splitter)]


def both(path, text, delimiter):
    """The numbered rows, on which the two readers must agree."""
    path.write_bytes(text.encode())
    grid = as_results(path, delimiter)
    rows = as_log(path, delimiter)
    assert grid.damage is None
    assert [(row.number, list(row.cells)) for row in grid.rows] == rows
    return dict(rows)


SPLITS = {
    "empty rows": (";", "a; b\r\n\r\n;;\r\n1,5;2", {1: ["a", "b"], 4: ["1,5", "2"]}),
    "empty first cell": ("\t", "a\tb\n\t2\n", {1: ["a", "b"], 2: ["", "2"]}),
    "quoted delimiter": (",", '"a, b", "say ""c"""\n', {1: ["a, b", 'say "c"']}),
    "inches": (",", '1,12" rack\n2,b\n', {1: ["1", '12" rack'], 2: ["2", "b"]}),
    "two-line cell": (",", '1,"a\nb, c"\n2,d\n', {1: ["1", "a b, c"], 3: ["2", "d"]}),
    "clock in a remark": (",", '1,"seen\nat 10:30, ok"\n', {1: ["1", "seen at 10:30, ok"]}),
    "long remark": (",", '1,"' + "a\n" * 30 + 'a"', {1: ["1", " ".join("a" * 31)]}),
    "sep line": ("!", "sep=!\na,b!c\n", {2: ["a,b", "c"]}),
    "quoted sep line": (";", '"SEP=;"\r\na;b\r\n', {2: ["a", "b"]}),
    "ragged numbers": (" ", "h c v\n 24  199 7\n", {1: ["h", "c", "v"], 2: ["24", "199", "7"]}),
    "aligned": (
        " ",
        "Time (h)  Oven  Force\n1 008     199   18 N\n2016 199 7\n4032  199  6\nSigned by QA\n",
        {
            1: ["Time (h)", "Oven", "Force"],
            2: ["1 008", "199", "18 N"],
            3: ["2016", "199", "7"],
            4: ["4032", "199", "6"],
            5: ["Signed by QA"],
        },
    ),
    "stamps under a close header": (
        " ",
        "time o1 o2\n2025-03-14 9:30 AM  180  190\n2025-03-14 13:45  181  191\n",
        {
            1: ["time", "o1", "o2"],
            2: ["2025-03-14 9:30 AM", "180", "190"],
            3: ["2025-03-14 13:45", "181", "191"],
        },
    ),
    "a reading that fills the gaps": (
        " ",
        "oven  time  temp\nn  09:30  99\nn 09:31 100\nn  09:32  99\nPrinted 10:30\n",
        {
            1: ["oven", "time", "temp"],
            2: ["n", "09:30", "99"],
            3: ["n", "09:31", "100"],
            4: ["n", "09:32", "99"],
            5: ["Printed 10:30"],
        },
    ),
    "wide gap in the title alone": (
        " ",
        "Batch  7\na b\n1 2\n3 4\n",
        {1: ["Batch", "7"], 2: ["a", "b"], 3: ["1", "2"], 4: ["3", "4"]},
    ),
}


@pytest.mark.parametrize("name", SPLITS)
def test_both_readers_find_the_same_cells(tmp_path, name):
    delimiter, text, expected = SPLITS[name]
    assert both(tmp_path / "table", text, delimiter) == expected


CELLS = st.text('ab1.,;|"', min_size=1, max_size=6)


@given(st.lists(st.lists(CELLS, min_size=1, max_size=4), max_size=5), st.sampled_from("\t;,|"))
def test_both_read_back_what_the_csv_module_writes(tmp_path_factory, rows, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    path = tmp_path_factory.getbasetemp() / "written.csv"
    assert both(path, text.getvalue(), delimiter) == dict(enumerate(rows, 1))


@pytest.mark.parametrize(
    "below",
    [
        "",
        '552,199,12" rack',
        '1741941000,180,12" rack',
        '2025-03-14 09:30,OPEN,12" rack',
        'o1,09:30,180,12" rack',
        "text\n" * 300 + '"',
    ],
    ids=["nothing", "result", "serial time", "fault", "clock", "endless text"],
)
def test_a_stray_quotation_mark_swallows_no_row(tmp_path, below):
    path = tmp_path / "table"
    path.write_text(f'a,b\n1,"broke\n{below}\n')
    assert as_results(path, ",").damage.startswith("row 2: a quotation mark is not closed")
    with pytest.raises(SplitError, match="line 2 has a quotation mark that is not closed"):
        as_log(path, ",")


def test_a_log_is_not_held_in_memory(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text(f"2025-03-14 09:30:00,180.5,{'x' * 200}\n" * 25_000)
    tracemalloc.start()
    try:
        count = sum(1 for _ in TextRows(path, "utf-8", Splitter(",")))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert count == 25_000
    assert peak < path.stat().st_size / 4


def test_a_stamp_that_is_split_shifts_no_oven_to_another(cli):
    cli.write("ovenroom.toml", "[[ovens]]\nname = 'o1'\n[[ovens]]\nname = 'o2'")
    rows = [f"2025-03-14 09:{minute} 180 190" for minute in (30, 31, 32)]
    cli("readings", "import", cli.write("log.txt", "\n".join(["time o1 o2", *rows])))
    stored = {tuple(row.split(",")[1:3]) for row in cli("readings", "export").stdout.split()[1:]}
    assert stored == {("o1", "180"), ("o2", "190")}
