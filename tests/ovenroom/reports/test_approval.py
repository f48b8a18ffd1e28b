"""Drafts, approval, issued reports and their revisions."""

import hashlib
import re
import shutil
import threading
from pathlib import Path

import pytest

from ovenroom.lab import open_lab
from ovenroom.reports import formats
from ovenroom.service.final_reports import FinalReports
from ovenroom.settings.room import load_room
from ovenroom.web.app import create_app
from tests.ovenroom.reports import jobs
from tests.ovenroom.web.test_access import log_in
from tests.released.test_promises import room  # noqa: F401

BY = ("--by", "Head of laboratory")
WHY = ("--why", "the customer needs it")
CORRECTION = ("correct", "result", "job", "A-168-150", 78, 73, "--why", "misread")


@pytest.fixture
def job(cli):
    jobs.plain(cli)
    return cli


@pytest.fixture
def lab(cli, stack):
    return stack.enter_context(open_lab(load_room(cli.folder / "ovenroom.toml")))


def edit(cli, name, old, new):
    text = (cli.folder / name).read_text()
    assert old in text
    return cli.write(name, text.replace(old, new))


def test_an_approved_report_is_kept_as_issued(job):
    assert (job.json("reports", "job"), "DRAFT" in jobs.text_of(job)) == ([], True)
    assert job("approve", "job", *BY).stderr == ""
    [issued] = job.json("reports", "job")
    assert (issued["revision"], issued["approved_by"], issued["replaces"]) == (1, BY[1], None)
    content = Path(issued["file"]).read_bytes()
    [(entry,)] = job.sql("SELECT text FROM audit WHERE action = 'approve'")
    assert hashlib.sha256(content).hexdigest() in entry

    # None of these bears on it.
    edit(job, "ovenroom.toml", "Furnace Lane", "Kiln Street")
    jobs.calibrate(job, "o1", 150, 151, hours=1000)
    job("close", "job", "--why", "done")
    job("report", "job", "--out", "again.pdf")
    assert (job.folder / "again.pdf").read_bytes() == content
    text = jobs.text_of(job)
    assert ("DRAFT" in text, "Approved by | Head of laboratory" in text) == (False, True)
    assert "nothing has changed" in job.refused("approve", "job", *BY, *WHY)
    assert len(job.json("reports", "job")) == 1


def test_the_export_still_has_the_digest_that_the_issued_report_quotes(job):
    job("approve", "job", *BY)
    job("export", "job", "--out", "x")
    digest = hashlib.sha256((job.folder / "x/SHA256SUMS").read_bytes()).hexdigest()
    assert digest in jobs.text_of(job)


def test_a_revision_names_what_it_replaces_and_what_changed(job):
    first = job.json("approve", "job", *BY)
    job(*CORRECTION)
    edit(job, "ovenroom.toml", "[laboratory]", '[laboratory]\nreport_numbers = "X{serial}"')
    text = jobs.text_of(job)
    assert f"is to replace report {first['number']}, revision 1" in text
    assert "80.0 % retained (80 MPa) | 79.0 % retained (79 MPa)" in text
    assert "corrected to 73. Why: misread" in text
    assert "choose another name" in job.refused("report", "job", "--out", first["file"])
    second = job.json("approve", "job", *BY)
    assert (second["number"], second["revision"]) == (first["number"], 2)
    assert second["replaces"] == f"{first['number']}, revision 1"
    job("report", "job", "--revision", 1, "--out", "old.pdf")
    assert hashlib.sha256((job.folder / "old.pdf").read_bytes()).hexdigest() == first["sha256"]
    assert "it has 1, 2" in job.refused("report", "job", "--revision", 3, "--out", "old.pdf")


@pytest.mark.parametrize("change", ["calibration", "import", "revision", "oven", "specimen"])
def test_whatever_bears_on_a_report_makes_a_new_draft(job, change):
    job("approve", "job", *BY)
    if change == "calibration":
        jobs.calibrate(job, "o1", 150, 150.1, hours=5)
    elif change == "import":
        log = f"time,celsius\n{jobs.at(3.5)},150\n{jobs.at(4.5)},150\n"
        job("readings", "import", job.write("more.csv", log), "--chamber", "o1")
    elif change == "revision":
        job("revise", edit(job, "p.toml", "PO 4711", "PO 4712"), *WHY)
    elif change == "oven":
        job("qualification", "void", 1, *WHY)
        assert "No qualification is on record" in job.refused("approve", "job", *BY)
    else:
        job("specimen", "lost", "job", "A-168-150", jobs.numbers_of(job, "A-168-150")[0], *WHY)
    assert re.search(r"revision 2 .* DRAFT .* Changes from revision 1", jobs.text_of(job))


def test_reservations_need_a_reason_and_are_stated_with_it(cli):
    jobs.plain(cli, aged=[80])
    edit(cli, "ovenroom.toml", "address =", "# address =")
    cli("revise", edit(cli, "p.toml", "2024-12-16", "2025-02-01"), *WHY)
    assert cli.json("results", "show", "job")["final"]
    said = cli.refused("approve", "job", *BY)
    assert cli.json("reports", "job") == []
    cli("approve", "job", *BY, *WHY)
    text = jobs.text_of(cli)
    for words in ("only 6 of 10", "only 1 of 5", "laboratory's address", "after its ageing began"):
        assert (words in said, words in text) == (True, True)
    assert "with these reservations: the customer needs it" in text


def test_a_draft_keeps_its_code_while_groups_age(cli):
    cli.write("ovenroom.toml", jobs.offline_room(2))
    cli("start", Path(__file__).parents[3] / "config/programme-plain.toml")
    cli("load", "sleeving")
    code = re.search(r"draft (\w{8})", cli("report", "sleeving", "--out", "r.html").stdout)[1]
    said = cli.refused("approve", "sleeving", *BY)
    assert ("Still in an oven: A-168-150" in said, "No calibration" in said) == (True, True)
    assert "has changed" in cli.refused("approve", "sleeving", *BY, *WHY, "--draft", "0" * 8)
    cli("approve", "sleeving", *BY, *WHY, "--draft", code)


@pytest.mark.parametrize("by", [(), ("--by", "root")])
def test_a_login_is_not_passed_off_as_a_person(job, by):
    assert "no person was named" in job("approve", "job", *by).stderr
    assert "No person was named" in jobs.text_of(job)


def test_a_change_during_the_approval_issues_nothing(job, monkeypatch):
    draw = formats.html

    def draw_while_somebody_corrects(document):
        job(*CORRECTION)
        return draw(document)

    monkeypatch.setattr(formats, "html", draw_while_somebody_corrects)
    assert "has changed" in job.refused("approve", "job", *BY)
    assert (job.json("reports", "job"), list(job.folder.glob("reports/*"))) == ([], [])


def test_two_programmes_cannot_share_a_number(job):
    number = job.json("approve", "job", *BY)["number"]
    other = edit(job, "p.toml", 'name = "job"', f'name = "other"\nreport.number = "{number}"')
    job("start", other)
    assert "already has the number" in job.refused("approve", "other", *BY, *WHY)


@pytest.mark.tampers
def test_verify_notices_an_altered_report(job):
    copy = Path(job.json("approve", "job", *BY)["file"])
    copy.write_bytes(copy.read_bytes() + b" ")
    assert f"{copy} was altered" in job("verify", code=1).stdout
    copy.unlink()
    job("verify")
    job.sql("UPDATE reports SET pdf = html")
    assert f"({copy.name}) was altered" in job("verify", code=1).stdout
    assert "was altered" in job.refused("report", "job", "--out", "r.pdf")


def test_a_backup_carries_the_report(job):
    issued = job.json("approve", "job", *BY)
    job("backup", "copy.db")
    shutil.rmtree(job.folder / "reports")
    job("restore", "copy.db")
    assert hashlib.sha256(Path(issued["file"]).read_bytes()).hexdigest() == issued["sha256"]


def test_a_revision_that_a_restore_loses_is_not_numbered_again(job):
    job("approve", "job", *BY)
    job("backup", "copy.db")
    job(*CORRECTION)
    job("approve", "job", *BY)
    assert "Revision 2 of a report" in job("restore", "copy.db").stderr
    draft = jobs.text_of(job)
    assert ("DRAFT" in draft, "is to replace revision 2" in draft) == (True, True)
    assert job.json("approve", "job", *BY)["revision"] == 3
    job("backup", "later.db")
    assert "Revision" not in job("restore", "later.db").stderr
    assert "DRAFT" not in jobs.text_of(job)
    job("verify")


def test_the_service_writes_drafts_and_leaves_an_approved_report_alone(job, lab):
    service = FinalReports(lab, threading.Event())

    def told():
        service.check()
        return job.sql("SELECT title, body FROM alerts WHERE kind = 'report' ORDER BY id")

    [(title, body)] = told()
    assert (title, "final" in body.lower()) == ("Draft report awaits approval: job", False)
    # Stored rooms hold keys of this form. Any other would announce their old reports again.
    [(newest,)] = job.sql("SELECT max(id) FROM audit WHERE programme_id = 1")
    assert job.sql("SELECT key FROM announcements WHERE key LIKE 'report%%'") == [
        (f"report:1:{newest}",)
    ]
    assert "DRAFT" in (job.folder / "reports/job-report.html").read_text()
    job("approve", "job", *BY)
    assert len(told()) == 1
    job(*CORRECTION)
    assert "revision 1 was issued" in told()[1][1]


def test_the_page_approves_only_the_draft_that_it_showed(job, lab):
    job("accounts", "add", "manager")
    client = create_app(lab).test_client()
    csrf = log_in(job, client)

    def shown():
        return re.findall(r'name="read\.(\w+)"', client.get("/do/approve?programme=1").text)

    def post(code):
        return client.post("/do/approve?programme=1", data={"csrf": csrf, f"read.{code}": "on"})

    assert (shown(), post("").status_code) == ([], 403)
    job("accounts", "rights", "someone", "--may-approve")
    [stale] = shown()
    assert f"DRAFT {stale}" in client.get("/programmes/1/report.html").text
    job(*CORRECTION)
    assert (post(stale).status_code, post("").status_code) == (400, 400)
    assert post(*shown()).status_code == 303
    [issued] = job.json("reports", "job")
    assert (issued["approved_by"], shown()) == ("someone", [])
    assert client.get("/reports/1.pdf").data == Path(issued["file"]).read_bytes()


def test_rights_are_granted_one_by_one(job):
    def rights(name="QA"):
        [one] = [one for one in job.json("accounts", "list") if one["name"] == name]
        return one["may_approve"], one["may_manage_accounts"]

    assert "can only read" in job.refused("accounts", "add", "wall", "--read-only", "--may-approve")
    job("accounts", "add", "the first")
    assert rights("the first") == (True, True)
    job("accounts", "add", "QA", "--may-approve")
    assert rights() == (True, False)
    job("accounts", "rights", "QA", "--may-manage-accounts")
    assert rights() == (True, True)
    job("accounts", "rights", "QA", "--may-not-approve")
    assert rights() == (False, True)
    assert "say which right" in job.refused("accounts", "rights", "QA")


def test_a_room_of_the_first_release_can_issue_reports(room):  # noqa: F811
    accounts = room.json("accounts", "list")
    assert {(one["may_approve"], one["may_manage_accounts"]) for one in accounts} == {
        (False, False)
    }
    assert "customer's name" in room.refused("approve", "annex-g", *BY)
    assert room.json("approve", "annex-g", *BY, *WHY)["revision"] == 1
