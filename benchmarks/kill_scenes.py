"""The rooms and the work that benchmarks/kills.py interrupts, and what must survive in each."""

import random
import shlex
import shutil
import sqlite3
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import closing, redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path

from benchmarks.common import PROGRAMME
from daq.clock import SteppedClock
from daq.measurement import Poll
from daq.reading import Cause, Fault, Reading, Value
from ovenroom import cli
from ovenroom.lab import open_lab
from ovenroom.recording.recorder import Recorder
from ovenroom.recording.spool import Spool
from ovenroom.recording.writer import Writer
from ovenroom.service.main import serve
from ovenroom.settings.room import load_room
from ovenroom.store.database import REVISION, StoreError
from ovenroom.store.readings import logged
from scheduler.units import DAY

RELEASED = Path(__file__).parents[1] / "tests/released/0001"
START = 20_300 * DAY
PERIOD = 600
CHAMBERS = ("a", "b", "c", "d")


def command(room, line):
    """Runs an `ovenroom` command in this process, and exits as it does if it fails."""
    said = StringIO()
    with redirect_stdout(said), redirect_stderr(said):
        arguments = ["--config", str(room / "ovenroom.toml"), *shlex.split(line)]
        code = cli.main(arguments, standalone_mode=False)
    if code:
        print(said.getvalue(), file=sys.stderr)
        raise SystemExit(code)


def lab_in(room, clock=None):
    return open_lab(load_room(room / "ovenroom.toml"), clock)


def readings_in(lab):
    return [
        (poll.at, part.sensor, part.celsius) for poll in logged(lab.store) for part in poll.parts
    ]


def one_number(lab, query):
    return lab.store.one_row(query)[0]


def settings(port):
    text = f"[site]\ntimezone = 'UTC'\npoll_seconds = {PERIOD}\n"
    text += f"[[buses]]\nname = 'bus'\nprotocol = 'modbus-tcp'\nhost = '127.0.0.1'\nport = {port}\n"
    for number, name in enumerate(CHAMBERS):
        text += f"[[ovens]]\nname = '{name}'\nbus = 'bus'\ncelsius = 180\n"
        text += f"temperature = {{ address = {number}, scale = 0.1 }}\n"
    return text


class Scene:
    """`prepare` makes the room, `work` is what gets killed, and `check` yields what is wrong."""

    def __init__(self, port):
        self.port = port
        self.readings = []  # those that the room begins with

    def log_days(self, room, days):
        (room / "ovenroom.toml").write_text(settings(self.port))
        dice = random.Random(1)
        broken = Fault(Cause.SENSOR, "broken")
        polls = []
        for at in range(int(START - days * DAY), int(START), PERIOD):
            for name in CHAMBERS:
                value = Value(round(dice.gauss(180, 0.3), 1))
                polls.append(Poll(name, [Reading(name, at, value if at % 97 else broken)]))
        with lab_in(room, SteppedClock(START - days * DAY, threads=0)) as lab:
            Writer(lab).write(polls)
            self.readings = readings_in(lab)

    def check(self, room, lab, confirmed):
        if readings_in(lab) != self.readings:
            yield "the readings have changed"

    def check_finished(self, lab):
        if count := one_number(lab, "SELECT count(*) FROM readings"):
            yield f"{count} readings were left unpacked"


class Polling(Scene):
    """The service, across a midnight. The database is away for a third of the polls."""

    days_logged = 1
    newest_confirmed = 0

    def prepare(self, room):
        self.log_days(room, self.days_logged)

    def is_away(self, now):
        return now // PERIOD % 15 >= 10

    def is_done(self, lab, seconds):
        return seconds >= 40 * PERIOD

    def work(self, room, confirm, run):
        clock = SteppedClock(START + 100 * run * DAY - 13 * PERIOD, threads=1)
        self.watch_storing(clock, confirm)
        stop = threading.Event()
        with lab_in(room, clock) as lab:
            service = threading.Thread(
                target=serve, args=(lab, stop, 0.003), kwargs={"page": False}
            )
            service.start()
            began = clock.now()
            while not self.is_done(lab, clock.now() - began):
                # Each is stored before the next, as in real time.
                while self.newest_confirmed < clock.now():
                    time.sleep(0.003)
                clock.advance_to(clock.monotonic() + PERIOD)
            stop.set()
            service.join()

    def watch_storing(self, clock, confirm):
        """A reading is confirmed once the database or the spool has taken it."""
        write = Writer.write
        add = Spool.add

        def confirm_all(polls):
            confirm([(r.at, r.sensor, r.celsius) for poll in polls for r in poll.readings])
            self.newest_confirmed = max([self.newest_confirmed, *(poll.at for poll in polls)])

        def write_and_confirm(writer, polls, **keys):
            if self.is_away(clock.now()):
                raise StoreError("the database is away")
            passed_over = write(writer, polls, **keys)
            confirm_all(polls)
            return passed_over

        def add_and_confirm(spool, polls):
            if is_added := add(spool, polls):
                confirm_all(polls)
            return is_added

        Writer.write = write_and_confirm
        Spool.add = add_and_confirm

    def check(self, room, lab, confirmed):
        Recorder(lab).flush()  # The spool, as at the next start.
        stored = readings_in(lab)
        if lost := {*self.readings, *map(tuple, confirmed)}.difference(stored):
            yield f"{len(lost)} confirmed readings were lost"
        polls = Counter((at // PERIOD * PERIOD, sensor) for at, sensor, _ in stored)
        if twice := [poll for poll, count in polls.items() if count > 1]:
            yield f"readings were stored twice: {twice[:3]}"

    def check_finished(self, lab):
        return []


class Packing(Polling):
    """The service polls, while it seals, backs up and packs four days."""

    days_logged = 4

    def is_away(self, now):
        return False

    def is_done(self, lab, seconds):
        loose = f"SELECT count(*) FROM readings WHERE at < {1000 * START}"
        unvouched = "SELECT count(*) FROM blocks WHERE NOT vouched"
        return seconds > 0 and not one_number(lab, loose) and not one_number(lab, unvouched)


class Compacting(Scene):
    def prepare(self, room):
        self.log_days(room, 4)

    def work(self, room, confirm, run):
        command(room, "compact")


class Migrating(Scene):
    """The first command that opens the stored room of the first release."""

    def prepare(self, room):
        shutil.copy(RELEASED / "ovenroom.toml", room)
        with closing(sqlite3.connect(room / "ovenroom.db")) as database:
            database.executescript((RELEASED / "ovenroom.sql").read_text())
            database.execute("PRAGMA journal_mode = WAL")
            self.dump = list(database.iterdump())
            names = "SELECT m.name, c.name FROM sqlite_master m, pragma_table_info(m.name) c"
            columns = database.execute(names).fetchall()
            self.columns = {
                (table, column): self.values(database, table, column)
                for table, column in columns
                if table != "alembic_version"
            }
        self.columns["alarms", "number"] = self.columns.pop(("alarms", "alert_id"))

    def values(self, database, table, column):
        return database.execute(f"SELECT [{column}] FROM [{table}] ORDER BY 1").fetchall()

    def work(self, room, confirm, run):
        command(room, "programmes")

    def check(self, room, lab, confirmed):
        """Opening the lab has finished the migration."""
        with closing(sqlite3.connect(room / "ovenroom.db")) as database:
            for (table, column), values in self.columns.items():
                if self.values(database, table, column) != values:
                    yield f"{table}.{column} has changed"
        with closing(sqlite3.connect(room / f"ovenroom.db.before_{REVISION}")) as copy:
            if list(copy.iterdump()) != self.dump:
                yield "the copy from before the upgrade is not the room as it was"
        if litter := list(room.glob(".*.part-*")):
            yield f"{litter[0].name} was left behind"

    def check_finished(self, lab):
        return []


class Commands(Scene):
    """A programme's commands. Each has the rows that it must add: all of them, or none."""

    IMPORTED = (
        "readings WHERE sensor_id IN (SELECT s.id FROM sensors s, imports i "
        "WHERE s.import_id = i.id AND i.state != 'pending')"
    )
    WITHDRAWN = "groups WHERE state IN ('withdrawn', 'tested')"
    STEPS = (
        ("start {room}/p.toml", "groups"),
        ("load p --at 2025-01-01T08:00", "stays"),
        ("calibration add o1 --point 180=180.4 --certificate C1", "calibrations"),
        ("readings import {room}/log.csv", IMPORTED),
        ("withdraw p --hours 552 --at 2025-01-24T08:00", WITHDRAWN),
        ("results add p {room}/values.csv --hours 552 --celsius 180", "results"),
        ("accounts token monitor", "accounts"),
        ("void p --hours 1008 --why Dropped", "groups WHERE state = 'void'"),
    )

    def prepare(self, room):
        chambers = "".join(f"[[ovens]]\nname = 'o{n}'\n" for n in range(10))
        (room / "ovenroom.toml").write_text(f"[site]\ntimezone = 'UTC'\n{chambers}")
        (room / "p.toml").write_text(PROGRAMME)
        (room / "values.csv").write_text("Strength\n101\n99\n100\n102\n98\n")
        rows = (f"2024-12-{1 + n // 24:02} {n % 24:02}:00,{180 + n % 3}\n" for n in range(200))
        (room / "log.csv").write_text("time,o1\n" + "".join(rows))
        with tempfile.TemporaryDirectory() as name:
            whole = Path(shutil.copytree(room, Path(name, "room")))
            self.work(whole, lambda _: None, 0)
            with lab_in(whole) as lab:
                self.whole_counts = self.counts(lab)
        assert all(self.whole_counts)

    def counts(self, lab):
        return [one_number(lab, f"SELECT count(*) FROM {rows}") for _, rows in self.STEPS]

    def work(self, room, confirm, run):
        with lab_in(room) as lab:
            counts = self.counts(lab)
        for number, (line, _) in enumerate(self.STEPS):
            if not counts[number]:
                command(room, line.format(room=shlex.quote(str(room))))
                confirm([number])

    def check(self, room, lab, confirmed):
        for number, count in enumerate(self.counts(lab)):
            whole = self.whole_counts[number]
            if count != whole and (count or number in confirmed):
                yield f"`{self.STEPS[number][0]}` has {count} of its {whole} rows"

    def check_finished(self, lab):
        if self.counts(lab) != self.whole_counts:
            yield "some commands were not carried out"
