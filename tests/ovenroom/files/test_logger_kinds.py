"""Whatever a logger's file says of its numbers is used or asked about."""

import random
from datetime import UTC, datetime, timedelta

import pytest

from ovenroom.errors import InputError
from tests.ovenroom.files.logger_layouts import INFLUX, INFLUX_ROW, LAYOUTS, WANTED, log
from tests.ovenroom.files.test_logger_samples import CASES, SAMPLES
from tests.support.logs import BERLIN, OPTION, follow_advice, opened, read


def at_times(*stamps, head="Time\tTemp"):
    return "\n".join([head, *(f"{stamp}\t180.5" for stamp in stamps)])


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(tmp_path, name):
    assert read(tmp_path, LAYOUTS[name]) == WANTED


STAMPS = """\
14:30:05 14/07/2026|2:30:05 PM 7/14/2026|14:30:05, 14 Jul 2026|14 juil. 2026 14:30:05
mardi 14 juillet 2026 à 14:30:05|14 de julio de 2026 2:30:05 p. m.|14-lug-2026 14.30.05
14. Juli 2026 14:30:05 Uhr|14. července 2026 2:30:05 odp.|14 lipca 2026 14:30:05
14 июля 2026 г. 14:30:05|14. heinäkuuta 2026 klo 14.30.05|2026-07-14 2:30:05 em
2026年7月14日 14時30分05秒|2026/07/14 午後 2:30:05|2026/7/14 下午2:30:05|07/14/26 下午02时30分05秒
2026. 7. 14. 오후 2:30:05|2026년 7월 14일 오후 2시 30분 05초
14/7/2026 2:30:05 μμ|2026年7月14日(火) 14:30:05
Tue Jul 14 14:30:05 2026|Tue Jul 14 12:30:05 UTC 2026|July 14th, 2026 at 2:30:05 PM
20260714143005|20260714T123005Z|2026-07-14_14-30-05|2026/07/14 14:30'05|14/07/2026 14h30m05s
2026-07-14 14:30:05:000|2026-07-14 14:30:05 h|2026-07-14 08:30:05 EDT|2026-07-14 14:30:05 MESZ
14/Jul/2026:12:30:05 +0000|2026-07-14 13:30:05 Europe/London|2026-07-14 14:30:05 +0200 CEST
Tue, 14 Jul 2026 12:30:05 GMT|1784032205000000000"""


@pytest.mark.parametrize("stamp", STAMPS.replace("\n", "|").split("|"))
def test_spellings_of_one_moment(tmp_path, stamp):
    assert read(tmp_path, at_times(stamp)) == [("o1", "2026-07-14 14:30:05", 180.5)]


@pytest.mark.parametrize(
    ("stamp", "encoding"),
    [
        ("14 juin 2026 0:10", "cp1252"),
        ("2026/06/14 午前 12:10", "cp932"),
        ("2026/06/14 上午 12:10", "gbk"),
        ("14 июн 2026 0:10", "cp1251"),
    ],
)
def test_code_pages_are_found_by_their_times(tmp_path, stamp, encoding):
    assert read(tmp_path, at_times(stamp).encode(encoding))[0][1] == "2026-06-14 00:10:00"


@pytest.mark.parametrize("mark", "./-")
@pytest.mark.parametrize("order", ["dmy", "mdy", "ymd", "dmY", "mdY"])
@pytest.mark.parametrize("way", [1, -1])
def test_midnight_proves_the_order_whatever_the_separator(tmp_path, mark, order, way):
    pattern = mark.join(f"%{letter}" for letter in order) + " %H:%M"
    times = [datetime(2026, 3, 5, 23, 15, tzinfo=UTC) + timedelta(minutes=30 * n) for n in range(4)]
    found = read(tmp_path, at_times(*(f"{at:{pattern}}" for at in times[::way])))
    assert [at for _, at, _ in found] == [f"{at:%Y-%m-%d %H:%M:%S}" for at in times[::way]]


@pytest.mark.parametrize(
    "pattern",
    ["%Y-%m-%d %H:%M:%S.250", "%H:%M:%S:250 %d/%b/%Y", "%m/%d/%Y %I:%M:%S.25 %p", "%FT%T.25+02:00"],
)
def test_stamps_within_one_hour_are_each_their_own(tmp_path, pattern):
    first = datetime(2026, 7, 14, 10, 10, 10, 250_000, tzinfo=BERLIN)
    times = [first + timedelta(seconds=101 * n) for n in range(500)]
    found = read(tmp_path, at_times(*(f"{at:{pattern}}" for at in times)))
    assert [at for _, at, _ in found] == [f"{at:%Y-%m-%d %H:%M:%S.%f}" for at in times]


def test_a_pattern_in_the_title_gives_the_order(tmp_path):
    content = at_times("03.05.2026 10:00", head="Time (MM.DD.YYYY)\tTemp")
    assert read(tmp_path, content)[0][1] == "2026-03-05 10:00:00"


def test_a_german_file_of_one_day_is_read_day_first_with_a_warning(tmp_path):
    content = "Datum;Temp\n03.05.2026 10:00;180,5\n"
    assert read(tmp_path, content)[0][1] == "2026-05-03 10:00:00"
    assert "read as 3 May 2026" in opened(tmp_path, content, "--chamber o1").warnings[0]


def through_a_change(day, minutes, zone):
    first = datetime.fromisoformat(f"{day}T00:07+00:00") - timedelta(hours=4)
    times = [first + timedelta(minutes=n) for n in range(0, 600, minutes)]
    return [f"{at.astimezone(zone):%Y-%m-%d %H:%M:%S}" for at in times]


@pytest.mark.parametrize("day", ["2026-03-29", "2026-10-25"])
@pytest.mark.parametrize("minutes", [1, 20, 45, 60])
@pytest.mark.parametrize("way", [1, -1])
def test_only_a_clock_that_ignores_daylight_saving_is_refused(tmp_path, day, minutes, way):
    following = through_a_change(day, minutes, BERLIN)[::way]
    assert [at for _, at, _ in read(tmp_path, at_times(*following))] == following
    ignoring = at_times(*through_a_change(day, minutes, UTC)[::way])
    with pytest.raises(InputError, match="keeps one time all year"):
        read(tmp_path, ignoring)
    assert [at for _, at, _ in read(tmp_path, ignoring, "--chamber o1 --timezone UTC")] == following


@pytest.mark.parametrize(
    "word", ["unknown", "+OVER", "BURNOUT", "+++++++", "Fühlerbruch", "No Data", "断線", "#VALUE!"]
)
def test_fault_words(tmp_path, word):
    content = f"Time,state\n2026-07-14 11:30,{word}\n2026-07-14 12:00,180\n"
    assert [celsius for _, _, celsius in read(tmp_path, content)] == [None, 180]


ROW = "2026-07-14 {t}"
TWO = log("Time,Channel,Value", f"{ROW},1,{{c}}\n{ROW},2,200")
# Each is refused, and one of the ways that the refusal suggests gives the wanted readings.
ASKED = {
    "numbered channels": TWO,
    "names under any title": log("Time,Wo,Value", f"{ROW},left side,{{c}}\n{ROW},right,200"),
    "blocks under any title": log("Time,Wo,Value", f"{ROW},a,{{c}}") + log("", f"{ROW},b,200"),
    "quantities": log("Time,Quantity,Value", f"{ROW},humidity,4\n{ROW},temperature,{{c}}"),
    "sensors and quantities": log(
        "Time,Sensor,Field,Value",
        f"{ROW},a,rh,4\n{ROW},a,temp,{{c}}\n{ROW},b,rh,5\n{ROW},b,temp,200",
    ),
    "influx": log(INFLUX, INFLUX_ROW) + log(INFLUX, INFLUX_ROW.replace("{c},temp", "4,rh")),
    "numbers under any title": log("Time,node,Temp", f"{ROW},1,{{c}}\n{ROW},2,200"),
    "one after the other": log("time,name,value", f"{ROW},a,{{c}}") + "2026-07-14 13:00:00,b,200",
    "two columns": log("Time,T1 (°C),T2 (°C)", f"{ROW},{{c}},20"),
    "two for one chamber": log("Time,o1 PV,o1 temp", f"{ROW},{{c}},20"),
    "only a setpoint": log("Time,Record,Setpoint", f"{ROW},{{n}},{{c}}"),
    "a limit in Fahrenheit": log("High alarm: 400 °F\nTime,Temp", f"{ROW},{{f}}"),
    "two units": log("Shown in °C\nStored in °F\nTime,Temp", f"{ROW},{{f}}"),
    "an unclear zone": log("Time zone: Plant time B\nTime,Temp", f"{ROW},{{c}}"),
    "winter time in summer": log("Time (CET),Temp", f"{ROW},{{c}}"),
    "a Windows zone": log("Zone: (UTC+01:00) Head office\nTime,Temp", f"{ROW},{{c}}"),
    "a zone of several meanings": log("Time,Temp", f"{ROW} CST,{{c}}"),
    "year first or last": log("Time,Temp", "26-07-14 {t},{c}"),
    "no unit of time": log("Start,2026-07-14 11:30\nTime,Temp", "{min},{c}"),
    "clock or count": log("Start,2026-07-14 08:00\nTime,Temp", "{t},{c}"),
}


@pytest.mark.parametrize("name", ASKED)
@pytest.mark.parametrize("options", ["--chamber o1", ""])
def test_every_suggested_option_gets_the_file_in(tmp_path, name, options):
    with pytest.raises(InputError):
        read(tmp_path, ASKED[name], options)
    assert WANTED in follow_advice(tmp_path, ASKED[name], options)


ALSO_ASKED = [
    at_times("03.05.26 10:00", "03.05.26 10:30"),
    at_times("2026-10-25 02:30", "2026-10-25 02:40"),
    at_times(*through_a_change("2026-03-29", 20, UTC)),
    log("Time,Temp", "{s},{c}"),
    log("Time,Oven,Temp", f"{ROW},Left,{{c}}"),
    log("Time,Oven,T1,T2", f"{ROW},o1,{{c}},20"),
    *LAYOUTS.values(),
    *((SAMPLES / case["file"]).read_bytes() for case in CASES if "comma." not in case["file"]),
]


@pytest.mark.parametrize("content", ALSO_ASKED, ids=range(len(ALSO_ASKED)))
def test_advice_alone_leads_from_no_options_to_readings(tmp_path, content):
    assert all(follow_advice(tmp_path, content, ""))


def test_sensors_go_to_their_chambers(tmp_path):
    found = read(tmp_path, TWO, "--sensor o1=1 --sensor o2=2")
    assert found[::2] == WANTED
    assert found[1::2] == [("o2", at, 200) for _, at, _ in WANTED]


def test_a_start_can_be_given(tmp_path):
    options = "--chamber o1 --start 2026-07-14T09:30Z"
    assert read(tmp_path, log("t/s,Temp", "{s},{c}"), options) == WANTED
    assert read(tmp_path, log("", "{h},{c}"), f"{options} --elapsed h") == WANTED


def test_counted_hours_pass_a_day_and_times_of_day_pass_midnight(tmp_path):
    counted = "Start: 2026-07-14 10:00\nElapsed,T\n23:30:00,1\n24:30:00,2\n1.01:30:00,3\n"
    assert [at[8:16] for _, at, _ in read(tmp_path, counted)] == [
        "15 09:30",
        "15 10:30",
        "15 11:30",
    ]
    clock = "Date: 2026-07-14\nTime,T\n23:30:00,1\n00:30:00,2\n"
    assert [at[8:16] for _, at, _ in read(tmp_path, clock)] == ["14 23:30", "15 00:30"]


def test_a_name_may_change_while_the_time_runs_on(tmp_path):
    assert read(tmp_path, log("Time,Batch,Temp", f"{ROW},lot {{n}},{{c}}")) == WANTED


GOOD = log("Time,Temp (°C)", f"{ROW},{{c}}")
LATER = "2026-07-14 13:00:00,356\n"


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (log("Time,RECORD", f"{ROW},17{{n}}"), "", "no column holds temperatures"),
        (log("Time,RECORD,T", f"{ROW},17{{n}},{{c}}"), "--column o1=B", "counts the records"),
        (log("Time,Humidity (%)", f"{ROW},{{c}}"), "", "no column holds temperatures"),
        (log("Time,Temp", f"{ROW},{{comma}}"), "", "decimal comma"),
        (log("Time,Temp,Event", f"{ROW},{{comma}}"), "", "decimal comma"),
        (f"{GOOD}Time,Temp (°F)\n{LATER}", "", "another sensor, unit or zone"),
        (f"{GOOD}Time (UTC),Temp (°C)\n{LATER}", "", "another sensor, unit or zone"),
        (f"Sensor: A\n{GOOD}Sensor: B\n{LATER}", "", "another sensor, unit or zone"),
        (f"{GOOD}noon,181\n{LATER}", "", 'row 5: "noon" is not a date'),
        (GOOD.replace("11:30:00", "11:3O:00"), "", "row 2"),
        (GOOD.replace("12:30:00", "12:30:00 xyz"), "", "is not a date"),
        (log("Time,Value,Unit", f"{ROW},{{f}},F"), "--units C", "contradicts"),
        (GOOD.replace("2026-07-14 11:30:00", ""), "", "row 2"),
        ("Time (s),T\n０,180\n60,181\n", "--start 2026-07-14T11:30", "row 2"),
        (TWO, "--sensor 3", 'no sensor "3"'),
        (GOOD, "--start 2026-07-14T11:30", "needs no start"),
        ("Time (s),T\n0,1\n60,2\n0,3\n", "--start 2026-07-14T11:30", "a new run"),
    ],
    ids=range(17),
)
def test_refusals(tmp_path, content, options, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(tmp_path, content, f"--chamber o1 {options}")
    named = {option.split()[0] for option in OPTION.findall(str(refusal.value))}
    assert named <= {*options.split()}  # It suggests no new option, since none would help.


JUNK = [
    *',;\t\n":./- 09',
    *["", "°F", "UTC+99", "1e99", "²", "٣", "PM", "Time zone", "Start", "99:99", "\0", "Unit"],
    *["24:00", "Europe/", "nan", "午後", "9" * 30, "a" * 3000, " " * 3000, "1:" * 1000],
]


def damaged(text, chance):
    for _ in range(chance.randint(1, 4)):
        place = chance.randrange(len(text) + 1)
        lines = text.split("\n")
        if chance.random() < 0.25:
            lines.insert(chance.randrange(len(lines)), lines.pop(chance.randrange(len(lines))))
            text = "\n".join(lines)
        else:
            text = text[:place] + chance.choice(JUNK) + text[place + chance.choice([0, 1, 9]) :]
    return text


def survives(folder, seed):
    """Whether a damaged file was read. Anything but a refusal is a crash."""
    chance = random.Random(seed)
    content = damaged(chance.choice([*LAYOUTS.values(), *ASKED.values()]), chance)
    more = chance.choice(["", "", "", "--sensor 1", "--start 2026-07-14T11:30", "--column o1=C"])
    try:
        read(folder, content, f"--chamber o1 {more}")
    except InputError:
        return False
    return True


def test_damaged_files_are_read_or_refused(tmp_path):
    assert {survives(tmp_path, seed) for seed in range(400)} == {True, False}
