"""The demo's story. It plays the staff and the ovens' troubles; the service does the rest."""

import queue
import random
import shlex
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from daq.simulator.chamber import Trouble
from ovenroom.alerts import alarms, answers
from ovenroom.alerts.rules.advice import review_results
from ovenroom.chambers import rulings
from ovenroom.demo.material import Material
from ovenroom.demo.stage import Stage, staged
from ovenroom.errors import InputError, counted, listing
from ovenroom.files.disk import write_whole
from ovenroom.files.results.table import ReadOptions, read_table
from ovenroom.programmes import planning, results, spares, visits
from ovenroom.programmes.advice import Advised
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.filters import Filter
from ovenroom.programmes.groups import ageing, find_programme, open_gaps
from ovenroom.reports.blocks import Block, Text
from ovenroom.reports.plans import plan_blocks
from ovenroom.reports.terminal import show
from ovenroom.service.systemd import stop_on_signals
from ovenroom.settings.programme import load_programme
from ovenroom.store.schema import GroupRow
from ovenroom.web import accounts
from scheduler import due
from scheduler.units import HOUR

NAME, STAFF = "demo", "demo script"
TRUE = Material(ti=156, hic=11)
_LENGTH, _MOST_LINES = 5100, 4


def play(folder: Path, *, headless: bool) -> None:
    """Unless `headless`, it pauses for a reader after each event, and serves the page until
    stopped.
    """
    show(
        [
            Text("ovenroom demo: a seven-month ageing test on a fast clock", "result"),
            Text(
                "The service and the Modbus traffic are real. All ovens and data are SIMULATED.\n"
            ),
        ]
    )
    room = f"ovenroom --config {shlex.quote(str(folder / 'ovenroom.toml'))}"
    with staged(folder, _LENGTH + 100, not headless) as stage:
        page = []
        if not headless:
            accounts.add_account(
                stage.lab, NAME, "staff", password := accounts.new_password(), STAFF
            )
            page.append(
                Text(
                    f"Watch it at {stage.lab.room.url} (name {NAME}, password {password})\n",
                    "result",
                )
            )
        show(page)
        _Story(stage, folder, 0 if headless else 1).tell()
        show(
            [
                Text(
                    f"\nThe simulated material's true TI is {TRUE.ti:g}, and its HIC {TRUE.hic:g}."
                ),
                Text(
                    f"Open the report: {folder.absolute() / 'demo-report.pdf'} (or .html)", "result"
                ),
                Text(
                    f"Look around with:\n  {room} results show demo\n  {room} groups demo --ledger"
                ),
                *page,
            ]
        )
        if page:
            show([Text("The page stays up. Ctrl-C stops it.")])
            stop = stop_on_signals()
            while not stop.wait(1):
                stage.clock.advance_to(stage.clock.monotonic() + 1)


class _Story:
    def __init__(self, stage: Stage, folder: Path, pause: float) -> None:
        self._stage, self._lab, self._folder, self._pause = stage, stage.lab, folder, pause
        self._dice = random.Random(1)
        self._zero = stage.clock.now() + 2 * HOUR
        self._visits, self._heard = 0, list[str]()

    def tell(self) -> None:
        events: list[tuple[float, Callable[[], None]]] = [
            (
                150,
                partial(
                    self._trouble, "oven-2", Trouble.DOOR_OPEN, "The door of oven-2 is left ajar."
                ),
            ),
            (300, self._power_cut),
            (
                1500,
                partial(
                    self._trouble, "block/e", Trouble.SENSOR_BREAK, "The sensor of block/e breaks."
                ),
            ),
        ]
        self._begin()
        while waiting := self._waiting():
            hour = (min(window.due for window in waiting.values()) - self._zero) / HOUR
            self._heard.clear()
            if events and events[0][0] < hour:
                self._run_to(events[0][0])
                events.pop(0)[1]()
            else:
                self._run_to(hour + 0.05)
                self._withdraw()
        self._withdraw()
        self._await("Final report")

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
        for name, celsius in setpoints.items():
            self._stage.chambers[name].setpoint = celsius
        self._run_to(self._hour() + 2)
        return len(visits.load(self._lab, NAME, Filter(), None, STAFF).groups)

    def _trouble(self, name: str, trouble: Trouble, text: str) -> None:
        self._spell([name], trouble, text, 2, "Staff mend it.")

    def _power_cut(self) -> None:
        self._spell(
            list(self._stage.chambers),
            Trouble.POWER_OFF,
            "The ovens lose their power.",
            9,
            "The power is back.",
        )

    def _spell(
        self, names: list[str], trouble: Trouble, text: str, hours: float, mended: str
    ) -> None:
        start = self._hour()
        self._run_to(start + 0.01)
        for name in names:
            self._stage.chambers[name].trouble = trouble
        self._say(text)
        self._run_to(start + 2)
        self._await("Excursion:")
        self._acknowledge()
        self._run_to(start + hours - 0.01)
        for name in names:
            self._stage.chambers[name].trouble = Trouble.NONE
        self._say(mended)
        self._run_to(start + hours + 16)
        self._await("Excursion ended:")
        with self._lab.store.read() as session:
            gaps = open_gaps(Ledgers(self._lab, session))
        if gaps:
            self._await("To do")
        for gap in gaps:
            rulings.rule_on_gaps(self._lab, gap.chamber, gap.held, None, None, text, STAFF)
        if gaps:
            self._say(
                "Staff confirm that the gap in the log was "
                f"{'at temperature' if gaps[0].held else 'cold'}."
            )
            self._await("Done")

    def _acknowledge(self) -> None:
        with self._lab.store.read() as session:
            numbers = {alarm.alert_id for alarm in alarms.active(session) if alarm.alert_id}
        answers.acknowledge(self._lab, numbers, STAFF)

    def _withdraw(self) -> None:
        """A visitor to the page may have taken groups out already. They are tested all the same."""
        if groups := due.visit(self._waiting(), self._stage.clock.now()):
            self._await("Due:")
            with suppress(InputError):
                wanted = Filter(labels=tuple(group.label for group in groups))
                visits.withdraw(self._lab, NAME, wanted, None, STAFF)
        with self._lab.store.read() as session:
            groups = [g for g in find_programme(session, NAME).groups if g.state == "withdrawn"]
        if not groups:
            return
        lines = ["hours,celsius,value"] + [
            f"{g.hours:g},{g.celsius:g},{TRUE.strength(g.hours or 0, g.celsius or 0, self._dice)}"
            for g in groups
            for _ in range(g.specimens)
        ]
        self._visits += 1
        write_whole(path := self._folder / f"results-{self._visits}.csv", "\n".join(lines) + "\n")
        table = read_table(path, results.wanted_columns(self._lab, NAME), ReadOptions())
        results.add_results(self._lab, NAME, table, None, STAFF)
        self._say(f"Staff withdraw {counted(len(groups), 'group')} and add {path.name}.")
        found, advised = review_results(self._lab, NAME, tell=True)
        if not found.final and all(one.index.ti for one in found.materials.values()):
            self._say(f"Interim estimate. {found.headlines()[0]}")
        self._follow(advised)

    def _follow(self, advised: Advised) -> None:
        times: dict[float, list[float]] = defaultdict(list)
        for _, one in advised:
            if one.action == "add-hotter" and one.celsius:
                times[one.celsius] += [h for h in one.hours if self._hour() + h < _LENGTH]
        added = [
            group
            for celsius, hours in times.items()
            if hours
            for group in spares.extend(
                self._lab, NAME, hours, [celsius], None, None, "As advised.", STAFF
            )
        ]
        if added:
            self._await("Advice")
            self._load({str(group.chamber): group.celsius or 0 for group in added})
            self._say(
                "Staff follow the advice, with spares: "
                f"{listing(f'{g.hours:g} h at {g.celsius:g} °C' for g in added)}."
            )

    def _waiting(self) -> dict[GroupRow, due.Window]:
        with self._lab.store.read() as session:
            windows = ageing(Ledgers(self._lab, session))
        return {g: window for g, window in windows.items() if g.programme.name == NAME}

    def _await(self, beginning: str) -> None:
        """Show alerts as they reach the demo's webhook, up to the one that the story waits for."""
        while not any(title.startswith(beginning) for title in self._heard):
            try:
                self._hear()
            except queue.Empty:
                raise InputError(f"the demo's service sent no {beginning!r} alert") from None

    def _hear(self) -> None:
        title, body = self._stage.alerts.get(timeout=120)
        self._heard.append(title)
        if title.startswith("Report failed"):
            raise InputError(body)
        lines = [line for line in body.rpartition("\n\n")[0].splitlines() if line]
        lines = lines if len(lines) <= _MOST_LINES + 1 else [*lines[:_MOST_LINES], "…"]
        text = "\n".join(f"{'':11}| {line}" for line in lines)
        self._show(Text(f"{self._stamp()} ALERT {title}", "warning"), Text(text, "note"))

    def _run_to(self, hour: float) -> None:
        while (now := self._hour()) < hour - 1e-6:
            step = min(hour, (now // 1000 + 1) * 1000)
            self._stage.clock.advance_to(self._zero + step * HOUR)
            if step < hour and step:
                show(
                    [Text(f"{self._stamp()} ... polling; {step / _LENGTH:.0%} of the test", "note")]
                )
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
