import subprocess
import sys
from shutil import which

import pytest

from tests.support.command import ROOT

pytestmark = pytest.mark.skipif(not which("systemd-analyze"), reason="needs systemd-analyze")


def test_the_unit_is_valid_and_hardened(tmp_path):
    text = (ROOT / "deploy/ovenroom.service").read_text()
    (unit := tmp_path / "ovenroom.service").write_text(
        text.replace("/opt/ovenroom/current/bin/ovenroom", sys.executable)
    )
    checked = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert (checked.returncode, "ovenroom" in checked.stderr) == (0, False), checked.stderr
    subprocess.run(
        ["systemd-analyze", "security", "--offline=true", "--threshold=20", unit], check=True
    )
