"""Wall time and CPU time, taken in turns so that a busy machine slows each rival alike."""

import resource
import subprocess
import time
from typing import NamedTuple

from benchmarks.common import OVENROOM


class Cost(NamedTuple):
    wall: float
    cpu: float

    def __str__(self):
        return f"{self.wall:.3f} s ({self.cpu:.3f} s of CPU)"

    def against(self, other):
        return f"{self.wall / other.wall:.2f} times ({self.cpu / other.cpu:.2f} in CPU)"


def of_command(folder, *arguments):
    before = _children_cpu()
    began = time.perf_counter()
    subprocess.run([*OVENROOM, *arguments], cwd=folder, capture_output=True, check=True)
    return Cost(time.perf_counter() - began, _children_cpu() - before)


def of_backup(folder):
    cost = of_command(folder, "backup", "copy.db")
    (folder / "copy.db").unlink()
    return cost


def of_page(client, address):
    before = time.process_time()
    began = time.perf_counter()
    assert client.get(address).status_code == 200
    return Cost(time.perf_counter() - began, time.process_time() - before)


def least(rounds, measure, *rivals):
    """Each rival's least wall time and least CPU time."""
    runs = [[measure(rival) for rival in rivals] for _ in range(rounds)]
    return [
        Cost(min(cost.wall for cost in own), min(cost.cpu for cost in own))
        for own in zip(*runs, strict=True)
    ]


def _children_cpu():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
