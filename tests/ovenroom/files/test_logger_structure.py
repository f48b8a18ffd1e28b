"""A logger's columns and rows are judged by their numbers, so many titles here are invented."""

import pytest

from ovenroom.errors import InputError
from tests.ovenroom.files.test_results import workbook
from tests.support.bench import polled_room
from tests.support.logs import NOW, follow_advice, opened, read

PROBE = [173.8, 174.0, 174.2] * 4
SET = [180.0] * 12
O1 = "--chamber o1"


def log(head, *columns, day="2026-07-14"):
    rows = enumerate(zip(*columns, strict=True))
    lines = [f"{day} 10:{n:02}:00,{','.join(map(str, row))}" for n, row in rows]
    return "\n".join([head, *lines, ""])


def temperatures(readings):
    return [celsius for _, _, celsius in readings]


def said(folder, content):
    file = opened(folder, content, O1)
    list(file.entries(NOW))
    return " ".join(file.notes), " ".join(file.warnings)


@pytest.mark.parametrize("steady", [SET, [182.5] * 12, [170] * 6 + [180] * 6])
@pytest.mark.parametrize("title", ["Quux", "Quux (°C)"])
def test_a_steady_column_is_neither_chosen_nor_suggested(tmp_path, steady, title):
    ways = follow_advice(tmp_path, log(f"Time,Zork (°C),{title}", steady, PROBE), O1)
    assert [temperatures(way) for way in ways] == [PROBE]


def test_a_lone_steady_column_gets_a_warning(tmp_path):
    power = [41.5, 43.0, 39.2] * 4
    assert "no setpoint" in said(tmp_path, log("Time,Zork (°C),Quux", SET, power))[1]
    assert said(tmp_path, log("Time,Zork (°C)", PROBE))[1] == ""


def test_the_example_is_not_at_the_temperature_of_the_room(tmp_path):
    content = log("Time,Zork (°C),Quux (°C)", [23.1, 23.2] * 6, PROBE)
    assert [temperatures(way) for way in follow_advice(tmp_path, content, O1)] == [PROBE]


def test_years_of_two_digits(tmp_path):
    ways = follow_advice(tmp_path, log("Time,Temp", PROBE, day="26/07/14"), O1)
    assert [way[0][1][:10] for way in ways] == ["2014-07-26", "2026-07-14"]
    for day in ("14/07/26", "07/14/26", "14.07.26"):
        content = log("Time,Temp", PROBE, day=day)
        assert read(tmp_path, content)[0][1][:10] == "2026-07-14"
        assert said(tmp_path, content)[1] == ""
    assert "26 July 2025" in said(tmp_path, log("Time,Temp", PROBE, day="25/07/26"))[1]


@pytest.mark.parametrize(
    ("title", "good", "bad", "value", "wanted"),
    [
        ("Quality", "Good", "Bad_CommFailure", 174.0, None),
        ("Quality", 192, 24, 174.0, None),
        ("Zork", "frob", "Sensor break", 174.0, None),
        ("Zork", "frob", "quux", 0.0, None),
        ("Status", 0, 7, 0.0, None),
        ("Status", "OK", "High", 199.0, 199.0),
        ("Door", "closed", "open", 150.0, 150.0),
        ("Heater status", "OK", "Fault", 150.0, 150.0),
    ],
)
def test_statuses(tmp_path, title, good, bad, value, wanted):
    content = log(f"Time,Temp,{title}", [*PROBE, value, value], [good] * 12 + [bad] * 2)
    assert temperatures(read(tmp_path, content)) == [*PROBE, wanted, wanted]


def test_a_status_is_of_its_own_probe(tmp_path):
    content = log("Time,o1,Status,o2,Status", PROBE, ["OK"] * 12, PROBE, ["Bad"] * 12)
    assert temperatures(read(tmp_path, content, "")) == [x for v in PROBE for x in (v, None)]


def test_a_reading_that_stands_still_under_an_unknown_status(tmp_path):
    content = log("Time,Temp,Zork", PROBE + [174.0] * 3, ["frob"] * 12 + ["quux"] * 3)
    assert 'stands still in the 3 rows with "quux"' in said(tmp_path, content)[1]


@pytest.mark.parametrize(
    ("title", "written", "celsius"),
    [
        ("Temp (0.1 °C)", 1802, 180.2),
        ("Temp [°C x10]", 1802, 180.2),
        ("Temp (1/100 °C)", 18025, 180.25),
        ("Temp (0.1 °F)", 3560, 180),
        ("Temp (0.1 °C)", 180.2, 180.2),
        ("Temp (±0.1 °C)", 180, 180),
        ("Temp Pt100 Box 10", 180, 180),
        ("Thermocouple (K)", 180.2, 180.2),
        ("Temp (K)", 453.15, 180),
        ("Thermocouple (kelvin)", 453.15, 180),
    ],
)
def test_scales_and_kelvin(tmp_path, title, written, celsius):
    sheet = workbook(Log=[["Time", title], ["2026-07-14 10:00", written]])
    for content in (log(f"Time,{title}", [written]), sheet):
        assert temperatures(read(tmp_path, content)) == [celsius]


@pytest.mark.parametrize(("title", "written"), [("Thermocouple (K)", 300), ("Zork (K)", 200)])
def test_units_settles_a_doubtful_k(tmp_path, title, written):
    ways = follow_advice(tmp_path, log(f"Time,{title}", [written]), O1)
    assert [temperatures(way)[0] for way in ways] == pytest.approx([written, written - 273.15])


@pytest.mark.parametrize("tail", [",174.0,Quux\n,174.2,Frob", "\n,174.0", ",174.0,Average"])
def test_closing_rows(tmp_path, tail):
    content = log("Time,Temp", PROBE) + tail
    assert temperatures(read(tmp_path, content)) == PROBE
    assert "174.0" in said(tmp_path, content)[0]


def test_a_row_without_a_time_among_the_readings_is_refused(tmp_path):
    with pytest.raises(InputError, match="row 14: its date or time is missing"):
        read(tmp_path, log("Time,Temp", PROBE) + ",174\n2026-07-14 11:00:00,174")


@pytest.mark.parametrize(
    "content",
    [
        "Timestamp (s since 1904),Temp\n3866868000.000,180",
        "Timestamp,Temp\n3866868000,180",
        "Export: 2026-07-20 16:00\nLogging began: 2026-07-14 12:00\nTime (s),Temp\n0,180\n9,180",
        "Export date: 2026-07-20 16:00\nQuux: 2026-07-14 12:00\nTime (s),Temp\n0,180\n9,180",
        "Time zone: (UTC-05:00) Eastern Time (US & Canada)\nTime,Temp\n2026-07-14 06:00,180",
        "Time zone: Pacific Standard Time\nTime,Temp\n2026-07-14 03:00,180",
        "Zone: (UTC+01:00) Amsterdam, Berlin\nTime,Temp\n2026-07-14 12:00,180",
        "Time zone: GMT Standard Time\nTime,Temp\n2026-07-14 11:00,180",
        "Time zone: (UTC+09:00) Osaka, Sapporo, Tokyo\nTime,Temp\n2026-07-14 19:00,180",
    ],
)
def test_ways_to_give_noon(tmp_path, content):
    assert [way[0][1] for way in follow_advice(tmp_path, content, O1)] == ["2026-07-14 12:00:00"]


def test_an_import_tells_of_faults_and_of_an_old_log(cli):
    cli.write("ovenroom.toml", polled_room({"a": "celsius = 180"}))
    file = cli.write("log.csv", log("Time,a", [180, "OPEN", 181, 179], day="2014-07-26"))
    warnings = " ".join(cli.json("readings", "import", file)["warnings"])
    assert "faults in 1 of 4 readings (25 %)" in warnings
    assert "over 5 years before" in warnings
