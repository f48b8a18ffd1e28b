"""The history, and compliance over any dates: on the page, as files and as commands."""

import csv
import re
import subprocess
from datetime import UTC, datetime
from shutil import which

import pytest
from pytest import approx

from tests.support.bench import START, bench, polled_room
from tests.support.page import Page

CAUSE = "=1+1 <b>door</b> left open"


def typed(hours):
    return datetime.fromtimestamp(START + hours * 3600, UTC).isoformat()


@pytest.fixture
def page(cli, stack):
    """Of three hours, `a` was 10 K too hot for the second, and `b` was sound throughout."""
    with bench(
        cli, polled_room({"a": "celsius = 180", "b": "celsius = 150"}, "poll_seconds = 180")
    ) as room:
        for celsius in (180, 190, 180):
            room.feed([{"a": celsius, "b": 150}] * 20, 180)
        room.feed([{"a": 180, "b": 150}])
    return Page(cli, stack).log_in()


def rows(page):
    return list(csv.DictReader(page.reply.text.lstrip("\ufeff").splitlines()))


def period(path, first, last):
    return f"{path}?from={typed(first)}&to={typed(last)}".replace("+", "%2B")


def test_a_cause_given_later_is_found_in_the_history_and_beside_its_excursion(cli, page):
    page.open("/history").fill(Words="a too hot").press("Search").follow("Add a cause")
    page.fill({"Cause": CAUSE, "What was done": "shut it"}).press("Acknowledge")
    assert "1 event." in page.open("/history").fill(Words="DOOR shut").press("Search").text
    assert CAUSE in page.text
    [event] = cli.json("events", "--search", "door")
    assert (event["who"], CAUSE in event["text"]) == ("someone", True)
    assert [row["text"] for row in rows(page.follow("Download (CSV)"))] == [event["text"]]
    assert CAUSE in page.open(period("/compliance", 0, 3)).text


def test_the_banner_shows_first_what_nobody_has_answered(cli, stack):
    def banner():
        return re.search(r'banner" href="/alerts"><b>(.*?)<', page.open("/history").reply.text)[1]

    with bench(cli, polled_room({"a": "celsius = 180", "b": "celsius = 150"})) as room:
        room.feed([{"a": 190, "b": 150}] * 4, 180)
        room.feed([{"a": 190, "b": 140}] * 6, 180)
    page = Page(cli, stack).log_in()
    assert banner() == "a too hot"
    cli("alerts", "ack", 1)
    assert banner() == "b too cold"


def test_past_alerts_are_listed_by_date(cli, page):
    def kinds(first, last):
        found = cli.json("events", "--from", typed(first), "--to", typed(last), "--search", "hot")
        return [event["kind"] for event in found]

    assert (kinds(0.5, 1), kinds(1, 1.9), kinds(1.9, 3)) == ([], ["alert"], ["all-clear"])


@pytest.mark.parametrize(
    ("first", "last", "percent"), [(0, 3, 200 / 3), (1.5, 2.5, 50), (0, 1, 100)]
)
def test_compliance_counts_only_the_period(cli, page, first, last, percent):
    found = {row["chamber"]: row for row in rows(page.open(period("/compliance.csv", first, last)))}
    assert [float(found[name]["in_band_percent"]) for name in "ab"] == approx(
        [percent, 100], abs=0.4
    )
    inner = first + 0.01, last - 0.01
    listed = cli.json("excursions", "--from", typed(inner[0]), "--to", typed(inner[1]))
    assert len(listed) == len(rows(page.open(period("/excursions.csv", *inner)))) == (percent < 100)


@pytest.mark.skipif(not which("pdftotext"), reason="needs poppler")
def test_the_pdf_keeps_a_cause_as_text(cli, page):
    cli("alerts", "ack", 1, "--cause", CAUSE)
    pdf = page.open(period("/compliance.pdf", 0, 3)).reply.data
    text = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True).stdout.decode()
    assert all(word in text for word in ("66.", "190.0", "=1+1", "<b>door</b>"))


def test_a_bad_date_names_its_field(page):
    for path in ("/history?", "/compliance?", "/chamber?name=a&"):
        assert "“From”:" in page.open(f"{path}from=soon", 400).text
        assert "“To”:" in page.open(f"{path}to=99999-01-01", 400).text
        assert "must come before" in page.open(f"{path}from=2025-05-02&to=2025-05-01", 400).text
