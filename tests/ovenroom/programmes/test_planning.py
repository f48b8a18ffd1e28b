"""Dates, specimen numbers, labels and the calendar."""

import hashlib
import subprocess
from shutil import which

import pytest
from icalendar import Calendar

from tests.support.bench import bench, polled_room
from tests.support.command import seconds
from tests.support.data import offline_room, programme

STAFF = """
[staff]
hours = "08:00-17:00"
other_hours = { fri = "08:00-12:00" }
holidays = "DE-BY"
closures = ["2027-08-02/2027-08-13"]
"""


def test_unstaffed_withdrawals_are_flagged_and_a_start_is_proposed(cli):
    cli.write("ovenroom.toml", offline_room() + STAFF)
    plan = cli.json("plan", cli.write("p.toml", programme()), "--start", "2027-01-07T10:00")
    # A Thursday: 48 h and 552 h end on Saturdays, and 5040 h in the summer closure.
    assert [w["staffed"] for w in plan["withdrawals"]] == [False, False, True, True, False]
    assert plan["withdrawals"][-1]["due"] == "2027-08-05T11:00:00+02:00"
    assert plan["proposed_start"] == "2027-01-18T08:00:00+01:00"
    again = cli.json("plan", "p.toml", "--start", plan["proposed_start"])
    assert all(w["staffed"] for w in again["withdrawals"])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('hours = "8-17"', "not a span"),
        ('holidays = "XX"', "ISO 3166"),
        ('closures = ["soon"]', "neither a date"),
    ],
)
def test_wrong_staff_settings(cli, line, message):
    cli.write("ovenroom.toml", f"{offline_room()}[staff]\n{line}")
    assert message in cli.refused("check")


def test_specimens_are_allotted_from_the_seed(cli):
    cli.write("ovenroom.toml", offline_room())
    cli("start", cli.write("p.toml", programme(top="seed = 7")))
    groups = cli.json("groups", "pa66")
    pack = sorted(range(1, 191), key=lambda n: hashlib.sha256(f"7:A:{n}".encode()).hexdigest())
    assert groups[0]["numbers"] == sorted(pack[:10])
    assert sorted(n for group in groups for n in group["numbers"]) == list(range(1, 191))


@pytest.mark.skipif(not (which("pdftoppm") and which("zbarimg")), reason="needs poppler and zbar")
def test_a_printed_label_scans_to_its_group(cli):
    cli.write("ovenroom.toml", offline_room() + '[web]\npublic_url = "https://ovens.example/"')
    cli("start", cli.write("p.toml", programme(top="seed = 1")))
    cli("labels", "pa66", "--out", "l.pdf")
    subprocess.run(["pdftoppm", "-r", "200", "-png", "l.pdf", "page"], check=True)
    # A page at a time: zbar misses codes when it has seen other pages first.
    scan = ["zbarimg", "--nodbus", "--raw", "-q", "-Sdisable", "-Sqrcode.enable"]
    codes = {
        code
        for page in cli.folder.glob("page*")
        for code in subprocess.run([*scan, page], capture_output=True, text=True).stdout.split()
    }
    assert codes == {"https://ovens.example/programmes/1"} | {
        f"https://ovens.example/groups/{n}" for n in range(1, 38)
    }


def test_the_calendar_has_one_event_a_visit_that_keeps_its_id(cli):
    def events():
        return Calendar.from_ical(cli("calendar").stdout_bytes).walk("VEVENT")

    cli.write("ovenroom.toml", offline_room())
    cli("start", cli.write("p.toml", programme(name="a;b,c")))
    cli("load", "a;b,c", "--at", "2025-03-01T09:00")
    before, zero = events(), seconds("2025-03-01T09:00+01:00")
    assert [(e.start.timestamp() - zero) / 3600 for e in before] == [48, 552, 1008, 2016, 5040]
    assert before[1]["summary"] == "Withdraw 7 groups of a;b,c"
    cli("correct", "time", "a;b,c", "--loaded", "2025-03-01T10:00", "--why", "slip")
    assert [e["uid"] for e in events()] == [e["uid"] for e in before]


def test_loading_into_a_cold_oven_warns(cli):
    with bench(cli, polled_room({"a": "celsius = 180", "b": "celsius = 190"})) as room:
        room.feed([{"a": 180, "b": 120}] * 3)
    cli(
        "start",
        cli.write(
            "p.toml", programme(end_point=50, more="[[schedule]]\nhours = 9\ncelsius = [180, 190]")
        ),
    )
    said = cli("load", "pa66", "--at", "2025-06-15T15:07:05").stderr
    assert said == "Warning: b was not at temperature: 120.0 °C, for 190 ± 2 °C.\n"
