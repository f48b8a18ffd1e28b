"""A room in which anything may go wrong, drawn from a seed. The oracle checks it at every tick."""

import random
import shutil
from collections import Counter
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count

from ovenroom.alerts import answers, history
from ovenroom.errors import InputError
from ovenroom.maintenance import backups
from ovenroom.programmes import planning, visits
from ovenroom.programmes.filters import Filter
from ovenroom.settings.programme import load_programme
from ovenroom.settings.room import load_room
from ovenroom.store.sqlite_files import copy_file
from tests.simulation.oracle import DELAY, POLL, Oracle
from tests.support.bench import polled_room
from tests.support.box import Box
from tests.support.data import programme
from tests.support.webhook import Webhook

HOUR = 3600
# Two ovens have a fixed target. The others have one only while they hold groups.
TARGETS = {"north": 120, "south": 140, "east": 160, "west": 180}
KEYS = {"north": "celsius = 120", "south": "celsius = 140", "east": "", "west": ""}
GROUP_HOURS = (20, 45, 80)


@dataclass
class Oven:
    """`fault` is "", "hot", "cold", "silent", "sticking" or "frozen"."""

    target: float
    fault: str = ""
    excess: float = 0.0
    polls: int = 0
    has_frozen: bool = False


@dataclass
class Group:
    """`slack` is the time that it may have lost, and so may be due later by."""

    oven: str
    hours: float
    due: float
    slack: float = 0.0


class World:
    def __init__(self, folder, seed, *, calm=False):
        self.dice = random.Random(seed)
        self.folder = folder
        self.is_calm = calm
        self.ovens = {name: Oven(celsius) for name, celsius in TARGETS.items()}
        self.groups = []
        self.shelves = {}
        self.incidents = Counter()
        self.settings_fault = ""
        self.record_is_missing = False
        self._agenda = []
        self._order = count()
        self._stack = ExitStack()
        self.hooks = [self._stack.enter_context(Webhook()) for _ in range(4)]
        self.listed = self.hooks[:2]
        self.second_list = self.hooks[3]
        self.box = self._stack.enter_context(Box(folder, self._read, tick=POLL))
        self.oracle = Oracle(self)
        self.box.on_tick = self.oracle.check

    def __enter__(self):
        self.write_settings()
        self._load_groups()
        self.box.start()
        return self

    def __exit__(self, *_):
        self._stack.close()

    def live(self, days):
        clock = self.box.clock
        end = clock.seconds + days * 24 * HOUR
        self.box.run(2 * HOUR)
        while clock.seconds < end:
            while self._agenda and self._agenda[0][0] <= clock.seconds:
                heappop(self._agenda)[2]()
            if not self.is_calm and self.dice.random() < 0.035:
                for _ in range(self.dice.choice([1, 1, 2, 3])):  # Troubles come together.
                    self.dice.choice(self._mishaps())()
            if self._can_act() and self.dice.random() < 0.08:
                self._somebody_looks_in()
            self.box.run(POLL)

    def _mishaps(self):
        return [
            *[self.oven_fault] * 4,
            *[self.database_fault, self.channel_fault] * 2,
            self.power_cut,
            self.bad_settings,
            self.change_channels,
            self.clock_step,
            self.outage,
            self.lose_database,
        ]

    def _later(self, least_hours, most_hours, action):
        at = self.box.clock.seconds + HOUR * self.dice.uniform(least_hours, most_hours)
        heappush(self._agenda, (at, next(self._order), action))

    # Ovens and links

    def _read(self, name):
        oven = self.ovens[name]
        oven.polls += 1
        noise = oven.polls % 7 / 10 - 0.3
        if oven.fault == "silent":
            return None
        if oven.fault == "frozen":
            return oven.target + 0.45
        if oven.fault == "sticking" and oven.polls % 2:
            return oven.target + noise
        return oven.target + oven.excess + noise

    def oven_fault(self):
        oven = self.dice.choice(list(self.ovens.values()))
        fault = self.dice.choice(["hot", "hot", "cold", "silent", "sticking", "frozen"])
        if oven.fault == "hot":
            oven.excess = min(200, oven.excess * self.dice.choice([2.2, 5]))
            self.incidents["runaway"] += 1
        elif not oven.fault and not (fault == "frozen" and oven.has_frozen):
            oven.has_frozen |= fault == "frozen"
            self._spoil(oven, fault, {"hot": 3, "sticking": 30, "cold": -25}.get(fault, 0))
            self._later(0.1, 12, lambda: self._spoil(oven, "", 0))
            self.incidents[fault] += 1
            if fault == "hot" and self.dice.random() < 0.5:
                self._later(0.5, 3, lambda: self._run_away(oven))

    def _run_away(self, oven):
        if oven.fault == "hot":
            oven.excess = min(200, oven.excess * 8)
            self.incidents["runaway"] += 1

    def _spoil(self, oven, fault, excess):
        oven.fault, oven.excess = fault, excess

    def power_cut(self):
        ovens = [oven for oven in self.ovens.values() if not oven.fault]

        def set_all(fault, excess):
            for oven in ovens:
                self._spoil(oven, fault, excess)

        def warm_up():
            set_all("cold", -60)
            self._later(0.2, 1.5, lambda: set_all("", 0))

        set_all("silent", 0)
        self._later(0.1, 4, warm_up)
        self.incidents["power cut"] += 1

    # Channels and settings

    def channel_fault(self):
        hook = self.dice.choice(self.listed)
        if self.dice.random() < 0.5:
            hook.up = False
            self._later(0.1, 20, lambda: setattr(hook, "up", True))
            self.incidents["dead channel"] += 1
        else:
            most = self.dice.choice([160, 300])
            hook.refuses = lambda text: len(text) > most or "Gap in" in text
            self._later(2, 30, lambda: setattr(hook, "refuses", lambda _: False))
            self.incidents["fussy channel"] += 1

    def change_channels(self):
        if not self.settings_fault and self.box.service:
            self.listed = self.dice.sample(self.hooks[:3], self.dice.choice([1, 2]))
            self.write_settings()
            self.incidents["other channels"] += 1

    def bad_settings(self, how=None):
        # An edit that follows another within a tick would hold that back too.
        is_settled = self.box.clock.seconds > max(self._edited_at, self.box.started_at) + 3 * POLL
        if self.settings_fault or not self.box.service or not self.groups or not is_settled:
            return
        text = self.box.path.read_text()
        self.settings_fault = how or self.dice.choice(["cut short", "renamed", "misspelt"])
        edits = {
            "cut short": text.partition("[alerts]")[0],
            "renamed": text.replace(f"'{self.groups[0].oven}'", "'renamed'"),
            "misspelt": text.replace("celsius", "celcius"),
        }
        self.box.path.write_text(edits[self.settings_fault])
        self.incidents[f"settings {self.settings_fault}"] += 1
        self._later(0.1, 8, self.write_settings)

    def write_settings(self):
        site = f"poll_seconds = {POLL}\nexcursion_delay_seconds = {DELAY}"
        more = (
            f"[alerts]\nurls = {[hook.url for hook in self.listed]}\nremind_hours = []\n"
            f"escalation_urls = {[self.second_list.url]}\n[backups]\nevery_hours = 0"
        )
        self.box.path.write_text(polled_room(KEYS, site, more))
        self._edited_at = self.box.clock.seconds
        self.settings_fault = ""

    # The box

    def database_fault(self):
        if self.box.database == "up":
            self.box.database = self.dice.choice(["away", "full", "hanging"])
            self._later(0.1, 8, lambda: setattr(self.box, "database", "up"))
            self.incidents[f"database {self.box.database}"] += 1

    def lose_database(self):
        if not self._can_act() or self.dice.random() < 0.5:
            return
        copy_file(self.folder / "ovenroom.db", self.folder / "copy.db")
        for path in self.folder.glob("ovenroom.db*"):
            if path.suffix != ".lock":
                path.unlink()
        self.record_is_missing = True
        self.incidents["database deleted"] += 1
        self._later(0.5, 8, self._restore)

    def _restore(self):
        if not self.box.service or self.settings_fault or self.box.database != "up":
            return self._later(0.1, 1, self._restore)
        self.box.stop()
        backups.restore(load_room(self.box.path), self.folder / "copy.db", "somebody")
        (self.folder / "copy.db").unlink()
        self.record_is_missing = False
        return self.box.start()

    def clock_step(self):
        step = self.dice.choice([-1, 1]) * self.dice.choice([120, 2400, 3 * HOUR])
        self.box.clock.step(step)
        for group in self.groups:
            group.slack += abs(step)
        self.incidents["clock step"] += 1

    def outage(self):
        if self.box.service:
            self.dice.choice([self.box.kill, self.box.kill, self.box.stop])()
            self._later(0, self.dice.choice([0.05, 2]), self._start_again)
            self.incidents["kill or stop"] += 1

    def _start_again(self):
        try:
            self.box.start()
        except InputError:  # With no group inside, it waits for the settings to be mended.
            self._later(0, 0.1, self._start_again)

    # People

    def _can_act(self):
        is_sound = not self.settings_fault and not self.record_is_missing
        return is_sound and self.box.database == "up"

    def _load_groups(self):
        schedule = "".join(
            f"[[schedule]]\nhours = {h}\ncelsius = [160, 180]\n" for h in GROUP_HOURS
        )
        text = programme(end_point=50, top="chambers = { east = 160, west = 180 }", more=schedule)
        (self.folder / "p.toml").write_text(text)
        with self.box.lab() as lab:
            planning.start(lab, load_programme(self.folder / "p.toml"), "somebody")
            visits.load(lab, "pa66", Filter(), None, "somebody")
        now = self.box.clock.now()
        self.groups = [Group(o, h, now + h * HOUR) for h in GROUP_HOURS for o in ("east", "west")]

    def _somebody_looks_in(self):
        """They may take out what is due, and answer an alert. Mostly they forget."""
        now = self.box.clock.now()
        with self.box.lab() as lab:
            for group in self.groups[:]:
                if now >= group.due + group.slack and self.dice.random() < 0.15:
                    wanted = Filter(hours=group.hours, celsius=TARGETS[group.oven])
                    visits.withdraw(lab, "pa66", wanted, None, "somebody")
                    self.groups.remove(group)
                    self.incidents["withdrawal"] += 1
            with lab.store.read() as session:
                rows = [row for row in history.active(session) if row.number]
            if rows and self.dice.random() < 0.4:
                self._answer(lab, self.dice.choice(rows).number, rows)

    def _answer(self, lab, number, rows):
        if self.dice.random() < 0.6:
            answers.acknowledge(lab, [number], "somebody")
            self.incidents["acknowledged"] += 1
            return
        hours = self.dice.choice([1, 4, 12])
        with suppress(InputError):
            answers.shelve(lab, number, hours, "a reason", "somebody")
            self.incidents["shelved"] += 1
        for row in rows:
            if row.number == number:
                until = self.box.clock.seconds + hours * HOUR
                self.shelves[row.subject, row.kind] = (until, row.level)


def simulate(folder, seed, days, *, calm=False):
    """Returns the world as it ends. The oracle raises AssertionError if the promise is broken."""
    folder.mkdir()
    try:
        with World(folder, seed, calm=calm) as world:
            world.live(days)
            world.oracle.check_totals(days)
            return world
    finally:
        shutil.rmtree(folder)
