"""A form or an Undo button that was left open never acts on what somebody else has done since."""

import pytest

from tests.support.command import ROOT, ago
from tests.support.data import as_csv, offline_room, programme
from tests.support.page import Page

SCHEDULE = "[[schedule]]\nhours = 552\ncelsius = [180, 190]\n"
UNDO_REFUSED = "Nothing was undone"
FORM_REFUSED = "this has changed since you opened the form"


@pytest.fixture
def page(cli, stack):
    cli.write("ovenroom.toml", offline_room(5))
    cli("start", cli.write("p.toml", programme(end_point=50, more=SCHEDULE)))
    cli("load", "pa66", "--at", ago(552))
    return Page(cli, stack).log_in()


def first(cli, key):
    return cli.json("groups", "pa66")[0][key]


def add_results(cli, group):
    rows = [(group, value) for value in (70, 71, 72, 73, 74)]
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(rows, "group,value")))


def test_an_undo_leaves_a_later_move_alone_and_says_whose_it_is(cli, page):
    page.open(f"/do/move?chamber={first(cli, 'chamber')}").fill(To="o0", Reason="fan")
    page.press("They are moved")
    cli("move", "o0", "o1", "--why", "door", "--by", "Bea")
    assert "Bea recorded: “Moved A-552-180 from o0" in page.press("Undo", 400).text
    assert "Take it back" not in page.text
    assert first(cli, "chamber") == "o1"


def test_an_undo_leaves_alone_a_later_action_that_looks_the_same(cli, page):
    cli("withdraw", "pa66", "--hours", 552)
    page.open("/do/void?group=1").fill(Reason="mixed up").press("Void them")
    receipt = page._page
    page.open("/do/unvoid?group=1").fill(Reason="found").press("Restore them")
    cli("void", "pa66", "--celsius", 180, "--why", "burnt")
    page._page = receipt
    assert UNDO_REFUSED in page.press("Undo", 400).text
    assert first(cli, "state") == "void"


def test_work_on_other_groups_does_not_stop_an_undo(cli, page):
    cli("withdraw", "pa66", "--celsius", 190)
    page.open("/do/withdraw?group=1").press("They are out")
    add_results(cli, "A-552-190")
    page.press("Undo")
    assert first(cli, "state") == "ageing"


def test_an_undo_leaves_a_corrected_value_alone(cli, page):
    cli("withdraw", "pa66", "--hours", 552)
    rows = as_csv([("A-552-180", value) for value in (70, 71, 72, 73, 74)], "group,value")
    page.open("/do/add-results?programme=1").fill(Paste=rows).press("Preview").press("Save these")
    receipt = page._page
    page.open("/do/correct-value?group=1").fill(Wrong="70", Right="71.5", Reason="misread")
    page.press("Correct it")._page = receipt
    assert UNDO_REFUSED in page.press("Undo", 400).text


def test_an_undo_leaves_a_later_revision_alone(cli, page):
    page.open("/do/revise?programme=1").fill({"End-point": "45", "Reason": "agreed"})
    page.press("Save the changes").press("Save the changes")
    cli("revise", cli.write("q.toml", programme(end_point=40, more=SCHEDULE)), "--why", "again")
    assert UNDO_REFUSED in page.press("Undo", 400).text


def test_nothing_from_one_cycle_acts_on_the_next(cli, stack):
    cli.write("ovenroom.toml", offline_room())
    cli("start", ROOT / "config/programme-cycles.toml")
    group = ("enamel", "--group", cli.json("groups", "enamel")[0]["id"])
    page = Page(cli, stack).log_in()
    loaded = page.open("/do/load?group=1").press("They are in")._page
    forms = {
        button: page.open(f"/do/{slug}?group=1").fill(entries)._page
        for slug, button, entries in (
            ("withdraw", "They are out", {}),
            ("undo-loading", "Take it back", {"Reason": "a slip"}),
            ("correct-time", "Correct it", {"Really went": "2020-01-01T08:00", "Reason": "a slip"}),
        )
    }
    withdrawn = page.open("/do/withdraw?group=1").press("They are out").press("They are out")._page
    cli("load", *group)
    for button, page._page in (("Undo", loaded), *forms.items()):
        assert "changed since" in page.press(button, 400).text
    cli("withdraw", *group)
    page._page = withdrawn
    assert UNDO_REFUSED in page.press("Undo", 400).text
    assert cli.sql("SELECT count(withdrawn) FROM stays") == [(2,)]


def test_a_mistake_in_a_field_does_not_hide_a_change_and_the_next_press_goes_on(cli, page):
    source = first(cli, "chamber")
    page.open(f"/do/move?chamber={source}").fill(To="o0")
    cli("correct", "time", "pa66", "--loaded", ago(500), "--why", "misread")
    assert "fill this in" in page.press("They are moved", 400).text
    assert FORM_REFUSED in page.fill(Reason="fan").press("They are moved", 400).text
    assert "Moved 1 group" in page.press("They are moved").text


def test_a_right_that_was_just_taken_away_is_not_given_back(cli, page):
    cli("accounts", "add", "Bea", "--may-approve")
    page.open("/do/rights?account=Bea").fill({"May manage": True})
    cli("accounts", "rights", "Bea", "--may-not-approve")
    assert FORM_REFUSED in page.press("Save the rights", 400).text
    page.fill({"May manage": True}).press("Save the rights")
    assert not cli.sql("SELECT may_approve FROM accounts WHERE name = 'Bea'")[0][0]


def test_a_bookmark_from_another_database_is_refused(page):
    page.open("/do/withdraw?group=1")
    [mark] = [one for one in page._page.forms[-1]["controls"] if one.get("name") == "bookmark"]
    mark["value"] = "1-0123456789abcdef"
    assert "restored or replaced" in page.press("They are out", 400).text
