"""A chamber's forms: its service, the holes in its log, and its certificates."""

from datetime import UTC, datetime, timedelta

import pytest
from pytest import approx

from tests.support.command import ago, seconds
from tests.support.data import offline_room, programme
from tests.support.page import Page
from tests.support.peers import tcp_peer

SCHEDULE = "[[schedule]]\nhours = 552\ncelsius = [180]\n"
POLLED = "[[ovens]]\nname = 'o0'\nbus = 'net'\ntemperature = { address = 0 }\n"
WRITABLE = "allow_writes = true\nmax_celsius = 250\nsetpoint = { address = 1 }\n"


@pytest.fixture
def peer(stack):
    return stack.enter_context(tcp_peer())


@pytest.fixture
def page(cli, stack, peer):
    """o0 has held a group for 10 h, and has never been read."""
    cli.write("ovenroom.toml", "[site]\ntimezone = 'UTC'\n" + peer.toml("net") + POLLED + WRITABLE)
    cli("start", cli.write("p.toml", programme(end_point=50, more=SCHEDULE)))
    cli("load", "pa66", "--at", ago(10))
    return Page(cli, stack).log_in().open("/chamber?name=o0")


def exposure(cli):
    return cli.json("groups", "pa66")[0]["exposure"]


def logger_file(celsius):
    now = datetime.now(UTC)
    times = [now - timedelta(minutes=minutes) for minutes in range(595, 0, -5)]
    return "time,temperature\n" + "".join(f"{at:%F %T},{celsius}\n" for at in times)


def test_a_ruling_on_a_gap_reaches_the_ledger(cli, page):
    page.follow("Rule on a gap").fill({"What the oven did": "It was cold", "Reason": "no power"})
    assert "count as cold" in page.press("Record the ruling").text
    assert seconds(cli.json("groups", "pa66")[0]["due"]) == approx(seconds(ago(-552)), abs=120)


def test_a_loggers_file_is_previewed_then_imported_and_undone(cli, page):
    page.follow("Import a logger's file").fill(File=[("o0.csv", logger_file(180))]).press("Preview")
    assert cli.json("readings", "imports") == []
    assert "Stored as import 1" in page.press("Import it").text
    assert exposure(cli)["in_band"] == approx(10, abs=0.2)
    assert "Import 1 is void" in page.press("Undo").text
    assert exposure(cli)["in_band"] == 0


def test_a_calibration_corrects_the_log_until_it_is_undone(cli, page):
    cli("readings", "import", cli.write("log.csv", logger_file(180)), "--chamber", "o0")
    page.follow("Enter a calibration")
    page.fill({"The sensor read": "150 200", "The truth was": "156", "Certificate": "C 1"})
    assert "one for each of the 2 readings" in page.press("Save the calibration", 400).text
    page.fill({"The truth was": "156 206", "Applies from": "2001-01-01"}).press("Save")
    assert "150 °C will count as 156 °C" in page.text
    page.press("Save the calibration, all the same")
    assert exposure(cli)["above"] == approx(10, abs=0.2)
    page.press("Undo")
    assert exposure(cli)["above"] == 0


def test_a_qualification_is_saved_as_it_was_edited(cli, page):
    due = f"{datetime.now(UTC) + timedelta(days=300):%F}"
    page.follow("Enter a qualification")
    page.fill({"Certificate": "Q 7", "Next due": due, "Temperature": "180", "Fluctuation": "12"})
    page.press("Preview").fill(Fluctuation="1,2").press("Save the qualification")
    assert [one["fluctuation"] for one in cli.json("qualification", "list")] == [1.2]


def test_a_setpoint_is_written_only_once_its_figure_has_been_shown(cli, page, peer):
    peer.set(1, 0, [25, 25])
    page.follow("Set the setpoint").press("Preview")
    assert "o0 will be set to 180" in page.text
    assert "inside need 180" in page.fill(Setpoint="181").press("Write it", 400).text
    cli("withdraw", "pa66", "--hours", 552)
    page.fill(Setpoint="170").press("Preview")
    assert "will be set to 181" in page.fill(Setpoint="181").press("Write it").text
    assert peer.get(1, 0, 2) == [25, 25]
    page.press("Write it")
    assert peer.get(1, 0, 2) == [25, 181]


def test_only_an_empty_chamber_goes_out_of_service(cli, page):
    page.open("/do/out-of-service?chamber=o0").press("Take it out of service", 400)
    cli("withdraw", "pa66", "--hours", 552)
    assert "o0 is out of service" in page.press("Take it out of service").text
    assert "o0 is in service" in page.follow("Put back in service").press("Put it back").text


def test_a_chamber_that_may_not_be_written_to_says_so(cli, stack):
    cli.write("ovenroom.toml", offline_room(1))
    page = Page(cli, stack).log_in().open("/do/setpoint?chamber=o0")
    assert "Set it at the oven" in page.text


def qualification(page):
    due = f"{datetime.now(UTC) + timedelta(days=300):%F}"
    return page.follow("Enter a qualification").fill({"Certificate": "Q 7", "Next due": due})


def test_a_certificate_that_is_far_from_the_use_is_doubted_before_it_is_saved(cli, page):
    qualification(page).fill(Temperature="130", Fluctuation="1").press("Preview")
    assert "50 K from the use at 180 °C" in page.text
    page.open("/do/calibration?chamber=o0")
    page.fill({"The sensor read": "100", "The truth was": "100.5", "Certificate": "C 1"})
    assert "80 K from its use at 180 °C" in page.press("Save the calibration").text
    assert cli.json("qualification", "list") == cli.json("calibration", "list") == []


@pytest.mark.parametrize("columns", ["B, C, D", "B C D", "B\nC, D", "T 1; T 2; T 3"])
def test_a_surveys_columns_may_stand_on_one_line(page, columns):
    rows = logger_file("180.1,180.4,179.9").replace("temperature", "T 1,T 2,T 3")
    times = [f"{datetime.now(UTC) - timedelta(hours=hours):%FT%H:%M}" for hours in (8, 2)]
    qualification(page).fill({"Measure from": times[0], "Measure to": times[1]})
    page.fill({"A reference logger": [("survey.csv", rows)]}).press("Preview", 400)
    assert "reference sensors, such as B, C in “Columns”" in page.text
    assert "3 sensors" in page.fill(Columns=columns).press("Preview").text


def test_a_number_out_of_range_is_told_its_limit_and_marked(page):
    page.follow("Set the setpoint").fill(Setpoint="-40").press("Preview", 400)
    assert "-40 is too small; the least is 0" in page.text
    assert page.control("Setpoint")["aria-invalid"] == "true"


def test_a_setpoint_that_is_not_what_the_oven_is_for_is_doubted(cli, stack, peer):
    cli.write("ovenroom.toml", peer.toml("net") + POLLED + WRITABLE + "celsius = 180\n")
    cli("start", cli.write("p.toml", programme(end_point=50, more=SCHEDULE)))
    page = Page(cli, stack).log_in().open("/do/setpoint?chamber=o0")
    assert "180 °C. That stays" not in page.press("Preview").text
    assert "The settings fix o0 at 180 °C" in page.fill(Setpoint="150").press("Preview").text
    assert "waits to go into o0, and needs 180 °C" in page.text


def test_restoring_a_group_to_its_oven_is_doubted_first(cli, page):
    cli("void", "pa66", "--hours", 552, "--why", "a slip")
    page.open("/do/unvoid?group=1").fill(Reason="a slip").press("Restore them")
    assert "counts as having stayed in o0" in page.text
    assert cli.json("groups", "pa66")[0]["state"] == "void"
