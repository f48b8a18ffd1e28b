"""Sets that go in later: their dates, their reminders, and the ovens that they wait for."""

from datetime import UTC, datetime

import pytest
from icalendar import Calendar

from daq.reading import Value
from ovenroom.chambers.waiting import waiting_sets
from ovenroom.lab import open_lab
from ovenroom.programmes import loadings, planning, spares, visits
from ovenroom.programmes.filters import Filter, Scope
from ovenroom.settings.loading import Loading
from ovenroom.settings.programme import load_programme
from ovenroom.settings.room import load_room
from ovenroom.web.app import create_app
from tests.support.bench import bench, polled_room
from tests.support.command import ago, seconds
from tests.support.data import offline_room, programme

FIRST, SECOND = "A-168-150", "A-168-180"
STAFF = "[staff]\nhours = '08:00-17:00'\n"
MONDAY = datetime(2025, 6, 2, 9, tzinfo=UTC).timestamp()
WHY = ("--why", "a reason")


def two_sets(later="load_after_hours = 192", material=""):
    return (
        "name = 'heat'\nspare_groups = 2\n[property]\nname = 'Strength'\n"
        f"[[materials]]\nname = 'PVC'\n{material}\n"
        "[[schedule]]\nhours = 168\ncelsius = [150]\n"
        f"[[schedule]]\nhours = 168\ncelsius = [180]\n{later}\n"
    )


def start(cli, ovens=3, text=None):
    cli.write("ovenroom.toml", offline_room(ovens) + STAFF)
    return cli("start", cli.write("p.toml", text or two_sets()))


def group(cli, label):
    return next(one for one in cli.json("groups", "heat") if one["id"] == label)


def test_a_bare_load_leaves_a_later_set_and_says_so(cli):
    start(cli)
    assert group(cli, SECOND)["planned_loading"] is None
    done = cli("load", "heat", "--at", ago(10))
    assert f"Not loaded: {SECOND}, planned to go in 192 h after" in done.stderr
    assert "only later sets are left" in cli.refused("load", "heat")
    cli("correct", "time", "heat", "--group", FIRST, "--loaded", first := ago(193), *WHY)
    assert seconds(group(cli, SECOND)["planned_loading"]) == seconds(first) + 192 * 3600
    assert "only later sets" in cli.refused("load", "heat", "--at", ago(100))
    assert [one["id"] for one in cli.json("load", "heat")] == [SECOND]


@pytest.mark.parametrize("naming", [("--group", SECOND), ("--celsius", 180)])
def test_a_later_set_goes_in_early_only_when_it_is_meant(cli, naming):
    start(cli)
    assert [one["id"] for one in cli.json("load", "heat", "--hours", 168)] == [FIRST]
    assert f"Loaded early: {SECOND}" in cli("load", "heat", *naming).stderr


def test_the_plan_counts_a_later_set_from_its_own_loading(cli):
    cli.write("ovenroom.toml", offline_room(2) + STAFF)
    plan = cli.json(
        "plan",
        cli.write("p.toml", two_sets("load_after_hours = 120")),
        "--start",
        "2099-06-01T09:00",
    )
    assert [(one["at"][:16], one["staffed"]) for one in plan["loadings"]] == [
        ("2099-06-01T09:00", True),  # A Monday.
        ("2099-06-06T09:00", False),
    ]
    assert [one["due"][:16] for one in plan["withdrawals"]] == [
        "2099-06-08T09:00",
        "2099-06-13T09:00",
    ]
    assert plan["proposed_start"][:16] == "2099-06-03T08:00"


def test_a_date_is_shown_wherever_the_group_is(cli, stack):
    start(cli, text=two_sets("load_on = 2099-06-06"))  # A Saturday, so it waits for Monday.
    cli("load", "heat")
    assert group(cli, SECOND)["planned_loading"] == "2099-06-08T08:00:00+02:00"
    cli("labels", "heat", "--out", "l.html")
    client = create_app(
        stack.enter_context(open_lab(load_room(cli.folder / "ovenroom.toml")))
    ).test_client()
    shown = [cli("groups", "heat").stdout, cli("status").stdout, cli("due").stdout]
    for text in (*shown, (cli.folder / "l.html").read_text(), client.get("/").text):
        assert "Mon 2099-06-08 08:00" in " ".join(text.split())
    assert "to load" not in client.get("/programmes/1").text
    assert [one["id"] for one in cli.json("due", "--within", 1e6)] == [FIRST]
    [waiting] = cli.json("status")["waiting"]
    assert (waiting["groups"], waiting["chambers"][0]["ready"]) == ([SECOND], False)
    events = Calendar.from_ical(cli("calendar").stdout).walk("VEVENT")
    assert events[-1]["summary"] == "Load 1 group of heat"
    assert events[-1]["dtstart"].dt == datetime(2099, 6, 8, 6, tzinfo=UTC)


def test_a_material_can_arrive_later_with_its_initial_group(cli):
    late = '[[materials]]\nname = "PBT"\nexpected_ti = 130\nload_on = "2099-06-01T10:00"'
    start(cli, 10, programme("heat", more=late))
    cli("load", "heat")
    placed = [one for one in cli.json("groups", "heat") if one["chamber"]]
    assert {(one["material"], one["state"]) for one in placed} == {
        ("PA66", "ageing"),
        ("PBT", "planned"),
    }


def test_dates_are_set_changed_and_cleared_on_record(cli):
    start(cli)
    cli("load", "heat")
    [added] = cli.json("extend", "heat", "--celsius", 200, "--load-on", "2099-06-01", *WHY)
    assert added["planned_loading"] == "2099-06-01T08:00:00+02:00"
    moved = cli.json("plan-loading", "heat", "--load-on", "2099-07-01T12:00", *WHY)
    assert [one["planned_loading"][:16] for one in moved] == ["2099-07-01T12:00"] * 2
    cli("plan-loading", "heat", "--celsius", 200, "--clear", *WHY)
    assert [one["id"] for one in cli.json("load", "heat")] == [added["id"]]
    [(change,), (clearing,)] = cli.sql(
        "SELECT text FROM audit WHERE action = 'plan-loading' ORDER BY id"
    )
    assert "(on Mon 2099-06-01 08:00" in change
    assert clearing.startswith("Cleared")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "give one of"),
        (("--clear", "--load-after-hours", 5), "give one of"),
        (("--load-on", "2099-01-01", "--load-after-hours", 5), "not both"),
        (("--load-on", "soon"), "--load-on"),
        (("--load-on", "2020-01-01"), "has passed"),
        (("--load-after-hours", 5), "first loading"),
        (("--group", "A-initial", "--clear"), "not waiting"),
    ],
)
def test_a_bad_date_changes_nothing(cli, options, message):
    start(cli)
    before = cli.json("groups", "heat")
    assert message in cli.refused("plan-loading", "heat", *options, *WHY)
    assert cli.json("groups", "heat") == before


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (two_sets("load_on = 'May'"), "load_on"),
        (two_sets("load_on = 5"), "load_on"),
        (two_sets("load_on = 2099-01-01\nload_after_hours = 5"), "not both"),
        (two_sets(material="load_after_hours = 5"), "first loading"),
        (two_sets(""), "168 h"),
        (two_sets().replace("[180]", "[150]"), "168 h at 150"),
    ],
)
def test_a_bad_file_is_refused(cli, text, message):
    assert message in cli.refused("plan", cli.write("p.toml", text))


def test_one_oven_serves_two_sets_in_turn_and_never_at_once(cli):
    assert "o0 is used in turns, at 150 °C, then 180 °C" in start(cli, 1).stderr
    assert "it held" in cli.refused("load", "heat", "--group", FIRST, "--group", SECOND)
    cli("load", "heat", "--at", ago(200))
    status = cli.json("status")
    assert status["chambers"][0]["target"] == 150
    assert (
        f"only after its turn at 150 °C, for {FIRST}" in status["waiting"][0]["chambers"][0]["text"]
    )
    assert "it held" in cli.refused("load", "heat")
    assert "no chamber is free" in cli.refused(
        "extend", "heat", "--hours", 999, "--celsius", 150, *WHY
    )
    cli("withdraw", "heat", "--celsius", 150, "--at", ago(32))
    cli("correct", "time", "heat", "--celsius", 150, "--undo", *WHY)
    cli("withdraw", "heat", "--celsius", 150, "--at", ago(32))
    assert "it held" in cli.refused("load", "heat", "--group", SECOND, "--at", ago(33))
    cli("load", "heat")
    assert cli.json("status")["chambers"][0]["target"] == 180
    assert "holds" in cli.refused("correct", "time", "heat", "--celsius", 150, "--undo", *WHY)


@pytest.mark.parametrize(
    ("later", "oven"),
    [
        ("load_after_hours = 167", ""),
        ("load_on = 2099-01-01", ""),
        ("load_after_hours = 192", "max_celsius = 160"),
        ("load_after_hours = 192", "celsius = 150"),
    ],
)
def test_an_oven_that_cannot_take_turns_is_not_shared(cli, later, oven):
    cli.write("ovenroom.toml", offline_room(1) + oven)
    assert "none is free for" in cli.refused("start", cli.write("p.toml", two_sets(later)))


def test_both_turns_must_fit_the_oven_that_they_move_to(cli):
    start(cli, 1)
    cli.write("ovenroom.toml", offline_room(2) + "max_celsius = 160")
    assert "reaches only 160" in cli.refused("move", "o0", "o1", *WHY)


@pytest.fixture
def room(cli, stack):
    """The first set went in on a Monday at 09:00, and the second follows two weeks later."""
    room = stack.enter_context(
        bench(cli, polled_room(dict.fromkeys("abc", ""), more=STAFF), MONDAY)
    )
    file = cli.folder / cli.write("p.toml", two_sets("load_after_hours = 336"))
    room.later_oven = planning.start(room.lab, load_programme(file), "t").chambers[180]
    visits.load(room.lab, "heat", Filter(), None, "t")
    return room


def told(room, hours):
    return [title for title in room.idle(hours) if "load" in title or "go in" in title]


def test_a_reminder_comes_on_the_last_working_day_and_an_alarm_until_it_is_in(room):
    assert told(room, 262) == []  # Friday, 07:00.
    room.wait(3600)
    room.feed([{room.later_oven: 23}], period=0)
    room.idle(0.02)
    [ahead] = [alert for alert in room.alerts() if "go in" in alert.title]
    assert f"Set {room.later_oven} to 180 °C first; it is at 23.0 °C." in ahead.body
    assert told(room, 1) == []
    assert told(room, 48) == ["To go in soon: 1 group of heat"]
    assert ["groups to load" in title for title in told(room, 24)] == [True]
    assert len(told(room, 24)) == 1
    visits.load(room.lab, "heat", Filter(), None, "t")
    room.idle(0.1)
    assert told(room, 400) == []


def test_a_new_date_is_reminded_of_afresh(room):
    assert len(told(room, 320)) == 1
    loadings.plan_loading(room.lab, "heat", Filter(), Loading(after_hours=504), "why", "t")
    assert told(room, 24) == []
    assert told(room, 150) == ["To go in soon: 1 group of heat"]


def test_added_groups_with_no_date_are_not_forgotten(room):
    room.idle(100)
    spares.extend(room.lab, "heat", [], [200], Scope(), None, "why", "t")
    assert told(room, 71) == []
    assert len(told(room, 2)) == 1
    assert any("have no loading date" in alert.body for alert in room.alerts())


@pytest.mark.parametrize(
    ("reading", "words"),
    [
        (Value(180.5), "is ready"),
        (Value(23), "to 180 °C first; it is at 23.0"),
        (Value(100, setpoint=180), "Wait until"),
        (Value(180, setpoint=20), "it is set to 20 °C"),
        (None, "has no reading"),
    ],
)
def test_an_oven_is_ready_only_by_a_fresh_reading(room, reading, words):
    def need():
        with room.lab.store.read() as session:
            return waiting_sets(room.lab, session)[0].needs[0]

    room.feed([{room.later_oven: reading}])
    assert words in need().text
    assert need().is_ready == (words == "is ready")
    room.wait(3600)
    assert (need().is_ready, need().reading) == (False, None)
