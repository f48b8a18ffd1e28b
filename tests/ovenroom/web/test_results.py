"""Adding results on the page, putting them right, and approving their report."""

import io
import zipfile

import pytest

from daq.reading import Reading
from tests.support.bench import START, as_outcome, bench, polled_room
from tests.support.command import ROOT, ago
from tests.support.data import age_everything, as_csv, offline_room, programme, simulated
from tests.support.page import Page

ROWS = [(hours, celsius, round(value, 2)) for hours, celsius, value in simulated()]


@pytest.fixture
def page(cli, stack):
    cli.write("ovenroom.toml", offline_room())
    cli("start", cli.write("p.toml", programme(end_point=50)))
    age_everything(cli)
    return Page(cli, stack).log_in(name="Day shift").open("/programmes/1")


@pytest.fixture
def finished(cli, page):
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(ROWS)))
    return page.open("/programmes/1")


def values(cli):
    return [value for (value,) in cli.sql("SELECT value FROM results ORDER BY id")]


def statement(cli):
    return cli.json("results", "show", "pa66")["materials"]["PA66"]["statement"]


def table(*numbers):
    return as_csv([("A-552-160", number) for number in numbers], "group,value")


def test_an_edit_after_the_preview_is_what_is_stored_and_undo_takes_it_back(cli, page):
    page.follow("Add results").fill(Paste=table(151, 150, 1497, 148, 152)).press("Preview")
    assert ("Nothing is saved yet" in page.text, values(cli)) == (True, [])
    page.fill(Paste=table(151, 150, 149.7, 148, 152)).press("Save these results")
    assert values(cli) == [151, 150, 149.7, 148, 152]
    assert "Took back the 5 values" in page.press("Undo").text
    assert cli.json("groups", "pa66")[0]["state"] == "withdrawn"


def test_files_are_carried_from_the_preview_to_the_saving(cli, page):
    files = [("early.csv", as_csv(ROWS[35:]).encode("utf-16")), ("late.csv", as_csv(ROWS[:35]))]
    page.follow("Add results").fill({"Or choose files": files}).press("Preview")
    assert "Added 140 values" in page.press("Save these results").text
    assert statement(cli) in page.text


def test_a_bad_table_names_its_line_and_stays_in_the_form(cli, page):
    text = table(151, "15o")
    page.follow("Add results").fill(Paste=text).press("Preview", 400)
    assert "row 3" in page.text
    assert (page.control("Paste")["text"].strip(), values(cli)) == (text.strip(), [])


def test_a_label_leads_to_a_grid_that_stores_values_by_specimen(cli, page):
    page.open("/groups/1").follow("Type results")
    numbers = cli.json("groups", "pa66")[0]["numbers"]
    typed = dict(zip(numbers, ("70", "71,5", "69", "72", "70.5"), strict=True))
    page.fill({f"A-552-160, specimen {number},": text for number, text in typed.items()})
    page.press("Save these results")
    stored = cli.sql("SELECT specimen, value FROM results ORDER BY id")
    assert stored == list(zip(map(str, numbers), (70, 71.5, 69, 72, 70.5), strict=True))


def test_a_value_is_corrected_under_the_name_of_the_login(cli, finished):
    old = ROWS[-35][2]
    finished.open("/groups/1").follow("Correct a value")
    finished.fill({"Wrong value": f"{old:g} MPa", "Reason": "misread"}).press("Correct it", 400)
    finished.fill({"Right value": "770"}).press("Correct it")
    assert ("770 MPa is far from the other" in finished.text, 770 in values(cli)) == (True, False)
    finished.fill({"Right value": "77"}).press("Correct it")
    assert f"The value {old:g} of A-552-160 is now 77 MPa." in finished.text
    assert cli.sql("SELECT who FROM audit WHERE action = 'correct'") == [("Day shift",)]


def test_a_lost_specimen_has_no_field_in_the_grid(cli, page):
    kept, lost = cli.json("groups", "pa66")[0]["numbers"][:2]
    page.open("/groups/1").follow("Lost or broken specimen")
    page.fill({"Specimen": str(lost), "What became": "Lost", "Reason": "fell"}).press("Record it")
    page.open("/groups/1").follow("Type results")
    assert page.control(f"A-552-160, specimen {kept},")
    with pytest.raises(AssertionError, match="no field"):
        page.control(f"A-552-160, specimen {lost},")


def test_a_proof_test_speaks_of_failures_and_asks_only_for_survivors(cli, stack):
    cli.write("ovenroom.toml", offline_room())
    cli("start", ROOT / "config/programme-cycles.toml")
    group = cli.json("groups", "enamel")[0]
    page = Page(cli, stack).log_in()

    def after_a_cycle(hours_ago):
        cli("load", "enamel", "--group", group["id"], "--at", ago(hours_ago + group["hours"]))
        cli("withdraw", "enamel", "--group", group["id"], "--at", ago(hours_ago))
        assert "1 group of enamel waits for results" in page.open("/").text
        return page.follow("Type results")

    after_a_cycle(1000)
    for place, number in enumerate(group["numbers"]):
        page.fill({f"{group['id']}, specimen {number},": "failed" if place < 2 else "passed"})
    page.press("Save these results")
    assert "Proof voltage, after cycle 1: 2 failed, 9 passed" in page.text
    assert "to go back in" in page.text
    assert "1 group of enamel to go back in" in page.open("/").text
    assert page.follow("Put them back").control(group["id"])
    assert after_a_cycle(0).text.count("failed in cycle 1") == 2
    rows = [(group["id"], number, 2 * group["hours"], 0) for number in group["numbers"][1:3]]
    file = cli.write("r.csv", as_csv(rows, "group,specimen,hours,failed"))
    said = " ".join(cli("results", "add", "enamel", file).stderr.split())
    assert said.count("failed in cycle 1, but passed in cycle 2") == 1


def test_the_page_never_shows_an_estimate_of_other_data(cli, finished):
    shown = [statement(cli)]
    assert shown[-1] in finished.text
    graph = finished.open("/programmes/1/graphs/0/endurance.svg").reply.data
    for change in (
        ("void", "pa66", "--hours", 1008, "--why", "mixed up"),
        ("revise", cli.write("q.toml", programme(end_point=45)), "--why", "agreed"),
    ):
        cli(*change)
        shown.append(statement(cli))
        assert shown[-1] in finished.open("/programmes/1").text
    assert len(set(shown)) == len(shown)
    assert finished.open("/programmes/1/graphs/0/endurance.svg").reply.data != graph


def test_a_finished_page_shows_late_readings_and_each_account_its_own_buttons(cli, stack):
    room = stack.enter_context(bench(cli, polled_room({"a": ""}, "poll_seconds = 600")))
    schedule = "[[schedule]]\nhours = 2\ncelsius = [180]\n"
    cli("start", cli.write("p.toml", programme(end_point=50, more=schedule)))
    cli("load", "pa66", "--at", room.lab.iso(START))
    cli("withdraw", "pa66", "--hours", 2, "--at", room.lab.iso(START + 7200))
    cli("close", "pa66", "--why", "enough")
    staff = Page(cli, stack).log_in()
    screen = Page(cli, stack).log_in("--read-only", name="wall")
    room.feed([{"a": 180}], 600)
    assert "Correct a value" in staff.open("/programmes/1").text
    assert "Correct a value" not in screen.open("/programmes/1").text
    assert "without readings" in staff.text
    room.lab.clock.step(7200)
    room.intake.take([Reading("a", START + 600 * n, as_outcome(180)) for n in range(1, 13)])
    room.recorder.flush()
    assert "without readings" not in staff.open("/programmes/1").text


def test_the_data_can_be_downloaded(finished):
    archive = zipfile.ZipFile(io.BytesIO(finished.open("/programmes/1/export.zip").reply.data))
    assert {"README.txt", "groups.csv"} <= set(archive.namelist())


def test_only_the_draft_that_was_read_is_approved(cli, finished):
    finished.open("/do/approve?programme=1").fill({"I have read": True, "Reason": "no loggers"})
    cli("void", "pa66", "--group", "A-552-160", "--why", "mixed up")
    finished.press("Approve and issue it", 400)
    assert cli.json("reports", "pa66") == []
    finished.fill({"I have read": True}).press("Approve and issue it")
    assert [one["approved_by"] for one in cli.json("reports", "pa66")] == ["Day shift"]
    assert finished.follow("Download it").reply.data.startswith(b"%PDF")


def test_the_lists_say_when_a_report_waits_for_approval(cli, finished):
    def remarks():
        texts = [finished.open(url).text for url in ("/", "/programmes")]
        return [
            words
            for words in ("awaits approval", "report is out of date")
            for text in texts
            if words in text
        ]

    assert remarks() == ["awaits approval"] * 2
    finished.open("/do/approve?programme=1").fill({"I have read": True, "Reason": "no loggers"})
    finished.press("Approve and issue it")
    assert remarks() == []
    cli("void", "pa66", "--group", "A-552-160", "--why", "mixed up")
    assert remarks() == ["report is out of date"] * 2


def test_the_grid_marks_each_field_that_is_wrong(cli, page):
    labels = [f"A-552-160, specimen {n}," for n in cli.json("groups", "pa66")[0]["numbers"]]

    def marked():
        return [label for label in labels if "aria-invalid" in page.control(label)]

    page.open("/groups/1").follow("Type results")
    page.fill(dict(zip(labels, ("70", "7l", "72", "x", "73"), strict=True))).press("Save", 400)
    assert marked() == [labels[1], labels[3]]
    row = ("A-552-160", labels[2].split()[-1].rstrip(","), 60)
    cli("results", "add", "pa66", cli.write("r.csv", as_csv([row], "group,specimen,value")))
    page.fill({labels[1]: "71", labels[3]: "74"}).press("Save", 400)
    assert (marked(), "row 3" in page.text) == ([labels[2]], False)


def test_several_columns_may_be_named_on_one_line(page):
    rows = as_csv([(552, 160, value) for value in (70, 71, 72, 73, 74)], "x,y,z")
    page.follow("Add results").fill(Paste=rows, Columns="hours=A, celsius=B, value=C")
    assert "This would add 5 values" in page.press("Preview").text
