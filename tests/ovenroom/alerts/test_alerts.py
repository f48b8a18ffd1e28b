"""What staff are told, and when, on a clock that the test moves."""

import re

import pytest

from daq.reading import Cause, Fault, Value
from ovenroom.alerts import answers
from ovenroom.chambers import calibrations
from ovenroom.chambers.availability import set_service
from ovenroom.programmes import planning, visits
from ovenroom.settings.programme import load_programme
from tests.support.bench import bench, polled_room
from tests.support.data import programme

TWO = {"a": "celsius = 180", "b": "celsius = 200"}
FINE = {"a": 180, "b": 200}
ALERTS = "[alerts]\nurls = ['json://127.0.0.1:1']\nescalation_urls = ['json://127.0.0.1:2']\n"
REFERENCES = (
    "celsius = 180\nreferences = [\n"
    "{ name = 'top', bus = 'b', unit = 2, temperature = { address = 0 } },\n"
    "{ name = 'low', bus = 'b', unit = 2, temperature = { address = 1 } }]"
)


@pytest.fixture
def room(cli, stack):
    """It starts on Sunday 15 June 2025 at 15:06 UTC, and is polled once a minute."""

    def make(chambers=TWO, more=""):
        room = stack.enter_context(bench(cli, polled_room(chambers, "poll_seconds = 60", more)))

        def run(minutes, **changes):
            before = len(room.titles())
            room.feed(
                [{name: c for name, c in FINE.items() if name in chambers} | changes] * minutes, 60
            )
            return [re.sub(r" \(.*°C\)", "", title) for title in room.titles()[before:]]

        def load(hours):
            text = programme(end_point=50, more=f"[[schedule]]\nhours = {hours}\ncelsius = [180]")
            planning.start(room.lab, load_programme(cli.folder / cli.write("p.toml", text)), "t")
            visits.load(room.lab, "pa66", visits.Filter(), None, "t")

        room.run, room.load = run, load
        room.withdraw = lambda: visits.withdraw(
            room.lab, "pa66", visits.Filter(celsius=180), None, "t"
        )
        return room

    return make


def test_a_flapping_oven_gives_one_alert_and_one_all_clear(cli, room):
    room = room()
    told = [title for _ in range(6) for title in room.run(7, a=185) + room.run(10)]
    assert (told, len(cli.json("excursions"))) == (["a too hot"], 6)
    assert room.run(55) == ["a back in band"]
    assert "came back 5 times" in room.alerts()[-1].body


def test_a_power_cut_gives_one_alert_for_the_room(cli, room):
    room = room()
    told = room.run(1) + room.run(1, a=None) + room.run(20, a=None, b=None)
    told += room.run(20, a=90, b=90) + room.run(10, b=150) + room.run(30)
    assert told == ["a, b no temperature", "a, b back in band"]
    assert len(cli.json("excursions")) == 4


def test_an_oven_that_stays_cold_after_a_power_cut_is_reported(room):
    room = room()
    room.run(10, a=None, b=None)
    assert "b too cold" in room.run(130, b=30)


def test_a_door_dip_is_logged_silently_and_a_door_ajar_is_not(cli, room):
    room = room()
    room.load(552)
    assert room.run(25, a=160) + room.run(30) == []
    assert len(cli.json("excursions")) == 1
    assert room.run(7, a=160) == ["a too cold"]
    room.run(40)
    room.withdraw()
    assert room.run(29, a=160) == []
    assert room.run(3, a=160) == ["a too cold"]


def test_the_dip_at_a_due_time_needs_no_record(room):
    room = room(more="[alerts]\nremind_hours = []")
    room.load(2)
    assert room.run(110) + room.run(20, a=179) == [
        "a: 1 group of pa66 due",
        "a: 1 group of pa66 overdue",
    ]
    assert room.run(20, a=170) == []


def test_escalation_acknowledgement_and_shelving(cli, room):
    room = room(more=ALERTS)
    assert room.run(40, a=190) == ["a too hot", "a too hot - not acknowledged"]
    assert room.run(20) == ["a back in band"]
    assert [alert.escalated for alert in room.alerts()] == [False, True, True]

    room.run(7, b=210)
    assert "ovenroom alerts ack 2" in room.alerts()[-1].body
    cli("alerts", "ack", 2, "--by", "night shift")
    assert room.run(60, b=210) == []
    assert [(a["id"], a["acknowledged_by"]) for a in cli.json("alerts", "list")] == [
        (2, "night shift")
    ]
    answers.shelve(room.lab, 2, 2, "repair", "t")
    assert room.run(20) == ["b back in band"]
    assert room.run(99, b=210) == []
    assert room.run(3, b=210) == ["b too hot"]
    assert "no alert 99" in cli.refused("alerts", "ack", 99)


def test_reminders_before_at_and_after_the_due_time(room):
    room = room(
        {"a": ""}, "[staff]\nhours = '08:00-17:00'\nholidays = 'DE-BY'\nclosures = [2025-06-20]"
    )
    room.load(186)  # Due on Monday 23 June at 09:06; Thursday is Corpus Christi.
    assert room.idle(64) == []
    assert room.idle(1) == ["Coming up: 1 group of pa66"]  # Wednesday, 08:06
    assert room.idle(96) == []
    assert room.idle(2) == ["Coming up: 1 group of pa66"]
    assert room.idle(23) == ["a: 1 group of pa66 due"]
    assert [room.idle(hours) for hours in (2, 3, 1)] == [
        [late := "a: 1 group of pa66 overdue"],
        [],
        [late],
    ]
    room.withdraw()
    assert room.idle(0) == ["a: 1 group of pa66 no longer due"]
    assert room.idle(167) == ["a gap to confirm"]  # It was never read.
    assert room.idle(2) == ["pa66 results outstanding"]


def test_quiet_hours_hold_reminders_and_never_a_hot_oven(room):
    room = room(more="[alerts]\nquiet_hours = '17:00-19:00'\nremind_hours = []")
    room.load(3)
    assert room.run(120) == ["Coming up: 1 group of pa66"]
    assert room.run(100, b=210) == ["b too hot"]
    assert room.run(15, b=210) == ["a: 1 group of pa66 overdue"]


def test_lost_hours_are_told_with_the_nearest_staffed_time(room):
    room = room({"a": ""}, "[staff]\nhours = '08:00-17:00'")
    room.load(552)  # Due on a Tuesday at 15:06.
    room.run(40)
    told = room.run(240, a=25) + room.run(20)
    assert told == [
        "a too cold",
        "a back in band",
        "Withdrawal moved: 1 group of pa66",
    ]
    body = room.alerts()[-1].body
    assert "due Tue 2025-07-08 19:06 UTC, 4.0 h later" in body
    assert "nearest staffed time is Tue 2025-07-08 17:00 UTC, within" in body


def test_an_oven_that_dies_just_before_a_due_time_is_not_reported_hourly(room):
    room = room({"a": ""}, "[alerts]\nremind_hours = []")
    room.load(2)
    told = room.run(90) + room.run(600, a=25)
    assert told == ["a too cold", *["Withdrawal moved: 1 group of pa66"] * 2]


def test_staff_are_asked_about_a_gap_and_about_overheating(room):
    room = room({"a": ""})
    room.load(552)
    told = room.run(5) + room.run(70, a=None) + room.run(20)
    assert told[-1] == "a gap to confirm"
    assert "pa66 overheated groups to keep or void" in room.run(8, a=195)


def test_a_gap_is_asked_about_though_it_outlasted_the_groups_by_days(cli, room):
    room = room({"a": ""})
    room.load(2)
    room.run(5)
    room.stop()
    room.wait(2 * 3600)
    room.withdraw()
    room.wait(72 * 3600)
    room.restart()
    assert "gap to confirm" in " ".join(room.run(20))


def test_references_decide_and_instruments_are_watched(cli, room):
    room = room({"a": REFERENCES})

    def run(minutes, controller, top, low):
        return room.run(minutes, **{"a": controller, "a:top": top, "a:low": low})

    assert run(6, Value(180, 180), 180.5, 181.5) == []
    assert cli("readings", "export").stdout.splitlines()[1].endswith(",a,181,ok,,181,180,1,poll")
    assert sorted(run(7, Value(180, 170), 181, 186)) == [
        "a too hot",
        "a wrong setpoint; a controller and reference disagree; a reference sensors disagree",
    ]
    assert len(run(20, Value(180, 180), 180, 180)) == 2
    broken = Fault(Cause.SENSOR, "open")
    assert run(7, 180, broken, 180) == ["a sensor failed"]
    assert run(7, 180, broken, None) == ["a no temperature"]
    assert cli("readings", "export").stdout.endswith(",a,,sensor-fault,a:top: open,,180,,poll\n")


def test_an_expiring_calibration(room):
    room = room()
    now = room.lab.clock.now()
    calibrations.add_calibration(room.lab, "a", [(180, 180.4)], "C-7", None, now + 40 * 86_400, "t")
    assert room.idle(9 * 24) == []
    assert room.idle(2 * 24) == ["a calibration expires soon"]
    assert room.idle(30 * 24) == ["a calibration has expired"]
    calibrations.add_calibration(room.lab, "a", [(180, 180.2)], "C-8", None, None, "t")
    assert room.idle(0) == ["Over: a calibration has expired"]


def test_a_chamber_out_of_service_raises_nothing(cli, room):
    room = room()
    room.run(7, a=25)
    set_service(room.lab, "a", False, "", "t")
    assert room.run(30, a=None) == ["Not watched any more: a too cold"]
    set_service(room.lab, "a", True, "", "t")
    assert room.run(7, a=25) == ["a too cold"]
