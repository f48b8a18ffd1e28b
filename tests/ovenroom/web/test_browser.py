"""A programme from plan to report, in Chromium, against the real service."""

import subprocess
from datetime import UTC, datetime, timedelta
from shutil import which

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.command import exported_ti
from tests.support.data import as_csv, simulated
from tests.support.peers import tcp_peer

pytestmark = [
    pytest.mark.sqlite,
    pytest.mark.skipif(
        not (which("chromium") and which("pdftotext")), reason="needs Chromium and poppler"
    ),
]

HOSTILE = "=<img src=x> #text(red)[$x$] 'Příliš' Жар"
expect.set_options(timeout=30_000)


def typed(hours_ago):
    return f"{datetime.now(UTC) - timedelta(hours=hours_ago):%Y-%m-%dT%H:%M}"


@pytest.mark.parametrize("size", [(1440, 900), (375, 740)], ids=["desktop", "phone"])
def test_from_plan_to_report(cli, stack, service, size):
    peer = stack.enter_context(tcp_peer())
    peer.set(1, 0, [260])
    polled = (
        f'[[ovens]]\nname = "{HOSTILE}"\nbus = "net"\ncelsius = 250\ntemperature = '
        f"{{ address = 0 }}\n"
    )
    site = (
        "[site]\ntimezone = 'UTC'\npoll_seconds = 0.5\nexcursion_delay_seconds = 1\n[web]\nlisten "
        "= '127.0.0.1:0'\n"
    )
    cli.write(
        "ovenroom.toml",
        site
        + peer.toml("net")
        + polled
        + "".join(f"[[ovens]]\nname = 'o{n}'\n" for n in range(10)),
    )
    password, running = cli("accounts", "add", "day shift").stdout.split()[-1], service()
    browser = stack.enter_context(sync_playwright()).chromium.launch(
        executable_path=which("chromium")
    )
    stack.callback(browser.close)
    page, errors = browser.new_page(viewport={"width": size[0], "height": size[1]}), []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.set_default_timeout(60_000)

    def press(words):
        target = (
            page.get_by_role("button", name=words).or_(page.get_by_role("link", name=words)).first
        )
        expect(target).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= size[0]
        assert (
            page.evaluate(
                "Math.min(...[...document.querySelectorAll('button')].map(b => b.offsetHeight || "
                "99), 99)"
            )
            >= 48
        )
        target.click()

    def shows(words):
        expect(page.get_by_text(words).first).to_be_visible()

    def at(hours_ago):
        page.get_by_text("an earlier time").first.click()
        page.get_by_label("When, if not now").first.fill(typed(hours_ago))

    page.goto(running.url)
    shows("Too hot")
    press("Log in")
    page.get_by_label("Name").fill("day shift")
    page.get_by_label("Password").fill(password)
    press("Log in")
    press("Acknowledge")
    shows("acknowledged by day shift")
    page.locator(".card").first.click()
    press("7 months")
    shows("highest 260.0")
    expect(page.locator("h1")).to_have_text(HOSTILE)

    page.goto(f"{running.url}/plan")
    for field, text in {
        "programme-1.name": HOSTILE,
        "properties-1.name": HOSTILE,
        "properties-1.end_points": "50",
        "materials-1.name": HOSTILE,
        "materials-1.expected_ti": "130",
    }.items():
        page.locator(f'[name="{field}"]').fill(text)
    press("Preview")
    shows("28 ageing groups in 10 ovens")
    press("Start this programme")
    at(5041)
    press("They are in")
    shows("Loaded 28 groups")

    page.goto(f"{running.url}/groups/1")  # as its label's QR code does
    at(5041 - 552)
    press("It is out")
    for hours in (552, 1008, 2016, 5040):
        page.goto(running.url)
        page.locator("aside summary").first.click()
        for box in page.locator("aside details[open] label.tick").all():
            box.locator("input").set_checked(f"A-{hours}-" in box.inner_text())
        page.get_by_label("When, if not now").first.fill(typed(5041 - hours))
        press("They are out")
        shows("Withdrew")

    rows = [(h, c, round(v, 2)) for h, c, v in simulated()]
    press("Add results")
    page.get_by_label("Paste a table").fill(as_csv(rows[:35]).replace(",", "\t"))
    press("Preview")
    shows("Nothing is saved yet")
    assert cli.sql("SELECT count(*) FROM results") == [(0,)]
    press("Save these results")
    press("Add results")
    page.get_by_label("Or choose a file").set_input_files(
        cli.folder / cli.write("r.csv", as_csv(rows))
    )
    press("Preview")
    press("Save these results")
    shows("Added 105 values to 21 groups")

    page.get_by_text("Change a selection").click()
    for field, value in (("at", "552"), ("first", "170"), ("last", "200")):
        page.locator(f'select[name="{field}"]').select_option(value)
    page.get_by_label("Why").fill(HOSTILE)
    press("Change the selection")
    shows("chosen by a person")
    if size[0] > 1200:  # A small laptop shows each table whole.
        page.set_viewport_size({"width": 1200, "height": 800})
        clipped = "boxes => boxes.filter(box => box.scrollWidth > box.clientWidth).length"
        assert page.locator(".halves .wide").evaluate_all(clipped) == 0
    [index] = cli.json("results", "show", HOSTILE)["materials"].values()
    shows(index["statement"])
    page.wait_for_load_state()
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [
        True,
        True,
        True,
    ]
    with page.expect_download() as download:
        press("Report (PDF)")
    text = subprocess.run(
        ["pdftotext", download.value.path(), "-"], capture_output=True, text=True
    ).stdout
    assert all(
        words in " ".join(text.split()) for words in (index["statement"], HOSTILE, "day shift")
    )
    assert exported_ti(cli, HOSTILE) == [index["ti"]]
    assert f",'{HOSTILE}," in (cli.folder / "export/groups.csv").read_text()
    assert errors == []

    page.goto(running.url)
    peer.set(1, 0, [251])
    shows("251.0")
    running.stop()
    shows("No contact with ovenroom")
