"""The recorder and the alert engine on a real database, fed with made-up readings."""

from contextlib import contextmanager

from sqlalchemy import select

from daq.clock import SteppedClock
from daq.reading import Cause, Fault, Reading, Value
from ovenroom.alerts.channels import channels_of
from ovenroom.alerts.courier import Couriers
from ovenroom.alerts.engine import Engine
from ovenroom.alerts.memory import MemoryFile
from ovenroom.alerts.review import Review
from ovenroom.lab import open_lab
from ovenroom.recording.intake import Intake
from ovenroom.recording.recorder import Recorder
from ovenroom.service.alerting import Alerting
from ovenroom.settings.room import load_room
from ovenroom.store.location import own_file
from ovenroom.store.schema import AlertRow

START = 1_750_000_000.0  # 2025-06-15T15:06:40Z


def polled_room(chambers, site="", more=""):
    """`chambers` gives each name its own keys. Nothing ever opens the bus."""
    ovens = "".join(
        f"[[ovens]]\nname = '{name}'\nbus = 'b'\ntemperature = {{ address = {n} }}\n{keys}\n"
        for n, (name, keys) in enumerate(chambers.items())
    )
    bus = "[[buses]]\nname = 'b'\nprotocol = 'modbus-rtu'\ndevice = 'no-such-port'\n"
    return f"[site]\ntimezone = 'UTC'\n{site}\n{more}\n{bus}{ovens}"


class Bench:
    def __init__(self, lab):
        self.lab = lab
        self.recorder = None
        self.restart()

    def stop(self):
        if self.recorder:
            self.recorder.finish(cleanly=True)
            self.engine.save()
        self.recorder = None

    def restart(self):
        self.stop()
        lab = self.lab
        self.engine = Engine(lab.room, lab.clock, MemoryFile(own_file(lab.room, "watch")))
        self.couriers = Couriers(self.engine, lab.clock)
        self.couriers.use(channels_of(lab.room), [])
        self.recorder = Recorder(lab)
        self.intake = Intake(lab.room, self.recorder.backlog.add, self.engine.take)
        review = Review(self.engine, seconds=60, rest=0)
        self.alerting = Alerting(
            lab, self.engine, self.couriers, self.recorder, review, lambda: None
        )
        self.recorder.flush()

    def wait(self, seconds):
        self.lab.clock.advance_to(self.lab.clock.monotonic() + seconds)

    def feed(self, sweeps, period=10, flush=True):
        """Each sweep maps sensors to a temperature, a Value, or None for silence."""
        for sweep in sweeps:
            now = self.lab.clock.now()
            self.intake.take([Reading(name, now, as_outcome(v)) for name, v in sweep.items()])
            if flush:
                self.recorder.flush()
                self.alerting.run()
            self.wait(period)
        self.recorder.flush()

    def idle(self, hours):
        """Let time pass with no polling. Returns the titles of the alerts that it brings."""
        before = len(self.titles())
        self.wait(hours * 3600)
        self.alerting.run()
        return self.titles()[before:]

    def alerts(self):
        with self.lab.store.read() as session:
            return session.scalars(select(AlertRow).order_by(AlertRow.id)).all()

    def titles(self):
        return [alert.title for alert in self.alerts()]


def as_outcome(given):
    if given is None:
        return Fault(Cause.SILENCE, "no answer")
    return given if isinstance(given, Value | Fault) else Value(given)


@contextmanager
def bench(cli, settings, start=START):
    room = load_room(cli.folder / cli.write("ovenroom.toml", settings))
    with open_lab(room, SteppedClock(start, threads=0)) as lab:
        yield Bench(lab)
