"""The demo's story. It plays the staff and the ovens' troubles; the service does the rest."""

import queue
import random
import shlex
import time
from pathlib import Path

from daq.simulator.chamber import Trouble
from ovenroom.actions import planning, results, visits
from ovenroom.demo.material import Material
from ovenroom.demo.stage import Stage, staged
from ovenroom.errors import InputError, counted
from ovenroom.estimates import estimate
from ovenroom.files.disk import write_whole
from ovenroom.files.table import ReadOptions, read_table
from ovenroom.groups import find_programme
from ovenroom.reports.blocks import Block, Text
from ovenroom.reports.plans import plan_blocks
from ovenroom.reports.terminal import show
from ovenroom.settings.programme import load_programme
from scheduler.due import HOUR

NAME, STAFF = "demo", "demo script"
TRUE = Material(ti=134, hic=10)


def play(folder: Path, pause: float) -> None:
    """`pause` is the time, in seconds, that a reader gets after each event."""
    show(
        [
            Text("ovenroom demo: a seven-month ageing test on a fast clock", "result"),
            Text(
                "The service and the Modbus traffic are real. All ovens and data are SIMULATED.\n"
            ),
        ]
    )
    with staged(folder, hours=5100) as stage:
        story = _Story(stage, folder, pause)
        story.begin()
        story.withdraw(48)
        story.trouble(300, "oven-2", Trouble.RUNAWAY, "The heater of oven-2 sticks on.")
        story.withdraw(552)
        story.withdraw(1008)
        story.trouble(1500, "block/c", Trouble.SENSOR_BREAK, "The sensor of block/c breaks.")
        story.withdraw(2016)
        story.withdraw(5040)
        story.await_alert("Final report")
    room = f"ovenroom --config {shlex.quote(str(folder / 'ovenroom.toml'))}"
    show(
        [
            Text(f"\nThe simulated material's true TI is {TRUE.ti:g}, and its HIC {TRUE.hic:g}."),
            Text(
                f"Open the report in a browser: {folder.absolute() / 'demo-report.html'}", "result"
            ),
            Text(f"Look around with:\n  {room} results show demo\n  {room} excursions"),
        ]
    )


class _Story:
    def __init__(self, stage: Stage, folder: Path, pause: float) -> None:
        self._stage, self._lab, self._folder, self._pause = stage, stage.lab, folder, pause
        self._dice = random.Random(1)
        self._zero = stage.clock.now() + 2 * HOUR

    def begin(self) -> None:
        plan = planning.start(self._lab, load_programme(self._folder / "programme.toml"), STAFF)
        self._show(*plan_blocks(plan), Text(""))
        self._run_to(-2)
        for celsius, name in plan.chambers.items():
            self._stage.chambers[str(name)].setpoint = celsius
        self._run_to(0)
        visit = visits.load(self._lab, NAME, visits.Filter(), None, STAFF)
        self._say(
            f"Staff load {len(visit.groups)} groups into two single ovens on Modbus RTU and an "
            "eight-chamber oven on Modbus TCP."
        )

    def trouble(self, hour: float, name: str, trouble: Trouble, text: str) -> None:
        self._run_to(hour)
        self._stage.chambers[name].trouble = trouble
        self._say(text)
        self._run_to(hour + 2)
        self.await_alert("Excursion:")
        self._stage.chambers[name].trouble = Trouble.NONE
        self._say("Staff mend it.")
        self._run_to(hour + 3)
        self.await_alert("Excursion ended:")

    def withdraw(self, hours: float) -> None:
        self._run_to(hours)
        self.await_alert("Due:")
        groups = visits.withdraw(self._lab, NAME, visits.Filter(hours), None, STAFF).groups
        lines = ["hours,celsius,value"] + [
            f"{hours:g},{group.celsius:g},{TRUE.strength(hours, group.celsius or 0, self._dice)}"
            for group in groups
            for _ in range(group.specimens)
        ]
        write_whole(path := self._folder / f"results-{hours:g}h.csv", "\n".join(lines) + "\n")
        table = read_table(path, results.WANTED, ReadOptions())
        results.add_results(self._lab, NAME, table, None, STAFF)
        self._say(f"Staff withdraw {counted(len(groups), 'group')} and add {path.name}.")
        with self._lab.store.read() as session:
            found = estimate(find_programme(session, NAME))
        if not found.final and all(index.ti for index in found.indices.values()):
            self._say(f"Interim estimate. {found.headlines()[0]}")

    def await_alert(self, beginning: str) -> None:
        """Show alerts as they reach the demo's webhook, up to the one that the story waits for."""
        title = ""
        while not title.startswith(beginning):
            try:
                title, body = self._stage.alerts.get(timeout=120)
            except queue.Empty:
                raise InputError(f"the demo's service sent no {beginning!r} alert") from None
            if title.startswith("Report failed"):
                raise InputError(body)
            lines = [f"{'':11}| {line}" for line in body.splitlines()[:-1] if line]
            self._show(
                Text(f"{self._stamp()} ALERT {title}", "warning"), Text("\n".join(lines), "note")
            )

    def _run_to(self, hour: float) -> None:
        while (now := self._hour()) < hour - 1e-6:
            step = min(hour, (now // 1000 + 1) * 1000)
            self._stage.clock.advance_to(self._zero + step * HOUR)
            if step < hour:
                show([Text(f"{self._stamp()} ... polling; {step / 5040:.0%} of the test", "note")])
        self._stage.clock.advance_to(self._zero + hour * HOUR)

    def _hour(self) -> float:
        return (self._stage.clock.now() - self._zero) / HOUR

    def _stamp(self) -> str:
        return f"[{self._hour():6.0f} h]"

    def _say(self, text: str) -> None:
        self._show(Text(f"{self._stamp()} {text}"))

    def _show(self, *blocks: Block) -> None:
        show(blocks)
        time.sleep(self._pause)
