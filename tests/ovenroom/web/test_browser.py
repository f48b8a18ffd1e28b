"""A programme from plan to approved report, with its mishaps, in Chromium on the real service."""

import subprocess
from datetime import UTC, datetime, timedelta
from shutil import which

import pytest
from playwright.sync_api import expect

from ovenroom.web.forms.catalogue import FORMS
from tests.support.browser import DESKTOP, PHONE, Browser
from tests.support.command import ago, exported_ti
from tests.support.data import as_csv, offline_room, programme, simulated
from tests.support.peers import tcp_peer

pytestmark = [
    pytest.mark.sqlite,
    pytest.mark.skipif(
        not (which("chromium") and which("pdftotext")), reason="needs Chromium and poppler"
    ),
]

HOSTILE = "=<img src=x> #text(red)[$x$] 'Příliš' Жар"
SITE = """
[site]
timezone = 'UTC'
poll_seconds = 0.5
excursion_delay_seconds = 1
[web]
listen = '127.0.0.1:0'
"""
ROWS = [(hours, celsius, round(value, 2)) for hours, celsius, value in simulated()]


def typed(hours_ago):
    return f"{datetime.now(UTC) - timedelta(hours=hours_ago):%Y-%m-%dT%H:%M}"


def polled(name, address, more=""):
    return (
        f'[[ovens]]\nname = "{name}"\nbus = "net"\ntemperature = {{ address = {address} }}\n{more}'
    )


@pytest.fixture
def peer(stack):
    return stack.enter_context(tcp_peer())


@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_whole_programme_with_its_mishaps(cli, stack, service, peer, size):
    peer.set(1, 0, [250, 25])
    ovens = polled(HOSTILE, 0, "celsius = 250\n") + polled("cold", 1)
    ovens += "".join(f"[[ovens]]\nname = 'o{n}'\n" for n in range(9))
    cli.write("ovenroom.toml", SITE + peer.toml("net") + ovens)
    password = cli("accounts", "add", "Day shift").stdout.split()[-1]
    running = service()
    user = stack.enter_context(Browser(running.url, size))
    user.log_in("Day shift", password)

    plan(user)
    load_into_a_cold_oven(user)
    withdraw_one_while_an_oven_runs_hot(user, peer)
    acknowledge_with_a_cause(user, peer)
    withdraw_the_rest_with_an_expired_login(user, password)
    correct_a_value_after_its_preview(user, cli)
    add_the_other_results(user)
    text = approve(user)

    [index] = cli.json("results", "show", HOSTILE)["materials"].values()
    user.shows(index["statement"])
    assert all(words in text for words in (index["statement"], HOSTILE, "Day shift"))
    assert exported_ti(cli, HOSTILE) == [index["ti"]]
    assert f",'{HOSTILE}," in (cli.folder / "export/groups.csv").read_text()
    assert [error for error in user.errors if "status of 40" not in error] == []
    running.stop()
    user.shows("No contact with ovenroom")


def plan(user):
    user.open("/")
    user.press(FORMS["plan"].title)
    for field, text in {
        "programme-1.name": HOSTILE,
        "properties-1.name": HOSTILE,
        "properties-1.end_points": "50",
        "materials-1.name": HOSTILE,
        "materials-1.expected_ti": "130",
    }.items():
        user.page.locator(f'[name="{field}"]').fill(text)
    user.press("Preview")
    user.shows("28 ageing groups in 10 ovens")
    user.press("Start this programme")


def load_into_a_cold_oven(user):
    user.press("Load groups")
    user.press("They are in")
    user.shows("Nothing is saved yet")
    expect(user.page.get_by_label("Preview")).to_contain_text("25.0 °C")
    user.press("They are in, all the same")
    user.shows("Loaded 28 groups")
    user.press("Undo")
    user.shows("Took that back for 28 groups")
    user.page.go_back()
    user.page.go_back()
    user.shows("Please read this first")
    user.open("/do/load?programme=1")
    user.fill("When", typed(5041))
    user.save("They are in")
    user.shows("Loaded 28 groups")


def withdraw_one_while_an_oven_runs_hot(user, peer):
    user.open("/")
    assert user.page.get_by_text("Take them out").first.bounding_box()["y"] < user.height - 48
    user.open("/do/withdraw")
    user.press("Tick none")
    user.page.get_by_label("A-552-190").check()
    user.fill("When", typed(5041 - 552))
    user.page.wait_for_timeout(300)  # Scrolling to the field has ended.
    before = user.page.evaluate("document.activeElement.getBoundingClientRect().top")
    peer.set(1, 0, [275])
    expect(user.page.locator("#banner")).to_contain_text("too hot")
    expect(user.page.get_by_label("When")).to_be_focused()
    after = user.page.evaluate("document.activeElement.getBoundingClientRect().top")
    assert after == pytest.approx(before, abs=2)
    assert user.page.title().startswith("(")
    user.save("They are out")
    user.shows("Withdrew 1 group on")


def acknowledge_with_a_cause(user, peer):
    user.open("/alerts")
    user.page.locator("li", has_text="too hot").get_by_role("link", name="Acknowledge").click()
    user.fill("Cause", "a sticking relay")
    user.press("Acknowledge")
    user.shows("acknowledged by Day shift")
    peer.set(1, 0, [250])
    user.press("History")
    user.shows("Cause: a sticking relay")
    user.open("/")
    user.page.locator(".card").first.click()
    expect(user.page.locator("h1")).to_contain_text(HOSTILE)
    user.shows("highest 275.0")
    user.press("Zoom in")


def withdraw_the_rest_with_an_expired_login(user, password):
    for hours in (552, 1008, 2016, 5040):
        user.open("/do/withdraw")
        for box in user.page.locator("label.tick").all():
            box.locator("input").set_checked(f"A-{hours}-" in box.inner_text())
        user.fill("When", typed(5041 - hours))
        if hours == 1008:
            user.page.context.clear_cookies()
            user.press("They are out")
            user.fill("Name", "Day shift")
            user.fill("Password", password)
            user.save("Log in and go on", "They are out")
        else:
            user.save("They are out")
        user.shows(f"Withdrew {6 if hours == 552 else 7} groups")


def correct_a_value_after_its_preview(user, cli):
    right = as_csv(ROWS[:35]).replace(",", "\t")
    user.open("/programmes/1")
    user.press("Add results")
    user.fill("Paste a table", right.replace(str(ROWS[0][2]), "1497"))
    user.press("Preview")
    user.shows("Nothing is saved yet")
    user.fill("Paste a table", right)
    user.shows("You have changed the form since this preview")
    user.save("Save these results")
    user.shows("Added 35 values")
    assert sorted(cli.sql("SELECT value FROM results")) == sorted((row[2],) for row in ROWS[:35])


def add_the_other_results(user):
    user.press("Add results")
    file = {"name": "r.csv", "mimeType": "text/csv", "buffer": as_csv(ROWS[35:]).encode()}
    user.page.get_by_label("Or choose files").set_input_files(file)
    user.press("Preview")
    user.save("Save these results")
    user.shows("Added 105 values to 21 groups")
    user.press("Change a selection")
    for field, value in (("at", "552"), ("first", "170"), ("last", "200")):
        user.page.locator(f'select[name="{field}"]').select_option(value)
    user.fill("Reason", HOSTILE)
    user.press("Change the selection")
    user.shows("chosen by a person")
    expect(user.page.locator(".outcome img")).not_to_have_js_property("naturalWidth", 0)


def approve(user):
    """Returns the words of the issued PDF."""
    user.open("/do/approve?programme=1")
    user.page.get_by_label("I have read draft").check()
    user.fill("Reason", "The ovens keep their own logs")
    user.save("Approve and issue it")
    with user.page.expect_download() as download:
        user.press("Download it (PDF)")
    command = ["pdftotext", download.value.path(), "-"]
    return " ".join(subprocess.run(command, capture_output=True, text=True).stdout.split())


def test_axe_finds_no_serious_fault_on_any_page(cli, stack, service, peer):
    peer.set(1, 0, [275])
    ovens = polled("hot", 0, "celsius = 250\n") + offline_room().partition("\n\n")[2]
    cli.write("ovenroom.toml", SITE + peer.toml("net") + ovens)
    cli("start", cli.write("p.toml", programme(end_point=50)))
    cli("load", "pa66", "--at", ago(5100))
    for hours in (552, 1008, 2016):
        cli("withdraw", "pa66", "--hours", hours, "--at", ago(5100 - hours))
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(ROWS[70:])))
    password = cli("accounts", "add", "Day shift").stdout.split()[-1]
    user = stack.enter_context(Browser(service().url, PHONE))
    user.open("/login")
    faults = user.faults()
    user.log_in("Day shift", password)
    user.shows("too hot")
    pages = (
        "/", "/wall", "/alerts", "/history", "/compliance", "/chamber?name=hot", "/programmes",
        "/programmes/1", "/groups/1", "/setup", "/accounts", "/nowhere",
    )  # fmt: skip
    about = "programme=1&group=1&chamber=o1&alert=1&account=Day+shift"
    for path in (*pages, *(f"/do/{slug}?{about}" for slug in FORMS)):
        user.open(path)
        faults += user.faults()
    user.page.emulate_media(color_scheme="dark")
    user.page.set_viewport_size({"width": DESKTOP[0], "height": DESKTOP[1]})
    for path in (*pages, "/plan"):
        user.open(path)
        faults += user.faults()
    assert faults == []


def test_the_wall_shows_forty_chambers_and_a_chart_reads_out(cli, stack, service, peer):
    peer.set(1, 0, [260, *range(151, 190)])
    ovens = [polled(f"Oven number {n}", n, f"celsius = {150 + n}\n") for n in range(40)]
    cli.write("ovenroom.toml", SITE + peer.toml("net") + "".join(ovens))
    user = stack.enter_context(Browser(service().url, (1920, 1080)))
    user.open("/wall")
    expect(user.page.locator("#banner")).to_contain_text("too hot")
    expect(user.page.locator(".card")).to_have_count(40)
    for card in user.page.locator(".card").all():
        expect(card).to_be_in_viewport(ratio=0.99)
    assert user.page.evaluate("document.documentElement.scrollHeight") <= user.height

    user.open("/chamber?name=Oven+number+7&span=hour")
    user.page.locator("#pointer").focus()
    user.page.keyboard.press("End")
    expect(user.page.locator(".readout")).to_contain_text("157.0")
    user.page.set_viewport_size({"width": PHONE[0], "height": PHONE[1]})
    period, readout = (
        user.page.locator(one).bounding_box() for one in (".period-shown", ".readout")
    )
    assert period["y"] + period["height"] <= readout["y"]
