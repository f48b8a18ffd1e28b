"""A few of the kills and full disks of benchmarks/kills.py."""

import subprocess
import sys

import pytest

from tests.support.command import ROOT


@pytest.mark.parametrize("scene", ["polling", "packing", "compacting", "migrating", "commands"])
def test_nothing_confirmed_is_lost(scene):
    command = [sys.executable, "-m", "benchmarks.kills", "3", scene]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    assert f"{scene}: 3 kills" in done.stdout
    assert ("3 full disks" in done.stdout) == (scene in ("compacting", "migrating"))
