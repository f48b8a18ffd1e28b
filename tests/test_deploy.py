import re
import subprocess
import sys
from dataclasses import dataclass, replace
from shutil import which

import pytest

from tests.support.command import ROOT

# Each made-up port is a file that holds its udev properties, with udev's other answers in a folder.
NAMING = """
source "$1"; devices=$PWD rules=$PWD/rules
udevadm() {
    case $2 in
    --query=property) cat "${3#--name=}" ;;
    --query=symlink | --attribute-walk) cat "answers/${3##*/}$2" ;;
    esac
}
name_adapters
"""


@dataclass(frozen=True)
class Port:
    serial: str
    socket: int
    interface: int = 0
    number: int | None = 0  # None for ttyACM

    @property
    def path(self):
        return f"pci-0000:00:14.0-usb-0:{self.socket}:1.{self.interface}"

    @property
    def keys(self):
        return {
            "SUBSYSTEM": "tty",
            "ENV{ID_SERIAL_SHORT}": self.serial,
            "ENV{ID_PATH}": self.path,
            "ENV{ID_USB_INTERFACE_NUM}": f"{self.interface:02x}",
            "ATTRS{port_number}": None if self.number is None else str(self.number),
            "KERNELS": f"1-{self.socket}",
        }


def adapter(serial, socket, interfaces=1, ports=1):
    return [Port(serial, socket, i, n) for i in range(interfaces) for n in range(ports)]


class Box:
    """`shows` is where its udevadm reveals a port's number."""

    def __init__(self, folder, shows="attributes"):
        self.folder, self.shows, self.rules = folder, shows, folder / "rules"
        self._loaded = ""
        (folder / "answers").mkdir()

    def names(self, port, rules=None):
        """The names that udev would give the port."""
        return [
            name
            for terms, name in re.findall(
                r'^([^#\n]*), SYMLINK\+="(.*)"$',
                self.rules.read_text() if rules is None else rules,
                re.MULTILINE,
            )
            if all(
                port.keys[key] == value.strip('"')
                for key, value in (term.split("==") for term in terms.split(", "))
            )
        ]

    def boot(self, rules):
        self.rules.write_text(rules)
        self._loaded = rules

    def _plug(self, port, minor):
        node = f"ttyACM{minor}" if port.number is None else f"ttyUSB{minor}"
        found = {key[4:-1]: value for key, value in port.keys.items() if key.startswith("ENV")}
        walk = ""
        if self.shows == "order":
            parent = "" if port.number is None else f"/{node}"
            found["DEVPATH"] = (
                f"/devices/usb1/1-{port.socket}:1.{port.interface}{parent}/tty/{node}"
            )
        elif self.shows == "links" and port.number is not None:
            found["DEVLINKS"] = f"/dev/serial/by-path/{port.path}-port{port.number}"
        elif self.shows == "attributes" and port.number is not None:
            walk = f'    SUBSYSTEMS=="usb-serial"\n    ATTRS{{port_number}}=="{port.number}"\n'
        (self.folder / node).write_text("".join(f"{k}={v}\n" for k, v in found.items() if v))
        (self.folder / f"answers/{node}--attribute-walk").write_text(walk)
        links = " ".join(self.names(port, self._loaded))
        (self.folder / f"answers/{node}--query=symlink").write_text(links)

    def _run(self, ports):
        for node in self.folder.glob("tty*"):
            node.unlink()
        for minor, port in enumerate(ports, 8):  # ttyUSB10 must sort after ttyUSB9
            self._plug(port, minor)
        command = ["bash", "-c", NAMING, "test", ROOT / "deploy/install.sh"]
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True)

    def install(self, ports):
        """The ports' line numbers, having checked for one name a port and one port a name."""
        done = self._run(ports)
        assert (done.returncode, done.stderr) == (0, "")
        self._loaded = self.rules.read_text()
        names = [self.names(port) for port in ports]
        assert [len(one) for one in names] == [1] * len(ports)
        assert len({name for [name] in names}) == len(ports)
        return [int(name.removeprefix("oven-line-")) for [name] in names]

    def refusal(self, ports):
        before, done = self.rules.read_text(), self._run(ports)
        assert (done.returncode, self.rules.read_text()) == (1, before)
        return done.stderr


@pytest.fixture
def box(tmp_path):
    return Box(tmp_path)


def old_rule(key, value, line):
    return f'SUBSYSTEM=="tty", {key}=="{value}", SYMLINK+="oven-line-{line}"\n'


ADAPTERS = [
    adapter("MOXA", 1, ports=4),
    adapter("FT1", 2),
    adapter("FT4232", 3, interfaces=4),
    adapter("", 4),
    adapter("", 5, interfaces=2, ports=2),
    adapter("0001", 6, ports=2),
    adapter("0001", 7, interfaces=2),
    [Port("ACM", 8, 0, None), Port("ACM", 8, 2, None)],
]


@pytest.mark.parametrize("shows", ["attributes", "links", "order"])
def test_each_port_gets_a_name_of_its_own_for_good(tmp_path, shows):
    box = Box(tmp_path, shows)
    box.install([port for ports in ADAPTERS for port in ports])
    rules = box.rules.read_text()
    box.install([port for ports in reversed(ADAPTERS) for port in ports])
    assert box.rules.read_text() == rules


def test_a_name_follows_a_serial_number_and_never_passes_to_another_adapter(box):
    own, bare, twin = adapter("A", 1, 2, 2), Port("", 2), Port("0001", 3)
    assert box.install([]) == []
    assert box.install([*own, bare, twin, Port("0001", 4)]) == [1, 2, 3, 4, 5, 6, 7]
    assert box.install([replace(port, socket=2) for port in own]) == [1, 2, 3, 4]
    # A twin that is moved while alone must not get a rule that fits the other too.
    assert box.install([replace(twin, socket=9)]) == [8]
    assert box.install([Port("0001", 4), bare, Port("B", 3)]) == [7, 5, 9]


def test_a_port_that_appears_late_does_not_share_a_name(box):
    ports = adapter("A", 1, 2, 2)
    assert box.install(ports[:1]) == [1]
    assert box.install(ports[::-1]) == [2, 3, 4, 1]


def test_sound_rules_are_kept_whoever_wrote_them(box):
    ports = [Port("FT1", 1), *adapter("FT2232", 2, interfaces=2), Port("", 3), Port("NEW", 4)]
    box.boot(
        old_rule("ENV{ID_SERIAL_SHORT}", "FT1", 1)
        + old_rule("ENV{ID_PATH}", ports[1].path, 2)
        + old_rule("ENV{ID_PATH}", ports[2].path, 10)
        + old_rule("KERNELS", "1-3", 5).rstrip()
    )
    assert box.install(ports) == [1, 2, 10, 5, 11]


@pytest.mark.parametrize("mend", ["choose", "retire"])
@pytest.mark.parametrize(
    ("key", "ports"),
    [
        ("ENV{ID_PATH}", adapter("MOXA", 1, ports=3)),
        ("ENV{ID_SERIAL_SHORT}", adapter("FT4232", 1, interfaces=3)),
        ("ENV{ID_SERIAL_SHORT}", [Port("FT1", socket) for socket in (1, 2, 3)]),
        ("KERNELS", adapter("", 1, ports=3)),
    ],
    ids=["ports", "interfaces", "twins", "by-hand"],
)
def test_a_name_that_fits_several_ports_is_left_to_a_person(box, key, ports, mend):
    box.boot(rule := old_rule(key, ports[0].keys[key], 1))
    said = box.refusal([*ports, Port("NEW", 9)])
    assert "/dev/oven-line-1 fits 3 ports" in said
    assert ("two adapters have the serial number FT1" in said) == (ports[0].serial == "FT1")
    if mend == "choose":
        box.rules.write_text(re.search(r"ttyUSB9:\n +(.*\n)", said)[1])
        assert box.install(ports) == [2, 1, 3]
    else:
        box.rules.write_text(f"# {rule}")
        assert box.install(ports) == [2, 3, 4]


def test_a_port_with_two_names_is_refused(box):
    port = Port("FT1", 2)
    box.boot(old_rule("ENV{ID_SERIAL_SHORT}", "FT1", 1) + old_rule("ENV{ID_PATH}", port.path, 2))
    assert "has 2 names: oven-line-1 oven-line-2" in box.refusal([port])


def test_ports_that_cannot_be_told_apart_get_no_name(tmp_path):
    box = Box(tmp_path, shows="nothing")
    assert box.install([Port("FT1", 1), *adapter("FT2232", 2, interfaces=2)]) == [1, 2, 3]
    assert "nothing lasting that tells" in box.refusal([Port("NEW", 3), *adapter("M", 4, ports=2)])


# The kernel module that enters each group in /proc/devices.
MODULES = {"ttyUSB": "usbserial", "ttyACM": "cdc_acm", "ttySC": "sc16is7xx"}


def test_each_allowed_driver_is_loaded_before_the_service_starts():
    unit, service = (ROOT / "deploy/ovenroom.service").read_text().split("[Service]")

    def words(start, text):
        return set(" ".join(re.findall(f"^{start}(.*)", text, re.MULTILINE)).split())

    groups = set(re.findall(r"^DeviceAllow=char-(\S+)", service, re.MULTILINE))
    assert groups - words("# Built in.*:", service) == set(MODULES)
    loaders = {f"modprobe@{module}.service" for module in MODULES.values()}
    assert loaders <= words("Wants=", unit) & words("After=", unit)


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
