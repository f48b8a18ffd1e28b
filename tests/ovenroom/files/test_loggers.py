"""Loggers' files, as they are really saved."""

import csv
import io
from datetime import datetime

import openpyxl
import pytest

from ovenroom.chambers import imports
from tests.support.data import offline_room

EXPECTED = [
    ("2025-03-14T09:30:00+01:00", "o1", "180.5"),
    ("2025-03-14T13:45:00+01:00", "o1", "181"),
]


@pytest.fixture
def take(cli):
    cli.write("ovenroom.toml", offline_room(3))

    def take(content, *options, name="log.csv"):
        cli("readings", "import", cli.write(name, content), *options)
        return stored(cli)

    return take


def stored(cli):
    return [tuple(row[:3]) for row in csv.reader(io.StringIO(cli("readings", "export").stdout))][1:]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (
            "time,chamber,celsius\n2025-03-14T08:30:00Z,o1,180.5\n2025-03-14T13:45+01:00,O1,181\n",
            "",
        ),
        (
            "Datum;Uhrzeit;o1 [°C]\n14.03.2025;09:30:00;180,5\n14.03.25;13:45;181\n".encode(
                "cp1252"
            ),
            "",
        ),
        (
            "Time\tTemp (°F)\r\n3/14/25 9:30 AM\t356.9\n3/14/25 1:45 PM\t357.8\r\n".encode(
                "utf-16"
            ),
            "--chamber o1",
        ),
        (
            'Plot: x\n"#","Date Time, GMT+00:00","Temp, °C"\n1,14/03/25 08:30,180.5\n2,14/03/25 '
            "12:45,181\n",
            "--chamber o1",
        ),
        (
            "Started,2025-03-14 09:00\nSerial,17\n\nTime,SP,PV\n,°C,°C\n14-Mar-2025 "
            "09:30,180,180.5\nMar 14 2025 13:45,180,181\nEnd of log\n",
            "--chamber o1",
        ),
        (
            "time,chamber,celsius\n-,-,-\n2025-03-14 09:30,o1,180.5\n2025-03-14 13:45,o1,181\n"
            "End\n",
            "",
        ),
        ("sep=!\ntime!o1\n2025-03-14 09:30!180.5\n2025-03-14 13:45!181\n", ""),
        ("time  o1\n2025-03-14 09:30  180.5\n2025-03-14 13:45  181\nPrinted 14:00\n", ""),
        ("Date;Time;o1\n14.03.2025;09:30;180,5\n;13:45;181\n", ""),
        (
            "time,oven,temp\n2025-03-14 09:30,o2,9\n,o1,180.5\n2025-03-14 13:45,o2,9\n,o1,181\n",
            "--chamber o1",
        ),
        (
            'time,"o1\r\n(°C)",note\r\n2025-03-14 09:30,180.5,"door\nopen, briefly"\r\n'
            '2025-03-14 13:45,"181",12" rack',
            "",
        ),
        ("2025/03/14 13:45,454.15\n2025/03/14 09:30,453.65\n", "--chamber o1 --units K"),
        ("timestamp,a,b\n1741941000,20,180.5 °C\n1741956300,20,181°C\n", "--column o1=b"),
        (
            "Time  Oven  Temperature\n2025-03-14 09:30 CET  o1  180.5\n2025-03-14 09:30  x  20\n"
            "2025-03-14 13:45  o1  181\n",
            "--chamber o1",
        ),
        (
            "time,o1\n2025-03-14 08:30,180.5\n2025-03-14 10:00,\ntime,o1\n2025-03-14 12:45,181\n",
            "--timezone UTC",
        ),
    ],
)
def test_spellings(take, content, options):
    assert take(content, *options.split()) == EXPECTED


def test_a_workbook(take):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Time", "o1"])
    for time, _, celsius in EXPECTED:
        book.active.append([datetime.fromisoformat(time[:19]), float(celsius)])
    book.save(data)
    assert take(data.getvalue(), name="log.xlsx") == EXPECTED


@pytest.mark.parametrize("way", [1, -1])
def test_the_hour_that_comes_twice(take, way):
    clock = ["01:00", "01:30", "02:00", "02:30", "02:00", "02:30", "03:00", "03:30"]
    rows = [f"2025-10-26 {time},{100 + n},{200 + n}\n" for n, time in enumerate(clock)]
    found = [row for row in take("time,o0,o2\n" + "".join(rows[::way])) if row[1] == "o2"]
    assert [celsius for _, _, celsius in found] == [str(200 + n) for n in range(8)]
    assert [time[-5:] for time, _, _ in found] == ["02:00"] * 4 + ["01:00"] * 4


def test_fault_codes_are_no_temperature(cli, take):
    faults = "time,o1\n2025-03-14 09:30,OPEN\n2025-03-14 09:31,9999\n2025-03-14 09:32,NaN\n"
    assert "no sound temperature" in cli.refused("readings", "import", cli.write("f.csv", faults))
    assert stored(cli) == []
    take(faults + "2025-03-14 09:33,180\n")
    assert cli("readings", "export").stdout.count(",o1,,sensor-fault,") == 3


GOOD = "time,o1\n2025-03-14 09:30,180\n2025-03-14 09:31,180\n2025-03-14 09:32,180\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            GOOD + "2025-03-14 09:33,18O.5\n",
            'row 5: "18O.5" in column B ("o1") is not a temperature',
        ),
        (GOOD + "2025-02-30 09:33,180\n", 'row 5: "2025-02-30 09:33" is not a date'),
        (GOOD + "2025-03-30 02:30,180\n", "row 5: 2025-03-30T02:30:00 does not exist"),
        (GOOD + "2125-03-14 09:33,180\n", "is in the future"),
        (GOOD + "2025-03-14 09:33,180,5\n", "row 5: it has more cells"),
        ("time,o1\n03/04/2025 09:30,180\n03/05/2025 09:30,180\n", "can be read in two ways"),
        ("time,T1,T2\n2025-03-14 09:30,180,20\n", "could each be a temperature"),
        ("time,temp\n2025-03-14 09:30,180\n", "say whose log it is"),
        ("time,chamber,celsius\n2025-03-14 09:30,o7,180\n", 'row 2: the room has no chamber "o7"'),
        ("hours,celsius,value\n552,180,3\n", "has a date and time"),
        (GOOD + ",181\n2025-03-14 09:34,180\n", "row 5: its date or time is missing"),
        ("date,time,o1\n2025-03-14,23:30,180\n,00:30,180\n", "row 3: its date or time is missing"),
        (GOOD.replace("31,", '31,"'), "line 3 has a quotation mark that is not closed"),
        ("", "the file is empty"),
        ("x" * 200_000, "longer than the limit"),
    ],
    ids=range(15),
)
def test_a_slip_is_named_and_nothing_is_stored(cli, take, monkeypatch, content, message):
    monkeypatch.setattr(imports, "_BATCH", 2)
    said = cli.refused("readings", "import", cli.write("log.csv", content))
    assert said.startswith("Error: log.csv: ")
    assert message in said
    assert stored(cli) == cli.json("readings", "imports") == []


def test_repeating_is_safe_and_a_wrong_import_can_be_voided(cli, take):
    once = take(GOOD)
    assert take(GOOD) == take(cli("readings", "export").stdout) == once
    done = cli(
        "readings",
        "import",
        cli.write("more.csv", GOOD.replace("31,180", "31,99") + "2025-03-14 09:33,180\n"),
    )
    assert "1 reading differed" in done.stderr
    assert stored(cli)[:-1] == once
    cli("readings", "void", 1, "--why", "wrong oven")
    assert len(stored(cli)) == 1
