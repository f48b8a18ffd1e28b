"""Kills real processes at random moments, and fills their disk, and looks for what was lost.

Each scene is a room and some work. A forked process does the work, and notes each reading or
command once ovenroom has said that it is stored. After a kill a copy of the room is checked, so
that the next process meets the room as the kill left it. `python -m benchmarks.kills 5` makes five
kills in each scene.
"""

import gc
import json
import multiprocessing
import os
import random
import re
import resource
import shutil
import signal
import socket
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from benchmarks.kill_scenes import Commands, Compacting, Migrating, Packing, Polling, lab_in
from benchmarks.polling import ovens
from daq.clock import SteppedClock
from ovenroom.maintenance import packing
from ovenroom.maintenance.identity import missing_record
from ovenroom.maintenance.verification import verify

KILLS_A_SCENE = 200
KILLS_A_ROOM = 6
PORTION = 150  # readings, so that a small room takes as many transactions to pack as a large one
REFUSED = 2
FORK = multiprocessing.get_context("fork")


class Trial:
    """One room of a scene, and the processes that work on it in turn."""

    def __init__(self, scene, pattern, folder):
        shutil.rmtree(folder, ignore_errors=True)
        self.room = Path(shutil.copytree(pattern, folder / "room"))
        self._scene = scene
        self._folder = folder
        self._confirmed = folder / "confirmed"
        self._confirmed.touch()
        self._runs = 0

    def start(self, most_bytes=None):
        self._runs += 1
        process = FORK.Process(target=self._work, args=(most_bytes,), daemon=True)
        process.start()
        return process

    def _work(self, most_bytes):
        errors = os.open(self._folder / "errors", os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
        os.dup2(errors, 2)
        notes = os.open(self._confirmed, os.O_WRONLY | os.O_APPEND)
        if most_bytes is not None:
            resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))

        def confirm(records):
            os.write(notes, f"{json.dumps(records)}\n".encode())

        self._scene.work(self.room, confirm, self._runs)

    def confirmed(self):
        whole_lines = self._confirmed.read_text().split("\n")[:-1]
        self._confirmed.write_text("".join(f"{line}\n" for line in whole_lines))
        return [record for line in whole_lines for record in json.loads(line)]

    def problems(self, code, allowed):
        """After a process has ended with `code`."""
        errors = (self._folder / "errors").read_text() if code != -signal.SIGKILL else ""
        if code not in allowed or "Traceback" in errors:
            return [f"the work ended with code {code}: {errors}"]
        copy = Path(shutil.copytree(self.room, self._folder / "copy"))
        try:
            with lab_in(copy, SteppedClock(time.time(), threads=0)) as lab:
                found = verify(lab.store, lambda _: None).problems
                found += filter(None, [missing_record(lab.room, lab.store)])
                found += self._scene.check(copy, lab, self.confirmed())
                if code == 0:
                    found += self._scene.check_finished(lab)
        except Exception as error:
            found = [f"the room cannot be read: {error!r}"]
        shutil.rmtree(copy)
        return found

    def finish(self):
        """What was cut short can still be done. Returns the problems, and the seconds it took."""
        began = time.monotonic()
        process = self.start()
        process.join(120)
        seconds = time.monotonic() - began
        process.kill()
        return self.problems(process.exitcode, [0]), seconds


def is_writing(pid):
    """Whether it holds SQLite's write lock, which is byte 120 of the shared-memory file."""
    return bool(re.search(rf"WRITE {pid} \S+ 120 ", Path("/proc/locks").read_text()))


def kill_often(new_trial, kills, dice, tally):
    """Yields the problems. The moments are spread evenly over the time that the work takes."""
    problems, seconds = new_trial().finish()
    yield from problems
    while tally["kills"] < kills and not problems:
        trial = new_trial()
        for _ in range(min(KILLS_A_ROOM, kills - tally["kills"])):
            process = trial.start()
            process.join(dice.uniform(0, seconds))
            if process.exitcode is None:
                os.kill(process.pid, signal.SIGSTOP)
                was_writing = is_writing(process.pid)
                process.kill()
                process.join()
            problems = trial.problems(process.exitcode, [0, -signal.SIGKILL])
            if process.exitcode == -signal.SIGKILL:
                tally["kills"] += 1
                tally["while writing"] += was_writing
            if problems or process.exitcode == 0:
                break
        else:
            problems, _ = trial.finish()
        tally["confirmed"] += len({str(record) for record in trial.confirmed()})
        yield from problems


def fill_often(new_trial, times, dice, tally):
    """No file may grow beyond a limit, which is lowered whenever it was no hindrance."""
    most = 1_000_000
    while tally["full disks"] < times:
        trial = new_trial()
        limit = dice.randrange(1000, most)
        process = trial.start(limit)
        process.join()
        yield from trial.problems(process.exitcode, [0, REFUSED])
        if process.exitcode == 0:
            most = limit + 1
        else:
            tally["full disks"] += 1
            yield from trial.finish()[0]


def play(scene, folder, kills):
    """Prints the scene's figures, and returns how many problems it had."""
    name = type(scene).__name__.lower()
    dice = random.Random(name)
    tally = Counter()
    pattern = folder / name
    pattern.mkdir()
    scene.prepare(pattern)
    if not isinstance(scene, Polling):  # Here once, so that no kill is spent on Python's imports.
        scene.work(Trial(scene, pattern, folder / "trial").room, lambda _: None, 0)
    gc.collect()  # No connection to SQLite may cross a fork.

    def new_trial():
        return Trial(scene, pattern, folder / "trial")

    problems = list(kill_often(new_trial, kills, dice, tally))
    if isinstance(scene, Compacting | Migrating):
        problems += fill_often(new_trial, max(3, kills // 4), dice, tally)
    figures = ", ".join(f"{count} {what}" for what, count in tally.items() if count)
    print(f"{name}: {figures}; {len(problems)} problems", *problems[:5], sep="\n  ", flush=True)
    return len(problems)


def main(kills=KILLS_A_SCENE, *names):
    packing._PORTION = PORTION
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        FORK.Process(target=ovens, args=([listener], FORK.RawValue("q")), daemon=True).start()
    kinds = (Polling, Packing, Compacting, Migrating, Commands)
    scenes = [kind(port) for kind in kinds if not names or kind.__name__.lower() in names]
    with tempfile.TemporaryDirectory() as folder:
        problems = sum(play(scene, Path(folder), int(kills)) for scene in scenes)
    raise SystemExit(bool(problems))


if __name__ == "__main__":
    main(*sys.argv[1:])
