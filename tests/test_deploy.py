import re
import subprocess
import sys
from shutil import which

import pytest

from tests.support.command import ROOT

# Each made-up port is a file that holds its udev properties.
NAMING = """
source "$1"; devices=$PWD rules=$PWD/rules
udevadm() { [ "$2" != --query=property ] || cat "${3#--name=}"; }
name_adapters
"""


def test_adapters_get_names_that_never_change(tmp_path):
    def plug(**ports):
        for port, (serial, socket) in ports.items():
            (tmp_path / port).write_text(f"ID_PATH={socket}\nID_SERIAL_SHORT={serial}\n")
        command = ["bash", "-c", NAMING, "test", ROOT / "deploy/install.sh"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        return re.findall(r'ENV{(\w+)}=="(.*)", SYMLINK.="(.*)"', (tmp_path / "rules").read_text())

    first = plug(ttyUSB0=("FT1", "usb-1"), ttyUSB1=("", "usb-2"))
    assert first == [("ID_SERIAL_SHORT", "FT1", "oven-line-1"), ("ID_PATH", "usb-2", "oven-line-2")]
    assert plug(ttyUSB0=("", "usb-2"), ttyUSB1=("FT1", "usb-4")) == first
    assert plug(ttyUSB2=("0001", "usb-3:1.0"), ttyUSB3=("0001", "usb-3:1.1")) == [
        *first,
        ("ID_PATH", "usb-3:1.0", "oven-line-3"),
        ("ID_PATH", "usb-3:1.1", "oven-line-4"),
    ]
    with pytest.raises(subprocess.CalledProcessError) as refusal:
        plug(ttyUSB4=("FT1", "usb-5"))
    assert b"two adapters have the serial number FT1" in refusal.value.stderr


@pytest.mark.skipif(not which("systemd-analyze"), reason="needs systemd-analyze")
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
