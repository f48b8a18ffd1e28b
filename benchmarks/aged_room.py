"""Builds a room of ten chambers that has been running for months or years, up to this moment.

Ten days of noise repeat, which no block can profit from, since each is packed alone. For speed,
the older days go in as finished blocks, summaries and seals. The last days take the service's own
way: stored one by one, sealed, packed and summarised.
"""

import hashlib
import random
import shutil
import struct
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
from sqlalchemy import func, insert, select

from benchmarks.common import PROGRAMME, ten_chambers
from daq.clock import SteppedClock
from ovenroom.alerts import notices
from ovenroom.alerts.kinds import Key, Kind
from ovenroom.alerts.outbox import Message, Tone, new_serial
from ovenroom.files.results.table import ReadOptions
from ovenroom.lab import SERVICE, open_lab
from ovenroom.maintenance import packing, seals
from ovenroom.maintenance.summaries import catch_up
from ovenroom.programmes import planning, visits
from ovenroom.programmes.groups import find_programme
from ovenroom.programmes.placing import GivenFile, Stated
from ovenroom.programmes.results import add_results
from ovenroom.settings.programme import load_programme
from ovenroom.settings.room import load_room
from ovenroom.store import block_format, chain, scans
from ovenroom.store.blocks import DAY_MS, Block
from ovenroom.store.history import packed_form, stored_form
from ovenroom.store.notes import set_note
from ovenroom.store.readings import Log, insert_new
from ovenroom.store.schema import (
    AlarmRow,
    AlertRow,
    AuditRow,
    BlockRow,
    ExcursionRow,
    LatestRow,
    ReadingRow,
    SummaryRow,
)
from scheduler.summary import SHORTEST_HOLD, merged, segments, summarise
from scheduler.units import DAY, HOUR
from tests.support.data import as_csv, simulated
from tests.support.webhook import Webhook
from tests.support.wire import FarEnd, modbus_frame

SEVEN_MONTHS = 210  # days
CHAMBERS = range(10)

_POLLS = 8640
_CYCLE = 10  # days, after which the noise repeats
_DAYS_THE_LONG_WAY = 2
_DOOR_OPENS = 10 * HOUR
_TIMES = (552, 1008, 2016, 5040)


@cache
def _noise(day_of_cycle, chamber):
    """A day's times from midnight in ms, and its temperatures in mK."""
    dice = np.random.default_rng([day_of_cycle, chamber])
    seconds = 10 * np.arange(_POLLS)
    kelvin = dice.normal(0, 0.3, _POLLS)
    if chamber == day_of_cycle:  # One door is opened each day.
        since = seconds - _DOOR_OPENS
        kelvin -= np.where(since >= 0, 15 * np.exp(-np.abs(since) / 240), 0)
    tenths = np.rint(10 * (130 + 10 * chamber + kelvin)).astype(np.int64)
    return 1000 * seconds + 20 * chamber + dice.integers(0, 6, _POLLS), 100 * tenths


def readings(day, chamber):
    """Times in ms, and temperatures in mK."""
    millis, millicelsius = _noise(day % _CYCLE, chamber)
    return day * DAY_MS + millis, millicelsius


@contextmanager
def workplace():
    """The folder that the command line names, where rooms are kept for later runs, or a new one."""
    if sys.argv[1:]:
        yield Path(sys.argv[1]).absolute()
    else:
        with scratch(Path.cwd()) as place:  # The usual temporary folder may be in memory.
            yield place


@contextmanager
def scratch(place):
    with tempfile.TemporaryDirectory(dir=place) as name:
        yield Path(name)


def ready(place, days):
    """The folder of a room that is so old, and has polled until now."""
    folder = place / f"{days}-days"
    if not folder.exists():
        build(folder, days)
    with open_lab(load_room(folder / "ovenroom.toml")) as lab:
        run_until_now(lab)
    return folder


@contextmanager
def wired_copy(folder, backup_hours):
    """A copy for a service to run, with ovens that answer and an alert channel."""
    with ExitStack() as stack:
        copy = stack.enter_context(scratch(folder.parent))
        shutil.copy(folder / "ovenroom.db", copy)
        answer = partial(modbus_frame, "modbus-tcp", answer=_controller)
        ends = [stack.enter_context(FarEnd("modbus-tcp", False, answer)) for _ in range(2)]
        settings = ten_chambers([end.keys["port"] for end in ends])
        settings = settings.replace("every_hours = 0", f"every_hours = {backup_hours}")
        settings += f"[alerts]\nurls = ['{stack.enter_context(Webhook()).url}']\n"
        (copy / "ovenroom.toml").write_text(settings)
        with open_lab(load_room(copy / "ovenroom.toml")) as lab:
            run_until_now(lab)
        yield copy


def _controller(_unit, pdu):
    first, count = struct.unpack(">HH", pdu[1:])
    words = [round(random.gauss(1300 + 100 * n, 3)) for n in range(first, first + count)]
    return struct.pack(f">BB{count}H", 3, 2 * count, *words)


def build(folder, days):
    """Two programmes share each seven months. Those that are finished were never closed."""
    today = int(time.time() // DAY)
    first = today - days
    clock = SteppedClock(first * DAY, threads=0)
    folder.mkdir(parents=True)
    (folder / "ovenroom.toml").write_text(ten_chambers())
    with open_lab(load_room(folder / "ovenroom.toml"), clock) as lab:
        with lab.store.write() as session:
            Log(session, lab.room, clock.now())
        diary = _diary(lab, folder, first, today)
        for day in range(first, today - _DAYS_THE_LONG_WAY):
            clock.advance_to((day + 1) * DAY)
            _store_packed(lab, day)
            while diary and diary[0][0] < clock.now() - HOUR:
                diary.pop(0)[1]()
    with open_lab(lab.room) as real:
        run_until_now(real)
    clock.advance_to(time.time())
    with open_lab(lab.room, clock) as lab:
        assert not [at for at, _ in diary if at < clock.now()]
        # The short cut must give the digests that the product would.
        expected = {f"readings:{first}:{n + 1}": _digest(*readings(first, n)) for n in CHAMBERS}
        assert seals.day_digests(lab.store, first, None) == expected


def run_until_now(lab):
    """Leaves the room as a service would that had polled until this moment."""
    with lab.store.read() as session:
        after = scans.newest_time(session)
    now = round(1000 * lab.clock.now())
    for day in range(after // DAY_MS, now // DAY_MS + 1):
        rows = sorted(
            (at, chamber + 1, milli, None)
            for chamber in CHAMBERS
            for at, milli in np.column_stack(readings(day, chamber)).tolist()
            if after < at < now
        )
        with lab.store.write() as session:
            insert_new(session, rows)
            set_note(session, "alive", lab.clock.now())
        seal_and_pack(lab)  # So that the next day fills this one's space.
    note_latest(lab)
    catch_up(lab)


def note_latest(lab):
    """As the recorder does with each poll."""
    with lab.store.write() as session:
        now = lab.clock.now()
        for n in CHAMBERS:
            session.merge(LatestRow(chamber=f"o{n}", at=now, state="ok", celsius=130 + 10 * n))


def seal_and_pack(lab):
    seals.seal_days(lab)
    for _ in packing.pack_finished_days(lab):
        pass


def count_of_readings(lab):
    with lab.store.read() as session:
        packed = session.scalar(select(func.sum(BlockRow.count_of_readings)))
        return packed + session.scalar(select(func.count()).select_from(ReadingRow))


def _diary(lab, folder, first, today):
    """What staff do, and when. The last two programmes have some days to go."""
    diary = []
    for day in range(first + 5, today, SEVEN_MONTHS):
        for loaded in (day * DAY + 9 * HOUR, (day + 1) * DAY + 11 * HOUR):
            name = f"p{len(diary) // (1 + len(_TIMES)) + 1}"
            diary.append((loaded, partial(_start, lab, folder, name, loaded)))
            for hours in _TIMES:
                at = loaded + hours * HOUR
                diary.append((at, partial(_withdraw_and_test, lab, name, hours, at)))
    return sorted(diary, key=lambda entry: entry[0])


def _start(lab, folder, name, at):
    file = folder / "p.toml"
    file.write_text(PROGRAMME.replace('"p"', f'"{name}"'))
    planning.start(lab, load_programme(file), "bench")
    visits.load(lab, name, visits.Filter(), at, "bench")


def _withdraw_and_test(lab, name, hours, at):
    visits.withdraw(lab, name, visits.Filter(hours), at, "bench")
    values = as_csv(row for row in simulated() if row[0] == hours)
    file = GivenFile(Path("results.csv"), values.encode())
    add_results(lab, name, [file], Stated(), ReadOptions(), "bench")
    if hours == _TIMES[-1]:  # Staff have had the draft, so no service will write it again.
        with lab.store.write() as session:
            action = session.scalar(select(func.max(AuditRow.id)))
            key = f"report:{find_programme(session, name).id}:{action}"
            notices.post(lab, session, Message(Tone.REMINDER, f"Draft of {name}", ""), [key])
            session.scalar(select(AlertRow).filter_by(done=False)).done = True


def _store_packed(lab, day):
    blocks = []
    sealed = {"sealed-until": str(day + 1)}
    packed = {}
    for chamber in CHAMBERS:
        block = _block(day, chamber)
        digest = _digest(*readings(day, chamber))
        sealed[f"readings:{day}:{block.sensor_id}"] = digest
        packed[seals.packed_key(day, block.sensor_id)] = f"{seals.bytes_digest([block])} {digest}"
        blocks.append(block._asdict() | {"vouched": True})
    with lab.store.write() as session:
        for chamber in CHAMBERS:
            *hours, whole = (_moved(one, day) for one in _summaries(day % _CYCLE, chamber))
            name = f"o{chamber}"
            for row in (stored_form(name, whole), packed_form(name, whole.end, hours)):
                session.connection().execute(insert(SummaryRow), row)
        session.connection().execute(insert(BlockRow), blocks)
        sealed |= chain.digests(session, "excursions", [_store_open_door(session, day)])
        set_note(session, "sealed", [day + 1, {}])
        date = seals.date_of(day)
        lab.audit(session, SERVICE, "seal", f"Sealed the readings of {date}.", covers=sealed)
        lab.audit(session, SERVICE, "seal", f"Packed the readings of {date}.", covers=packed)


def _block(day, chamber):
    millis, millicelsius = (column.tolist() for column in readings(day, chamber))
    none = [0] * _POLLS
    data = block_format.pack(block_format.Columns(millis, millicelsius, none, none))
    block = Block(day, chamber + 1, millis[0], millis[-1], _POLLS, "", data)
    return block._replace(digest=block.true_digest)


def _digest(millis, millicelsius):
    rows = np.column_stack([millis, millicelsius, np.zeros_like(millis)])
    return hashlib.sha256(rows.tobytes()).hexdigest()[:32]


@cache
def _summaries(day, chamber):
    """The hours of one of the first days of 1970, and then the day."""
    points = [
        (at, milli, round(1000 * SHORTEST_HOLD))
        for near in (day - 1, day, day + 1)
        for at, milli in np.column_stack(readings(near, chamber)).tolist()
    ]
    known = segments(points, [], (day + 2) * DAY_MS)
    starts = range(day * DAY, (day + 1) * DAY, HOUR)
    hours = [summarise(known, start, start + HOUR) for start in starts]
    return [*hours, merged(hours)]


def _moved(summary, day):
    shift = (day - day % _CYCLE) * DAY
    return replace(summary, start=summary.start + shift, end=summary.end + shift)


def _store_open_door(session, day):
    """Its excursion, alarm and messages. Returns the excursion's id."""
    name = f"o{day % _CYCLE}"
    target = 130 + 10 * (day % _CYCLE)
    start = day * DAY + _DOOR_OPENS
    end = start + 480
    text = f"{name} is at {target - 15} °C, and should be at {target} °C. {Kind.BELOW.advice}"
    excursion = ExcursionRow(chamber=name, kind="below", start=start, end=end, peak=target - 15)
    excursion.target = target
    excursion.tolerance = 2
    alarm = AlarmRow(key=str(Key(Kind.BELOW, name)), kind=Kind.BELOW.code, subject=name, text=text)
    alarm.number = day
    alarm.since = alarm.raised = start
    alarm.cleared = alarm.closed = end
    session.add_all([excursion, alarm])
    for tone in (Tone.TROUBLE, Tone.ALL_CLEAR):
        session.add(
            AlertRow(at=end, kind=str(tone), title=name, body=text, done=True, serial=new_serial())
        )
    session.flush()
    return excursion.id
