"""The real service on one thread and a simulated clock, with made-up ovens and real webhooks.

The service sets its own jobs' intervals and wakes them itself. Only the timer that calls them, the
clock and the buses are stand-ins.
"""

import sqlite3
import threading
from contextlib import ExitStack, contextmanager, nullcontext

from sqlalchemy import event

from daq.reading import Reading
from ovenroom.lab import open_lab
from ovenroom.service.main import Service
from ovenroom.service.settings_watch import settings_to_start_with
from ovenroom.settings.room import load_room
from ovenroom.store import lock
from tests.support.bench import START, as_outcome


class SimulatedClock:
    def __init__(self, start=START):
        self.seconds = 0.0
        self._offset = start

    def now(self):
        return self.seconds + self._offset

    def monotonic(self):
        return self.seconds

    uptime = monotonic

    def offset(self):
        return self._offset

    def step(self, seconds):
        self._offset += seconds

    def held(self):
        return nullcontext()


class SimulatedTimer:
    def __init__(self, clock):
        self._clock = clock
        self._calls = {}
        self._due = {}
        self._running = set()

    def add(self, name, call, seconds):
        self._calls[name] = call, seconds
        self.wake(name)

    def remove(self, name):
        del self._calls[name], self._due[name]

    def wake(self, name):
        self._due[name] = self._clock.seconds

    def stop(self):
        self._due.clear()

    def run_due(self):
        """A call that hangs lets time pass, so this may be entered again."""
        while due := [
            name
            for name, at in self._due.items()
            if at <= self._clock.seconds and name not in self._running
        ]:
            call, seconds = self._calls[name := due[0]]
            self._due[name] = self._clock.seconds + seconds
            self._running.add(name)
            call()
            self._running.remove(name)


class SimulatedBuses:
    def __init__(self, lab, deliver):
        self.lab = lab
        self.deliver = deliver
        self.pollers = {}
        self.next_at = 0

    def prepare(self, lab):
        self.lab = lab

    def by_sensor(self):
        return {}

    def dead(self):
        return []

    def start(self):
        pass

    stop = start


class Box:
    """`read` gives a sensor's temperature, a Value, or None for silence.

    `database` is "up", "away", "full" or "hanging", which holds the next statement up for two
    minutes or two ticks, and is then "away". `on_tick` is called after each tick.
    """

    def __init__(self, folder, read, tick=1, start=START):
        self.path = folder / "ovenroom.toml"
        self.read = read
        self.tick = tick
        self.clock = SimulatedClock(start)
        self.database = "up"
        self.service = None
        self.is_polling = True
        self.on_tick = lambda: None
        self._broken = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        self._stack = ExitStack()
        self._stop = threading.Event()
        self.started_at = self.clock.seconds
        room = settings_to_start_with(self.path)
        self._stack.enter_context(lock.holding(room))
        lab = self._stack.enter_context(open_lab(room, self.clock, patient=True))
        event.listen(lab.store._engine, "before_cursor_execute", self._interfere)
        self._timer = SimulatedTimer(self.clock)
        self.service = Service(lab, self._stop, self.tick, self._timer, self._buses_of, None)
        self.service.start()
        self._poll()
        self._timer.run_due()

    def stop(self):
        self._stop.set()
        self.service.stop()
        self.kill()

    def kill(self):
        if self.service:
            self._stack.close()
        self.service = None

    @property
    def room(self):
        """The settings that are in force."""
        return self._buses.lab.room

    @contextmanager
    def lab(self):
        """As a command has it."""
        with open_lab(load_room(self.path), self.clock) as lab:
            yield lab

    def run(self, seconds):
        end = self.clock.seconds + seconds
        while self.clock.seconds < end:
            self.clock.seconds += self.tick
            if self.service:
                self._poll()
                assert self.service.tick(), "a job has hung"
                self._timer.run_due()
            self.on_tick()
            if self._broken:
                raise self._broken

    def _buses_of(self, lab, deliver):
        self._buses = SimulatedBuses(lab, deliver)
        return self._buses

    def _poll(self):
        buses = self._buses
        if self.is_polling and self.clock.seconds >= buses.next_at:
            buses.next_at = self.clock.seconds + self.room.site.poll_seconds
            now = self.clock.now()
            buses.deliver([Reading(s, now, as_outcome(self.read(s))) for s in self.room.owners])

    def _interfere(self, _connection, _cursor, statement, *_):
        if self.database == "hanging":
            self.database = "away"
            try:
                self.run(max(120, 2 * self.tick))
            except AssertionError as error:  # The job that hangs would swallow it.
                self._broken = error
        is_write = statement.lstrip().upper().startswith(("INSERT", "UPDATE", "DELETE"))
        if self.database == "away" or (self.database == "full" and is_write):
            raise sqlite3.OperationalError(f"it is {self.database}")
