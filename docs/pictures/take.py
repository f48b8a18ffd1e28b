"""Follows the tutorial in Chromium, and takes its pictures."""

import re
import subprocess
import sys
import tempfile
from contextlib import ExitStack, chdir
from pathlib import Path

from tests.support.browser import Browser
from tests.support.command import ROOT, Command, Service, eventually

HERE = Path(__file__).parent.absolute()
WITHDRAWALS = (
    "2025-01-08T08:00",
    "2025-01-29T08:00",
    "2025-02-17T08:00",
    "2025-03-31T09:00",
    "2025-08-04T09:00",
)


def start(stack, folder):
    """Returns a browser that is logged in."""
    stack.enter_context(chdir(folder))
    Command(folder)("init")
    command = [sys.executable, "-m", "ovenroom", "simulate", "--programme", "programme.toml"]
    ovens = stack.enter_context(subprocess.Popen(command, stdin=subprocess.PIPE))
    stack.callback(ovens.terminate)
    rehearsal = folder / "rehearsal"
    eventually((rehearsal / "ovenroom.toml").exists)
    stack.enter_context(chdir(rehearsal))
    password = Command(rehearsal)("accounts", "add", "Your name").stdout.split()[-1]
    user = stack.enter_context(Browser(stack.enter_context(Service(rehearsal)).url, (1280, 800)))
    user.log_in("Your name", password)
    user.shows("180.")
    return user


def follow(user, folder):
    def picture(name):
        user.page.wait_for_load_state("networkidle")
        user.page.screenshot(path=HERE / f"{name}.png")

    user.press("Set-up")
    user.shows("steps are done")
    path = user.page.get_by_text(str(folder))
    path.evaluate("element => element.textContent = '…/tutorial/rehearsal/ovenroom.toml'")
    picture("setup")

    user.open("/")
    user.press("Plan a programme")
    user.page.get_by_text("Fill in the form from a programme file").click()
    user.page.locator("[type=file]").set_input_files(folder / "programme.toml")
    user.press("Read the file")
    user.shows("28 ageing groups")
    picture("plan")
    user.press("Start this programme")

    user.press("Load groups")
    user.fill("When", "2025-01-06T08:00")
    user.save("They are in")
    user.open("/")
    user.shows("Needs attention")
    picture("room")
    for at in WITHDRAWALS:
        user.open("/")
        user.press("Take them out")
        user.fill("When", at)
        user.save("They are out")
        user.shows(re.compile("Withdrew (1 group|7 groups) on"))

    user.press("Alerts")
    user.page.get_by_role("link", name="Rule on a gap").first.click()
    user.press("Tick all")
    user.page.get_by_label("What the oven did").select_option("held")
    user.fill("Reason", "A rehearsal")
    user.save("Record the ruling")

    user.press("Programmes")
    user.press("pa66")
    user.press("Add results")
    user.page.get_by_label("Or choose files").set_input_files(ROOT / "examples/simulated-pa66.csv")
    user.press("Preview")
    user.save("Save these results")
    user.page.reload()
    picture("programme")

    user.press("Approve the report")
    user.page.get_by_label("I have read draft").check()
    user.fill("Reason", "A rehearsal")
    user.page.evaluate("scrollTo(0, 0)")
    picture("approve")
    user.save("Approve and issue it")
    user.shows("Approved")


def main():
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        user = start(stack, Path(name))
        try:
            follow(user, Path(name))
        except Exception:
            print(user.page.locator("main").inner_text())
            raise


if __name__ == "__main__":
    main()
