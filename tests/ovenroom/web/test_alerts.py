"""Alerts on the page: their words, their buttons and their silence."""

import re
import time

import pytest

from tests.support.bench import bench, polled_room
from tests.support.command import ago
from tests.support.data import as_csv, programme
from tests.support.page import Page

HOUR = 3600
SCHEDULE = "[[schedule]]\nhours = 552\ncelsius = [180]\n"
CYCLES = "[[cycles]]\ncelsius = 180\nhours = 48\n[[cycles]]\ncelsius = 200\nhours = 24\n"


@pytest.fixture
def room(cli, stack):
    """Its clock is two hours behind the page's."""
    settings = polled_room({"a": "celsius = 180", "b": "celsius = 200"}, "poll_seconds = 300")
    return stack.enter_context(bench(cli, settings, round(time.time()) - 2 * HOUR))


@pytest.fixture
def page(cli, stack, room):
    return Page(cli, stack).log_in()


def feed(room, polls, a=180, b=200):
    room.feed([{"a": a, "b": b}] * polls, 300)


def banner(page):
    return re.search(r'banner" href="/alerts"><b>(.*?)<', page.open("/").reply.text)[1]


def test_a_silence_can_be_ended_whether_the_trouble_is_there_or_not(room, page):
    feed(room, 3, a=190)
    page.open("/alerts").follow("Shelve").fill(Silent="24", Reason="repair").press("Shelve it")
    feed(room, 6)
    assert "Over, but still shelved" in page.open("/alerts").text
    assert page.follow("End the silence").control("Reason")
    feed(room, 3, a=190)
    assert "no. 1" in page.open("/alerts").text
    assert ("Acknowledge" in page.text, "Over, but" in page.text) == (True, False)
    page.follow("End the silence").press("End the silence")
    assert "Ended the silence of alert 1: a too hot." in page.text
    assert "helved until" not in page.text


def test_the_banner_names_a_shelved_alert_last(cli, room, page):
    feed(room, 3, a=190)
    feed(room, 3, a=190, b=150)
    cli("alerts", "ack", 2)
    assert banner(page) == "a too hot"
    cli("alerts", "shelve", 1, "--hours", 2, "--why", "repair")
    assert banner(page) == "b too cold"


def test_only_what_can_be_done_is_offered(cli, stack, room, page):
    feed(room, 3, a=150)
    assert "Move groups" not in page.open("/alerts").text
    cli("start", cli.write("p.toml", programme(end_point=50, more=SCHEDULE)))
    assert "Move groups" in page.open("/alerts").text
    screen = Page(cli, stack).log_in("--read-only", name="wall")
    for url in ("/", "/setup", "/alerts"):
        assert [link for link in screen.open(url).links if link.startswith("/do/")] == []
    assert "Look at a" in screen.text


@pytest.mark.parametrize(("hours", "word"), [(555, "due"), (768, "overdue")])
def test_a_group_is_overdue_once_its_window_has_closed(cli, room, page, hours, word):
    cli("start", cli.write("p.toml", programme(end_point=50, more=SCHEDULE)))
    cli("load", "pa66", "--at", ago(hours))
    room.idle(0)
    assert f"1 group of pa66 {word} {word.capitalize()} ·" in page.open("/alerts").text


def test_a_tested_group_of_cycles_is_to_be_put_back(cli, room, page):
    top = 'method = "fixed-temperature"\nspecimens = 3'
    cli("start", cli.write("p.toml", programme(end_point=50, more=CYCLES, top=top)))
    cli("load", "pa66", "--at", ago(400))
    for hours in (24, 48):
        cli("withdraw", "pa66", "--hours", hours, "--at", ago(400 - hours))
    room.idle(0)
    group = cli.json("groups", "pa66")[0]
    rows = [(group["id"], number, group["hours"], 90) for number in group["numbers"]]
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(rows, "group,specimen,hours,value")))
    assert room.idle(0) == ["pa66 groups to put back"]
    assert f"{group['id']} came out" in page.open("/alerts").text
    assert "results outstanding" in page.text, "the other group still has none"
    assert page.follow("Load groups").text.count("· PA66") == 1
    assert "checked" in page.control(group["id"])
