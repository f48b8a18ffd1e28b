"""Changing a started programme on the page."""

import pytest

from tests.support.command import ago
from tests.support.data import as_csv, offline_room, programme, simulated
from tests.support.page import Page

SCHEDULE = "[[schedule]]\nhours = 552\ncelsius = [180, 190, 200]\n"
CONTROL = "[[materials]]\nname = 'Known'\nexpected_ti = 130\nate = 130\n"


def room(cli, stack, text, ovens=14):
    cli.write("ovenroom.toml", offline_room(ovens))
    cli("start", cli.write("p.toml", text))
    return Page(cli, stack).log_in()


@pytest.fixture
def page(cli, stack):
    return room(cli, stack, programme(end_point=50, more=SCHEDULE), 5)


def groups(cli):
    return {group["id"]: group for group in cli.json("groups", "pa66")}


def added(cli):
    spares = [g for g in groups(cli).values() if "spare" in g["id"] and g["kind"] != "spare"]
    return {(g["material"], g["hours"], g["celsius"]) for g in spares}


def last_entry(cli):
    return " ".join(cli.sql("SELECT who, text FROM audit ORDER BY id DESC")[0])


def test_voiding_shows_its_consequences_first_and_can_be_undone(cli, page):
    cli("load", "pa66", "--at", ago(10))
    page.open("/do/void?programme=1").fill({"A-552-190": True, "Reason": "dropped"})
    assert "Still in an oven: A-552-190." in page.press("Void them").text
    assert groups(cli)["A-552-190"]["state"] == "ageing"
    page.press("Void them, all the same")
    assert [name for name, g in groups(cli).items() if g["state"] == "void"] == ["A-552-190"]
    assert last_entry(cli).startswith("someone")
    assert "counts as having stayed" in page.press("Undo").text
    assert "Restored 1 group" in page.press("Restore them, all the same").text
    assert groups(cli)["A-552-190"]["state"] == "ageing"
    assert "No group here is void" in page.open("/do/unvoid?programme=1").text


def test_only_overheated_groups_are_offered_for_keeping(cli, page):
    cli("load", "pa66", "--at", ago(10))
    assert "No group here is flagged" in page.open("/do/keep?programme=1").text
    chamber = groups(cli)["A-552-200"]["chamber"]
    rows = [(ago(10 - n / 4), chamber, 260 if 8 < n < 18 else 200) for n in range(40)]
    cli("readings", "import", cli.write("log.csv", as_csv(rows, "time,chamber,celsius")))
    assert "A-552-190" not in page.open("/do/keep?programme=1").text
    page.fill({"A-552-200": True, "Reason": "only two hours"}).press("Keep them")
    assert last_entry(cli) == "someone Kept A-552-200 in spite of overheating. Why: only two hours"


def test_closing_waits_for_the_ovens_and_names_what_is_unfinished(cli, page):
    cli("load", "pa66", "--at", ago(552))
    assert "Take them out or void them first" in page.open("/do/close?programme=1").text
    cli("withdraw", "pa66", "--hours", 552)
    page.open("/do/close?programme=1").fill(Reason="enough").press("Close it")
    assert "without all the results of A-552-180" in page.text
    page.press("Close it, all the same")
    assert cli.json("programmes")[0]["state"] == "closed"
    for slug in ("close", "abandon", "extend", "initial", "follow-advice"):
        assert "closed" in page.open(f"/do/{slug}?programme=1").text
        assert "Reason" not in page.text


def test_abandoning_asks_twice_and_says_what_is_left_inside(cli, page):
    cli("load", "pa66", "--celsius", 180)
    page.open("/do/abandon?programme=1").fill(Reason="wrong lot").press("Abandon it")
    assert cli.json("programmes")[0]["state"] == "running"
    assert "Take these out of the ovens: A-552-180." in page.press("Abandon it").text
    assert cli.json("programmes")[0]["state"] == "abandoned"


def test_groups_are_added_as_the_form_stands_after_its_preview(cli, page):
    page.open("/do/extend?programme=1").fill(Temperatures=210, Reason="hotter").press("Preview")
    assert "A-spare-1 PA66 552 210" in page.text
    assert added(cli) == set()
    page.fill(Temperatures=215).press("Add them")
    assert added(cli) == {("PA66", 552, 215)}
    page.follow("Load them").press("They are in")
    assert groups(cli)["A-spare-1"]["state"] == "ageing"


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({}, "“Ageing times”"),
        ({"Temperatures": "210; 220", "Chamber": "o0"}, "“Chamber” goes with one temperature"),
        ({"Temperatures": 200}, "already has those groups"),
        ({"Ageing times": 1008}, "are left"),
        ({"Temperatures": 210, "At the time": "14:30"}, "“Go in on”: give the day too"),
    ],
)
def test_groups_that_cannot_be_added_are_refused(cli, page, entries, message):
    page.open("/do/extend?programme=1").fill(entries, Reason="more")
    assert message in page.press("Preview", 400).text
    assert added(cli) == set()


def test_adding_to_a_candidate_alone_is_doubted(cli, stack):
    page = room(cli, stack, programme(more=CONTROL + SCHEDULE)).open("/do/extend?programme=1")
    page.fill(Temperatures=210, Material="PA66", Reason="hotter").press("Preview")
    assert "PA66 gets groups, and Known does not" in page.text
    page.press("Add them")
    assert added(cli) == {("PA66", 552, 210)}


def test_a_planned_loading_is_set_changed_and_undone(cli, page):
    def plan(entries, status=200):
        page.open("/do/plan-loading?group=1").fill(entries, Reason="busy").press("Save", status)
        return groups(cli)["A-552-180"]["planned_loading"]

    assert plan({}, 400) is None
    assert plan({"Go in on": "2099-03-02", "At the time": "9:30"}) == "2099-03-02T09:30:00+01:00"
    assert plan({"Take their date away": True}) is None
    page.press("Undo")
    assert groups(cli)["A-552-180"]["planned_loading"] == "2099-03-02T09:30:00+01:00"


def test_a_revision_changes_only_what_was_edited_and_can_be_undone(cli, page):
    page.open("/do/revise?programme=1")
    meanwhile = programme(end_point=50, more=SCHEDULE, top="procedure = 'In air'")
    cli("revise", cli.write("p.toml", meanwhile), "--why", "somebody else")
    assert "Nothing has been changed" in page.fill(Reason="asked").press("Save", 400).text
    page.fill({"Customer's address": "2 Road\r\nTown", "Date of receipt (PA66)": "2026-02-15"})
    assert "Saved 2 changes" in page.press("Save").text
    assert "received: '2026-02-15', in place of None" in last_entry(cli)
    assert "procedure" not in last_entry(cli)
    page.press("Undo").open("/do/revise?programme=1")
    assert page.control("Date of receipt")["value"] == ""
    assert page.control("Procedure")["text"].strip() == "In air"


def test_a_mistyped_ate_is_corrected_after_a_doubt(cli, stack):
    page = room(cli, stack, programme(end_point=50, more=CONTROL + SCHEDULE), 5)
    page.open("/do/revise?programme=1").fill({"ATE": "135", "Reason": "mistyped"})
    assert "changes the result itself" in page.press("Save").text
    page.press("Save")
    assert "ate: 135, in place of 130" in last_entry(cli)


def test_a_new_end_point_is_doubted_and_leads_to_an_initial_group(cli, page):
    page.open("/do/revise?programme=1").fill({"End-points": "50; 70%", "Reason": "asked"})
    assert "changes the result itself" in page.press("Save").text
    assert "has no initial group" in page.press("Save the changes, all the same").text
    page.follow("Make an initial group").fill(Reason="for 70 %").press("Preview").press("Make it")
    assert added(cli) == {("PA66", 48, 180)}


def with_advice(cli, stack, more="", top="", ovens=14):
    """The material is 20 K better than its guess, so 552 h needs an oven at 230 °C."""
    page = room(cli, stack, programme(end_point=50, more=more, top=top), ovens)
    cli("load", "pa66", "--at", ago(552))
    cli("withdraw", "pa66", "--hours", 552)
    rows = [row for row in simulated(ti=150, hic=12) if row[0] == 552]
    file = cli.write("r.csv", as_csv(rows))
    advice = cli.json("results", "add", "pa66", file, "--material", "PA66")["advice"]
    return page, {("PA66", hours, one["celsius"]) for one in advice for hours in one["hours"]}


def test_advice_is_followed_in_one_step(cli, stack):
    page, advised = with_advice(cli, stack)
    page.open("/do/follow-advice?programme=1").press("Add these groups")
    assert ("PA66", 552, 230) in advised
    assert added(cli) == advised
    assert "There is no advice" in page.open("/do/follow-advice?programme=1").text


def test_the_command_follows_it_too_and_gives_the_control_the_same_groups(cli, stack):
    _, advised = with_advice(cli, stack, CONTROL)
    options = ("extend", "pa66", "--as-advised", "--why", "advised")
    assert "chooses the groups" in cli.refused(*options, "--celsius", 230)
    cli(*options)
    assert added(cli) == advised | {("Known", hours, celsius) for _, hours, celsius in advised}
    assert "There is no advice" in cli.refused(*options)


def test_advice_that_the_spares_cannot_cover_adds_nothing(cli, stack):
    page, _ = with_advice(cli, stack, top="spare_groups = 0")
    assert "Not all of this can be followed" in page.open("/do/follow-advice?programme=1").text
    page.press("Add these groups", 400)
    assert added(cli) == set()


def test_a_chamber_that_was_taken_meanwhile_is_shown_before_anything_is_added(cli, stack):
    page, _ = with_advice(cli, stack)
    page.open("/do/follow-advice?programme=1")
    cli(
        "start",
        cli.write("q.toml", programme("other", 50, SCHEDULE.replace("180, 190, 200", "90"))),
    )
    assert "differs from what you were shown" in page.press("Add these groups").text
    assert added(cli) == set()
    page.press("Add these groups, all the same")
    assert ("PA66", 552, 230) in added(cli)
