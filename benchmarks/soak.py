"""A whole programme on the fast clock, with kills, link faults and clock steps.

The service runs in a child process. That is killed at random in the first half, and then left to
run, so that growth would show.
"""

import gc
import json
import os
import random
import struct
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from sqlalchemy import select

from benchmarks.common import PROGRAMME, resident_mb, ten_chambers
from benchmarks.faults import TIMEOUT, spoil
from daq.clock import SteppedClock
from ovenroom.alerts import history
from ovenroom.lab import open_lab
from ovenroom.maintenance.verification import verify
from ovenroom.programmes import planning, visits
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import ageing
from ovenroom.service.main import serve
from ovenroom.settings.programme import load_programme
from ovenroom.settings.room import load_room
from ovenroom.store.readings import logged
from ovenroom.store.schema import GroupRow, OutageRow
from tests.support.command import eventually
from tests.support.webhook import Webhook
from tests.support.wire import FarEnd, modbus_frame

START, HOUR, KILLS_UNTIL = 1.75e9, 3600, 2500


def true_word(chamber, at):
    """It differs between chambers and from hour to hour."""
    return 1300 + 100 * chamber + int(at // HOUR) % 19 - 9


def child(folder, now, hook):
    dice, stop, clock = random.Random(now), threading.Event(), SteppedClock(now, threads=1)

    def controller(_unit, pdu):
        first, count = struct.unpack(">HH", pdu[1:])
        words = [true_word(n, clock.now()) for n in range(first, first + count)]
        return struct.pack(f">BB{count}H", 3, 2 * count, *words)

    with ExitStack() as stack:
        ends = []
        for protocol in ("modbus-tcp", "modbus-rtu-over-tcp"):
            ends.append(
                end := stack.enter_context(
                    FarEnd(protocol, False, lambda r, p=protocol: modbus_frame(p, r, controller))
                )
            )
            end.fault = lambda q, r, p=protocol: (
                spoil(dice, (p, False), q, r) if dice.random() < 0.02 else [r]
            )
        text = ten_chambers([end.keys["port"] for end in ends]).replace(
            "host =", f"timeout_seconds = {TIMEOUT}\nhost ="
        )
        text = text.replace(
            "'b1'\nprotocol = 'modbus-tcp'", "'b1'\nprotocol = 'modbus-rtu-over-tcp'"
        )
        text = text.replace("[site]", f"[alerts]\nurls = ['{hook}']\n[site]\npoll_seconds = 3600")
        (folder / "ovenroom.toml").write_text(text)
        lab = stack.enter_context(open_lab(load_room(folder / "ovenroom.toml"), clock))
        (
            service := threading.Thread(target=serve, args=(lab, stop, 0.1), kwargs={"page": False})
        ).start()
        while attend(lab, clock):
            for _ in range(20):
                clock.advance_to(clock.monotonic() + HOUR)
                with ends[0].busy, ends[1].busy:  # No reply is an hour late.
                    pass
            if dice.random() < 0.04:
                clock.step(dice.choice([-2400, 3 * HOUR]))
            for end in ends:
                end.requests.clear()
            gc.collect()
            sizes = (
                resident_mb(os.getpid()),
                threading.active_count(),
                len([*Path("/proc/self/fd").iterdir()]),
            )
            print(json.dumps([clock.now(), sys.getallocatedblocks(), *sizes]), flush=True)
        eventually(lambda: not lab.store.one_row("SELECT count(*) FROM alerts WHERE NOT done")[0])
        stop.set()
        service.join()


def attend(lab, clock):
    """Staff take a group out only once they have been told to. False when none is left."""
    with lab.store.read() as session:
        windows = ageing(Ledgers(lab, session))
    if due := {
        f"due:{g.id}:1": g.label for g, window in windows.items() if window.due <= clock.now()
    }:

        def told():
            with lab.store.read() as session:
                return due.keys() <= {
                    alarm.key for alarm in history.active(session) if alarm.number
                }

        eventually(told)
        visits.withdraw(lab, "p", visits.Filter(labels=tuple(due.values())), None, "bench")
    return bool(windows)


def main():
    dice, now, kills = random.Random(1), START, 0
    with tempfile.TemporaryDirectory() as name, Webhook() as hook:
        folder = Path(name)
        (folder / "ovenroom.toml").write_text(ten_chambers())
        (folder / "p.toml").write_text(PROGRAMME)
        with open_lab(load_room(folder / "ovenroom.toml"), SteppedClock(START, threads=0)) as lab:
            planning.start(lab, load_programme(folder / "p.toml"), "bench")
            visits.load(lab, "p", visits.Filter(), None, "bench")
            while True:
                command = [sys.executable, "-m", __spec__.name, name, str(now), hook.url]
                with subprocess.Popen(
                    command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
                ) as running:
                    if now < START + KILLS_UNTIL * HOUR:
                        time.sleep(dice.uniform(0.5, 3))
                        running.kill()
                    samples = [json.loads(line) for line in running.stdout]
                if running.returncode >= 0:
                    assert running.returncode == 0
                    break
                kills, now = (
                    kills + 1,
                    max([now, *(s[0] for s in samples)]) + dice.uniform(24, 30) * HOUR,
                )
            readings = [poll.measured for poll in logged(lab.store) if poll.measured.celsius]
            false = sum(
                round(r.celsius * 10) != true_word(int(r.chamber[1]), r.at) for r in readings
            )
            said = " ".join(alert["message"] for alert in hook.titled("due"))
            with lab.store.read() as session:
                groups = session.scalars(select(GroupRow.label).filter_by(kind="ageing")).all()
                steps = len(session.scalars(select(OutageRow).filter_by(clock_step=True)).all())
            missed, problems = (
                sum(f"group {label} " not in said for label in groups),
                verify(lab.store, lambda _: None).problems,
            )
    print(f"{kills} kills, {steps} clock steps; {len(readings)} readings, {false} false")
    print(
        f"{len(groups)} groups, {missed} without a withdrawal alert; verify finds "
        f"{problems or 'nothing'}"
    )
    third = len(samples) // 3
    for title, some in (("middle", samples[third : 2 * third]), ("last", samples[2 * third :])):
        _, blocks, megabytes, threads, descriptors = map(median, zip(*some, strict=True))
        print(
            f"{title} third of the last run: {blocks:.0f} live objects, {megabytes:.0f} MB, "
            f"{threads:.0f} threads, {descriptors:.0f} descriptors"
        )
    raise SystemExit(bool(false or missed or problems))


if __name__ == "__main__":
    child(Path(sys.argv[1]), float(sys.argv[2]), sys.argv[3]) if sys.argv[1:] else main()
