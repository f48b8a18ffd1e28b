"""Zones, patterns and rarer clocks. Each is judged by the time in Berlin that it must give."""

from datetime import datetime

import pytest

from ovenroom.errors import InputError
from tests.ovenroom.files.logger_layouts import WANTED, log
from tests.ovenroom.files.test_results import workbook
from tests.support.logs import follow_advice, read

O1 = "--chamber o1"
NOON = "2026-07-14 12:00:00"


def times(readings):
    return [at for _, at, _ in readings]


def at(head, clock, beside=""):
    return f"{head}\n2026-07-14 {clock},{beside}180\n"


@pytest.mark.parametrize(
    "content",
    [
        *(at(f"{title},Temp", "10:00") for title in ("dateutc", "TimestampUTC", "UTCTime")),
        at("Time (Z),Temp", "10:00"),
        at("time_pdt,Temp", "03:00"),
        at("Время (МСК),Temp", "13:00"),
        at("时间(北京时间),温度", "18:00"),
        at("时间(北京时间),温度", "18:00").encode("gbk"),
        at("日時(日本時間),温度", "19:00"),
        at("Mission Start:  Tue Jul 14 03:00:00 PDT 2026\nTime,Temp", "03:00"),
        at("Start: 2026-07-14T04:50:00-05:00\nTime,Temp", "05:00"),
        at("Start: 2026-07-14 10:00:00 UTC\nTime,Temp", "12:00"),
        at("Start: 2026-07-01T08:00:00+02:00\nTime,Temp", "12:00"),
        at("Exported: 2026-07-20T08:00:00Z\nTime,Temp", "12:00"),
        at("Calibrated: 2026-01-10 10:00 EST\nCentral oven time,Temp", "12:00"),
        at("UTC offset (min): -300\nTime,Temp", "05:00"),
        at("Time zone: Asia/Tokyo\nLocal time,Temp", "19:00"),
        at("Time,UTC Offset (min),Temp", "05:00", "-300,"),
        at("Time,GMT offset (s),Temp", "11:00", "3600,"),
        at("Time,UTC offset,Temp", "15:30", "5.5,"),
        at("Time,UTC offset,Temp", "05:00", "-0500,"),
        *(at(f"Time ({word}),Temp", "12:00") for word in ("TS", "ISO", "Local time", "Berlin")),
    ],
)
def test_zones_that_are_used(tmp_path, content):
    assert times(read(tmp_path, content)) == [NOON]


@pytest.mark.parametrize(
    "content",
    [
        at("Time (ET),Temp", "06:00"),
        at("Time (EST/EDT),Temp", "06:00"),
        at("Time (Pacific time),Temp", "03:00"),
        at("Time (London),Temp", "11:00"),
        at("Time (IST),Temp", "15:30"),
        at("Time (XYT),Temp", "12:00"),
        at("Date.Time..GMT.05.00,Temp", "05:00"),
        at("All times are Eastern\nTime,Temp", "06:00"),
        at("Mission Start:  Tue Jul 14 06:00:00 CLT 2026\nTime,Temp", "06:00"),
        at("Start: 2026-07-01T08:00:00-05:00\nTime,Temp", "05:00"),
        at("Exported: 2026-07-20T08:00:00+09:00\nTime,Temp", "19:00"),
        "Date,Time,UTC offset (min),Temp\n20260714,050000,-300,180",
        at("Time,TimezoneOffset,Temp", "12:00", "-120,"),
    ],
)
def test_zones_that_are_asked_about(tmp_path, content):
    with pytest.raises(InputError, match="time zone that is not clear"):
        read(tmp_path, content)
    assert [NOON] in map(times, follow_advice(tmp_path, content, O1))


NIGHT = ["2026-07-13 23:30:00", "2026-07-14 00:00:00", "2026-07-14 00:30:00"]


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize(
    ("title", "beside"),
    [
        ("Time zone", "CEST"),
        ("UTC offset", "+02:00"),
        ("UTC offset (min)", 120),
        ("Duration", "0:30:00"),
    ],
)
def test_midnight_beside_another_column(tmp_path, title, beside, first):
    stamps = NIGHT[first:]
    text = "\n".join([f"Time,{title},Temp", *(f"{stamp},{beside},180" for stamp in stamps)])
    rows = [[datetime.fromisoformat(stamp), beside, 180] for stamp in stamps]
    for content in (text, workbook(Log=[["Time", title, "Temp"], *rows])):
        assert times(read(tmp_path, content)) == stamps


def test_each_row_has_its_offset_or_that_of_the_row_above(tmp_path):
    rows = zip(
        ("04:00", "04:30", "05:00", "06:30", "07:00"), (-300, -300, -300, -240, ""), strict=True
    )
    content = "Time,UTC offset (min),Temp\n" + "".join(f"2026-07-14 {t},{z},180\n" for t, z in rows)
    clocks = [stamp[11:16] for stamp in times(read(tmp_path, content))]
    assert clocks == ["11:00", "11:30", "12:00", "12:30", "13:00"]


def test_a_date_alone_is_midnight_only_at_the_usual_pace(tmp_path):
    content = "Time,Temp\n2026-07-13 23:00:00,180\n2026-07-13 23:30:00,180\n2026-07-14,180\n"
    assert times(read(tmp_path, content))[-1] == NIGHT[1]
    with pytest.raises(InputError, match="row 4"):
        read(tmp_path, content.replace(" 23:", " 11:"))


@pytest.mark.parametrize(
    ("title", "clocks"),
    [
        ("Time", ("030000", "093000", "120000")),
        ("Time", ("30000", "93000", "120000")),
        ("Time", ("0300", "0930", "1200")),
        ("hhmm", ("300", "930", "1200")),
    ],
)
@pytest.mark.parametrize("day", ["20260714", "14.07.2026"])
def test_clocks_of_digits_alone(tmp_path, title, clocks, day):
    content = "\n".join([f"Date,{title},Temp", *(f"{day},{clock},180" for clock in clocks)])
    assert times(read(tmp_path, content)) == ["2026-07-14 03:00:00", "2026-07-14 09:30:00", NOON]


def test_a_clock_of_digits_before_the_date(tmp_path):
    assert times(read(tmp_path, "Temp,Time,Date\n180,120000,20260714")) == [NOON]


@pytest.mark.parametrize("first", [3600, 30000])
def test_digits_that_may_be_seconds_are_not_taken_for_a_clock(tmp_path, first):
    with pytest.raises(InputError, match="put hhmmss"):
        read(tmp_path, f"Date,Time,Temp\n20260714,{first},180\n20260714,43000,180")


@pytest.mark.parametrize(
    ("pattern", "day"),
    [
        ("JJ/MM/AAAA", "05/11/2026"),
        ("AA/MM/JJ", "26/11/05"),
        ("JJ.MM.TT", "26.11.05"),
        ("gg/mm/aaaa", "05/11/2026"),
        ("ДД/ММ/ГГГГ", "05/11/2026"),
        ("pp.kk.vvvv", "05.11.2026"),
        ("MM/JJ/AAAA", "11/05/2026"),
        ("M/D/YYYY", "11/5/2026"),
        ("YYYY-DD-MM", "2026-05-11"),
    ],
)
def test_patterns_of_dates(tmp_path, pattern, day):
    content = f"Date ({pattern}),Time,Temp\n{day},10:00,180\n{day},10:30,180\n"
    assert times(read(tmp_path, content))[0] == "2026-11-05 10:00:00"


@pytest.mark.parametrize(
    ("title", "count", "wanted"),
    [
        ("Elapsed (dd:hh:mm)", "01:02:30", "15 14:30:00"),
        ("Time (jj:hh:mm)", "01:02:30", "15 14:30:00"),
        ("Elapsed (dd:hh:mm:ss)", "01:02:30:10", "15 14:30:10"),
        ("Elapsed (mm:ss:cc)", "01:02:50", "14 12:01:02.500000"),
        ("Elapsed (days)", "01:02:30", "14 13:02:30"),
    ],
)
def test_patterns_of_elapsed_time(tmp_path, title, count, wanted):
    content = f"Start: {NOON}\n{title},Temp\n00:00:00,180\n{count},180\n"
    assert times(read(tmp_path, content))[1] == f"2026-07-{wanted}"


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Max Time,Start Time,Stop Time", "2026-07-14 13:01,2026-07-14 {t},2026-07-14 13:02"),
        ("Date,Min Time,Time", "2026-07-14,13:01,{t}"),
        ("Duration,Time,Date", "0:10:00,{t},2026-07-14"),
        ("Serial,Date,Time", "20481533,2026-07-14,{t}"),
    ],
)
def test_the_readings_own_time_among_several(tmp_path, head, row):
    assert read(tmp_path, log(f"{head},Temp", f"{row},{{c}}")) == WANTED


def labview(samples=3, step="1800,0"):
    head = (
        "LabVIEW Measurement\t\nX_Columns\tNo\n***End_of_Header***\t\n\t\nChannels\t1\t\n"
        f"Samples\t{samples}\t\nDate\t2026/07/14\t\nTime\t11:30:00\t\nX_Dimension\tTime\t\n"
        f"X0\t0,0E+0\t\nDelta_X\t{step}\t\n***End_of_Header***\t\t\nX_Value\tTemperature\tComment"
    )
    return log(head, "\t{comma}")


def test_labview_without_a_column_of_times(tmp_path):
    assert read(tmp_path, labview()) == WANTED
    assert read(tmp_path, labview().replace("180,5", "")) == WANTED[::2]


@pytest.mark.parametrize("content", [labview(1, "1,0"), labview(step="1,0\t2,0"), labview() * 2])
def test_labview_whose_header_does_not_give_the_times(tmp_path, content):
    with pytest.raises(InputError, match="with a column of times"):
        read(tmp_path, content)
