"""Loading and withdrawing on the page, which also shows how every form behaves."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.support.command import ago
from tests.support.data import offline_room, programme
from tests.support.page import Page

SCHEDULE = "[[schedule]]\nhours = 552\ncelsius = [180, 190, 200]\n"
BUS = "[[buses]]\nname = 'b'\nprotocol = 'modbus-tcp'\nhost = '192.0.2.1'\n"
POLLED = "[[ovens]]\nname = 'polled'\nbus = 'b'\ntemperature = { address = 0 }\n"


def room(cli, stack, more=""):
    cli.write("ovenroom.toml", offline_room(3 if more else 4) + more)
    cli("start", cli.write("p.toml", programme(end_point=50, more=SCHEDULE)))
    return Page(cli, stack).log_in()


@pytest.fixture
def due(cli, stack):
    page = room(cli, stack)
    cli("load", "pa66", "--at", ago(552))
    return page


def states(cli):
    return [group["state"] for group in cli.json("groups", "pa66")[:3]]


def test_only_the_ticked_groups_come_out_and_one_tap_undoes_it(cli, due):
    due.open("/").follow("Take them out").fill({"o1: A-552-180": False, "o3: A-552-200": False})
    assert "Withdrew 1 group" in due.press("They are out").text
    assert states(cli) == ["ageing", "withdrawn", "ageing"]
    receipt = due._page
    due.press("Undo")
    assert states(cli) == ["ageing"] * 3
    due._page = receipt
    assert "no withdrawal to take back" in due.press("Undo", 400).text
    assert states(cli) == ["ageing"] * 3, "a second tap does not undo the loading"
    assert cli.sql("SELECT who FROM audit WHERE action = 'correct'") == [("someone",)]


def test_doubts_come_before_the_loading(cli, stack):
    page = room(cli, stack, BUS + POLLED).open("/do/load?programme=1").press("They are in")
    assert "No reading shows that these were at temperature: polled" in page.text
    assert states(cli) == ["planned"] * 3
    assert "Loaded 3 groups" in page.press("They are in, all the same").text


def test_a_slip_in_the_year_of_a_loading_is_doubted_or_refused(cli, stack):
    page = room(cli, stack).open("/do/load?programme=1")
    page.fill(When="2099-01-05T08:00").press("They are in", 400)
    assert "Mon 2099-01-05 08:00 CET is in the future" in page.text
    for year in (2025, 2015):
        assert (
            f" {year}-01-05 08:00" in page.fill(When=f"{year}-01-05T08:00").press("They are").text
        )
    assert states(cli) == ["planned"] * 3


def test_the_room_shows_every_visit_that_is_due(cli, stack):
    cli.write("ovenroom.toml", offline_room())
    cli("start", cli.write("p.toml", programme()))
    cli("load", "pa66", "--at", ago(6000))
    assert Page(cli, stack).open("/").text.count("OVERDUE") == 5


def test_a_doubt_that_an_edit_brings_is_shown_too(cli, due):
    def typed(hours):
        return f"{datetime.now(ZoneInfo('Europe/Berlin')) - timedelta(hours=hours):%FT%H:%M}"

    due.open("/do/withdraw").fill({"When": typed(30), "o1: A-552-180": False}).press("They are out")
    assert "A-552-190, A-552-200: withdrawn 30" in due.text
    due.fill({"o1: A-552-180": True}).press("They are out")
    assert "A-552-180, A-552-190, A-552-200: withdrawn 30" in due.text
    assert states(cli) == ["ageing"] * 3


def test_a_group_that_somebody_else_took_out_is_not_passed_over(cli, due):
    due.open("/do/withdraw")
    cli("withdraw", "pa66", "--celsius", 180)
    assert "the choices have changed" in due.press("They are out", 400).text
    assert states(cli) == ["withdrawn", "ageing", "ageing"]


def test_a_wrong_move_is_undone_as_if_it_had_never_been(cli, due):
    def first():
        return {key: cli.json("groups", "pa66")[0][key] for key in ("chamber", "loaded", "due")}

    before = first()
    due.open("/do/move?chamber=o1").fill(To="o0", Reason="a slip").press("They are moved")
    receipt = due._page
    assert "Loaded into o1" in due.open("/groups/1").text
    assert "Moved to o0" in due.text
    for status in (200, 400):  # A second tap must not undo the loading.
        due._page = receipt
        due.press("Undo", status)
        assert first() == before


def test_a_corrected_time_that_is_early_is_doubted_first(cli, due):
    cli("withdraw", "pa66", "--hours", 552)
    before = cli.json("groups", "pa66")[0]["withdrawn"]
    early = f"{datetime.now(ZoneInfo('Europe/Berlin')) - timedelta(days=20):%FT%H:%M}"
    due.open("/do/correct-time?group=1").fill({"Really came out": early, "Reason": "a slip"})
    assert "days early" in due.press("Correct it").text
    assert cli.json("groups", "pa66")[0]["withdrawn"] == before


def test_an_error_names_the_field_and_keeps_what_was_typed(due):
    due.open("/do/correct-time?group=1").fill(Reason="<b>a slip</b>").press("Correct it", 400)
    assert "give the right time, with “Really went in” or “Really came out”" in due.text
    assert due.control("Reason")["value"] == "<b>a slip</b>"


def test_a_login_that_has_expired_loses_nothing(cli, due):
    due.open("/do/move?chamber=o1").fill(To="o0", Reason="the fan failed")
    cli.sql("DELETE FROM logins")
    assert "what you typed is kept" in due.press("They are moved", 403).text
    due.fill(Name="someone", Password="a wrong one").press("Log in and go on", 401)
    assert cli.json("groups", "pa66")[0]["chamber"] == "o1"
    due.fill(Password=due.password).press("Log in and go on")
    assert "Moved 1 group to o0" in due.text
    [(who, text)] = cli.sql("SELECT who, text FROM audit WHERE action = 'move'")
    assert (who, text.endswith("Why: the fan failed")) == ("someone", True)


def test_another_site_cannot_have_its_form_carried_through_a_login(due):
    due.client.delete_cookie("ovenroom")
    form = {"csrf": "guessed", "group": "1"}
    for origin, is_kept in (("http://localhost", True), ("https://elsewhere.example", False)):
        reply = due.client.post("/do/withdraw", data=form, headers={"Origin": origin})
        assert (reply.status_code, 'name="group"' in reply.text) == (403, is_kept)
