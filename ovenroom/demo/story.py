"""The demo's story. It plays the staff and the ovens' troubles; the service does the rest."""

import queue
import random
import shlex
import time
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from daq.simulator.chamber import Trouble
from ovenroom.alerts import answers, history
from ovenroom.alerts.rules.advice import review_results
from ovenroom.chambers import rulings
from ovenroom.demo import papers
from ovenroom.demo.material import TRUTH
from ovenroom.demo.stage import Stage, staged
from ovenroom.errors import InputError, counted, listing
from ovenroom.files.disk import write_whole
from ovenroom.files.results.table import ReadOptions
from ovenroom.programmes import planning, results, spares, visits
from ovenroom.programmes.advice import Piece
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.filters import Filter, Scope
from ovenroom.programmes.groups import ageing, find_programme, open_gaps
from ovenroom.programmes.placing import GivenFile, Stated
from ovenroom.reports.blocks import Block, Text
from ovenroom.reports.outcome import index_table
from ovenroom.reports.plans import plan_blocks
from ovenroom.reports.terminal import show
from ovenroom.service.systemd import stop_on_signals
from ovenroom.settings.programme import load_programme
from ovenroom.store.schema import GroupRow
from ovenroom.store.schema.programmes import GroupState
from ovenroom.web import accounts
from scheduler import due
from scheduler.units import HOUR

NAME = "demo"
STAFF = "demo script"
_LENGTH = 5100  # hours
_MOST_LINES = 4


class _Mishap(NamedTuple):
    """A trouble that begins at `hour` and lasts `hours`. No `chamber` means all of them."""

    hour: float
    hours: float
    chamber: str | None
    trouble: Trouble
    text: str
    mended: str = "Staff mend it."


_MISHAPS = (
    _Mishap(150, 2, "oven-2", Trouble.DOOR_OPEN, "The door of oven-2 is left ajar."),
    _Mishap(300, 9, None, Trouble.POWER_OFF, "The ovens lose their power.", "The power is back."),
    _Mishap(1500, 2, "block/e", Trouble.SENSOR_BREAK, "The sensor of block/e breaks."),
)


def play(folder: Path, *, headless: bool) -> None:
    """Runs the demo. Unless `headless`, it pauses for a reader and serves the page till stopped."""
    title = Text("ovenroom demo: a seven-month ageing test on a fast clock", "result")
    real = Text("The service and the Modbus traffic are real. All ovens and data are SIMULATED.\n")
    show([title, real])
    with staged(folder, _LENGTH + 100, not headless) as stage:
        invitation = [] if headless else [_invite_to_page(stage)]
        show(invitation)
        report = _Story(stage, folder, pause=0 if headless else 1).tell()
        show([*_epilogue(folder, report), *invitation])
        if not headless:
            show([Text("The page stays up. Ctrl-C stops it.")])
            stop = stop_on_signals()
            while not stop.wait(1):
                stage.clock.advance_to(stage.clock.monotonic() + 1)


def _invite_to_page(stage: Stage) -> Text:
    """Adds an account, and says how to log in with it."""
    password = accounts.new_password()
    accounts.add_account(stage.lab, NAME, "staff", password, STAFF, accounts.RIGHTS)
    return Text(f"Watch it at {stage.lab.room.url} (name {NAME}, password {password})\n", "result")


def _epilogue(folder: Path, report: Path) -> list[Text]:
    room = f"ovenroom --config {shlex.quote(str(folder / 'ovenroom.toml'))}"
    return [
        Text("\nTo compare, the simulated materials' true TIs:"),
        *(
            Text(f"  {material}, {measured}: {truth.ti:g}")
            for material, properties in TRUTH.items()
            for measured, truth in properties.items()
        ),
        Text(f"Open the approved report: {report.absolute()} (or .html)", "result"),
        Text(f"Look around with:\n  {room} results show demo\n  {room} groups demo --ledger"),
    ]


class _Story:
    """Plays the staff and the troubles. Its hours count from the first loading."""

    def __init__(self, stage: Stage, folder: Path, pause: float) -> None:
        self._stage = stage
        self._lab = stage.lab
        self._folder = folder
        self._pause = pause
        self._dice = random.Random(1)
        self._zero = stage.clock.now() + 2 * HOUR  # The ovens warm up first.
        self._visits = 0
        self._certified: set[str] = set()
        self._heard: list[str] = []  # The titles of the alerts since the last event.

    def tell(self) -> Path:
        """Goes from event to event, a mishap or a withdrawal, and returns the approved report."""
        mishaps = list(_MISHAPS)
        self._begin()
        while waiting := self._waiting():
            due_hour = (min(window.due for window in waiting.values()) - self._zero) / HOUR
            self._heard.clear()
            if mishaps and mishaps[0].hour < due_hour:
                self._suffer(mishaps.pop(0))
            else:
                self._run_to(due_hour + 0.05)
                self._withdraw()
        self._withdraw()
        self._await("Draft report")
        report = papers.approve(self._lab, NAME, STAFF)
        self._say("The report is approved.")
        return report

    def _begin(self) -> None:
        plan = planning.start(self._lab, load_programme(self._folder / "programme.toml"), STAFF)
        self._show(*plan_blocks(plan), Text(""))
        self._run_to(-2)
        count = self._load({str(name): celsius for celsius, name in plan.chambers.items()})
        self._say(
            f"Staff load {count} groups into single ovens on Modbus RTU and a multi-chamber oven "
            "on Modbus TCP."
        )

    def _load(self, setpoints: dict[str, float]) -> int:
        """Sets the ovens, lets them warm up, and loads the groups. Returns how many."""
        for name, celsius in setpoints.items():
            self._stage.chambers[name].setpoint = celsius
            if name not in self._certified:
                papers.certify(self._lab, name, celsius, STAFF)
                self._certified.add(name)
        self._run_to(self._hour() + 2)
        return len(visits.load(self._lab, NAME, Filter(), None, STAFF).groups)

    def _suffer(self, mishap: _Mishap) -> None:
        """Plays a mishap from its start until the ovens have recovered."""
        names = [mishap.chamber] if mishap.chamber else list(self._stage.chambers)
        self._run_to(mishap.hour)
        start = self._hour()
        self._run_to(start + 0.01)
        for name in names:
            self._stage.chambers[name].trouble = mishap.trouble
        self._say(mishap.text)
        self._run_to(start + 2)
        self._await(" too cold" if mishap.trouble == Trouble.DOOR_OPEN else " no temperature")
        self._acknowledge()
        self._run_to(start + mishap.hours - 0.01)
        for name in names:
            self._stage.chambers[name].trouble = Trouble.NONE
        self._say(mishap.mended)
        self._run_to(start + mishap.hours + 16)
        self._await(" back in band")
        self._confirm_gaps(why=mishap.text)

    def _confirm_gaps(self, why: str) -> None:
        with self._lab.store.read() as session:
            gaps = open_gaps(Ledgers(self._lab, session))
        if not gaps:
            return
        self._await(" gap to confirm")
        for gap in gaps:
            rulings.rule_on_gaps(self._lab, gap.chamber, gap.held, None, None, why, STAFF)
        verdict = "at temperature" if gaps[0].held else "cold"
        self._say(f"Staff confirm that the gap in the log was {verdict}.")
        self._await("Over: ")

    def _acknowledge(self) -> None:
        with self._lab.store.read() as session:
            numbers = {alarm.number for alarm in history.active(session) if alarm.number}
        answers.acknowledge(self._lab, numbers, STAFF)

    def _withdraw(self) -> None:
        """Takes out the groups that are due, and tests them and any that a visitor took out."""
        if groups := due.visit(self._waiting(), self._stage.clock.now()):
            self._await(f" of {NAME} due")
            with suppress(InputError):  # A visitor to the page may have been quicker.
                wanted = Filter(labels=tuple(group.label for group in groups))
                visits.withdraw(self._lab, NAME, wanted, None, STAFF)
        with self._lab.store.read() as session:
            every_group = find_programme(session, NAME).groups
            groups = [group for group in every_group if group.state == GroupState.WITHDRAWN]
        if not groups:
            return
        path = self._measure(groups)
        files = [GivenFile(path, path.read_bytes())]
        results.add_results(self._lab, NAME, files, Stated(), ReadOptions(), STAFF)
        self._say(f"Staff withdraw {counted(len(groups), 'group')} and add {path.name}.")
        found, advised = review_results(self._lab, NAME, tell=True)
        if all(one.index.ti for one in found.indices.values()):
            self._say("All results are in:" if found.final else "Interim estimate:")
            self._show(index_table(found))
        self._follow(advised)

    def _measure(self, groups: list[GroupRow]) -> Path:
        """Writes a file of results, with simulated values for each specimen."""
        lines = ["group,specimen,Tensile strength (MPa),Elongation at break (%)"]
        for group in groups:
            hours, celsius, _ = group.placement
            properties = TRUTH[group.material].values()
            for number in group.numbers:
                values = [truth.strength(hours, celsius, self._dice) for truth in properties]
                lines.append(",".join(map(str, (group.label, number, *values))))
        self._visits += 1
        path = self._folder / f"results-{self._visits}.csv"
        write_whole(path, "\n".join(lines) + "\n")
        return path

    def _follow(self, advised: list[Piece]) -> None:
        """Adds and loads the hotter groups that are advised, if they would end within the story."""
        times: dict[float, set[float]] = defaultdict(set)
        for one in (piece.advice for piece in advised):
            if one.action == "add-hotter" and one.celsius:
                times[one.celsius] |= {h for h in one.hours if self._hour() + h < _LENGTH}
        added: list[GroupRow] = []
        for celsius, hours in times.items():
            if hours:
                why = "As advised."
                added += spares.extend(
                    self._lab, NAME, sorted(hours), [celsius], Scope(), None, why, STAFF
                )
        if not added:
            return
        places = list(dict.fromkeys(group.placement for group in added))
        self._await("Advice")
        self._load({place.chamber: place.celsius for place in places})
        described = listing(f"{place.hours:g} h at {place.celsius:g} °C" for place in places)
        self._say(f"Staff follow the advice, with spares of both materials: {described}.")

    def _waiting(self) -> dict[GroupRow, due.Window]:
        with self._lab.store.read() as session:
            windows = ageing(Ledgers(self._lab, session))
        return {g: window for g, window in windows.items() if g.programme.name == NAME}

    def _await(self, words: str) -> None:
        """Show alerts as they reach the demo's webhook, up to the one that the story waits for."""
        while not any(words in title for title in self._heard):
            try:
                self._hear()
            except queue.Empty:
                raise InputError(f"the demo's service sent no {words!r} alert") from None

    def _hear(self) -> None:
        title, body = self._stage.alerts.get(timeout=120)
        self._heard.append(title)
        if title.startswith("Report failed"):
            raise InputError(body)
        message, _, _footer = body.rpartition("\n\n")
        lines = [line for line in message.splitlines() if line]
        if len(lines) > _MOST_LINES + 1:
            lines = [*lines[:_MOST_LINES], "…"]
        text = "\n".join(f"{'':11}| {line}" for line in lines)
        self._show(Text(f"{self._stamp()} ALERT {title}", "warning"), Text(text, "note"))

    def _run_to(self, hour: float) -> None:
        """Moves the clock on, and shows the alerts that came meanwhile."""
        while self._hour() < hour - 1e-6:
            next_thousand = (self._hour() // 1000 + 1) * 1000
            step = min(hour, next_thousand)
            self._stage.clock.advance_to(self._zero + step * HOUR)
            if step < hour and step:
                progress = f"{self._stamp()} ... polling; {step / _LENGTH:.0%} of the test"
                show([Text(progress, "note")])
        self._stage.clock.advance_to(self._zero + hour * HOUR)
        self._stage.await_log()
        while not self._stage.alerts.empty():
            self._hear()

    def _hour(self) -> float:
        return (self._stage.clock.now() - self._zero) / HOUR

    def _stamp(self) -> str:
        return f"[{self._hour():6.0f} h]"

    def _say(self, text: str) -> None:
        self._show(Text(f"{self._stamp()} {text}"))

    def _show(self, *blocks: Block) -> None:
        show(blocks)
        time.sleep(self._pause)
