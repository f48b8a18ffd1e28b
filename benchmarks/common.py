"""Measuring a process, and making rooms to measure."""

import os
import subprocess
import sys
import time
from pathlib import Path

OVENROOM = [sys.executable, "-m", "ovenroom"]
QUIET = "[web]\nlisten = '127.0.0.1:0'\n[backups]\nevery_hours = 0\n"
PROGRAMME = (
    'name = "p"\n[property]\nname = "Strength"\nend_point = 50\n[[materials]]\nname = "M"\n'
    "expected_ti = 130\n"
)


def cpu_seconds(pid):
    """By the process's own CPU clock, which counts nanoseconds where /proc counts hundredths."""
    return time.clock_gettime(~pid << 3 | 2)


def proc_number(pid, file, key):
    lines = Path(f"/proc/{pid}/{file}").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(f"{key}:"))


def resident_mb(pid):
    return proc_number(pid, "status", "VmRSS") * 1024 / 1e6


def timed(folder, *arguments, repeat=1):
    """The shortest of some runs of a command, in seconds, and the last one's peak memory in MB."""
    times = []
    for _ in range(repeat):
        began = time.perf_counter()
        with subprocess.Popen(
            [*OVENROOM, *arguments],
            cwd=folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        ) as child:
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
        times.append(time.perf_counter() - began)
        assert child.returncode == 0, arguments
    return min(times), usage.ru_maxrss * 1024 / 1e6


def ten_chambers(ports=(1, 2)):
    """On two buses, at 130 to 220 °C."""
    buses = "".join(
        f"[[buses]]\nname = 'b{n}'\nprotocol = 'modbus-tcp'\nhost = '127.0.0.1'\nport = "
        f"{ports[n]}\n"
        for n in range(2)
    )
    ovens = "".join(
        f"[[ovens]]\nname = 'o{n}'\nbus = 'b{n % 2}'\ncelsius = {130 + 10 * n}\ntemperature = "
        f"{{ address = {n}, scale = 0.1 }}\n"
        for n in range(10)
    )
    return f"[site]\ntimezone = 'UTC'\n{QUIET}{buses}{ovens}"
