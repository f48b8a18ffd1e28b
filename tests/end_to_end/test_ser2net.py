"""Ovens behind a real serial server: ser2net on loopback, and libmodbus slaves on a pty."""

import csv
import os
import socket
import subprocess
import tty
from contextlib import ExitStack, contextmanager
from shutil import which

import pytest

from tests.support.command import ROOT, eventually

pytestmark = pytest.mark.sqlite

SER2NET = which("ser2net") or which("ser2net", path="/usr/sbin")

# Words as they go on the wire. As floats, 430C 0000 is 140, 431B 0000 is 155, 4334 8000 is 180.5,
# 4335 0000 is 181 and 4220 0000 is 40. Binder sends the low word first.
EUROTHERM = {0x8002: 0x4334, 0x8003: 0x8000, 0x8004: 0x4335, 0x8008: 0x4220}
OVENS = {
    "binder": (1, "binder-mb1", {0x11AA: 0x430C, 0x1078: 0x431B}),
    "sound": (2, "eurotherm-3200", EUROTHERM),
    "broken": (3, "eurotherm-3200", EUROTHERM | {75: 1 << 5}),
    "off": (4, "eurotherm-3200", {}),
}

SERVER = """
connection: &line
  accepter: tcp,127.0.0.1,{port}
  connector: serialdev,{device},9600n81,local
  options:
    kickolduser: true
"""

ROOM = """
[site]
poll_seconds = 0.2

[web]
listen = "127.0.0.1:{page}"

[[buses]]
name = "line"
protocol = "modbus-rtu-over-tcp"
host = "127.0.0.1"
port = {port}
timeout_seconds = 0.5
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextmanager
def started(*command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()


class SerialServer(ExitStack):
    """ser2net, which can be started again on the same port after `close`."""

    def __init__(self, folder, device):
        super().__init__()
        self.port, self._settings = free_port(), folder / "ser2net.yaml"
        self._settings.write_text(SERVER.format(port=self.port, device=device))

    def start(self):
        # -u and -P keep its lock and pid files out of the system's folders.
        options = ("-n", "-u", "-P", self._settings.with_suffix(".pid"), "-c", self._settings)
        process = self.enter_context(started(SER2NET, *options))

        def listening():
            assert process.poll() is None, "ser2net stopped"
            with socket.socket() as caller:
                return caller.connect_ex(("127.0.0.1", self.port)) == 0

        eventually(listening)


@pytest.fixture(scope="module")
def slave(tmp_path_factory):
    def need(present, what):
        if not present:
            (pytest.fail if "CI" in os.environ else pytest.skip)(f"needs {what}")

    need(SER2NET, "ser2net")
    need(which("gcc"), "gcc")
    header = ["gcc", "-E", "-include", "modbus/modbus.h", "-x", "c", os.devnull]
    need(subprocess.run(header, capture_output=True).returncode == 0, "libmodbus-dev")
    program = tmp_path_factory.mktemp("slave") / "rtu_slave"
    source = ROOT / "tests/support/rtu_slave.c"
    subprocess.run(["gcc", "-Wall", "-Werror", "-o", program, source, "-lmodbus"], check=True)
    return program


@pytest.fixture
def server(slave, stack, tmp_path):
    # Both ends stay open here, so that the line outlasts a restart of ser2net.
    far, near = os.openpty()
    for end in (far, near):
        stack.callback(os.close, end)
    tty.setraw(near)
    words = [
        f"{unit}:{address}={word}"
        for unit, _, registers in OVENS.values()
        for address, word in registers.items()
    ]
    stack.enter_context(started(slave, *words, stdin=far))
    server = stack.enter_context(SerialServer(tmp_path, os.ttyname(near)))
    server.start()
    return server


def describe(cli, server, *names):
    text = ROOM.format(port=server.port, page=free_port())
    for name in names:
        unit, profile, _ = OVENS[name]
        text += f'[[ovens]]\nname = "{name}"\nbus = "line"\nunit = {unit}\nprofile = "{profile}"\n'
    cli.write("ovenroom.toml", text)


def states(found):
    return {row["chamber"]: (row["state"], row["celsius"]) for row in found}


def test_a_binder_gives_its_temperature_and_setpoint(cli, server):
    describe(cli, server, "binder")
    [found] = cli.json("probe")
    assert (found["celsius"], found["sensors"][0]["setpoint"]) == (140, 155)


def test_a_eurotherm_with_a_sensor_break_gives_no_temperature(cli, server):
    describe(cli, server, "sound", "broken")
    sound, broken = found = cli.json("probe", code=1)
    assert states(found) == {"sound": ("ok", 180.5), "broken": ("sensor-fault", None)}
    assert (sound["sensors"][0]["setpoint"], sound["sensors"][0]["output"]) == (181, 40)
    assert "sensor break" in broken["reason"]


def test_a_switched_off_unit_does_not_blind_those_after_it(cli, server):
    describe(cli, server, "off", "binder", "sound")
    assert states(cli.json("probe", code=1)) == {
        "off": ("no-answer", None),
        "binder": ("ok", 140),
        "sound": ("ok", 180.5),
    }


def test_the_service_logs_and_outlasts_a_restart_of_the_server(cli, server, service):
    def shows(expected):
        eventually(lambda: states(cli.json("status", code=None)["chambers"]).items() >= expected)

    healthy = {"binder": ("ok", 140), "sound": ("ok", 180.5)}
    describe(cli, server, "off", *healthy)
    running = service()
    shows(healthy.items())
    server.close()
    shows(dict.fromkeys(healthy, ("no-answer", None)).items())
    server.start()
    shows(healthy.items())
    running.stop()

    log = list(csv.DictReader(cli("readings", "export").stdout.splitlines()))
    for name, (_, celsius) in healthy.items():
        rows = [row for row in log if row["chamber"] == name]
        assert {float(row["celsius"]) for row in rows if row["celsius"]} == {celsius}
        course = "".join("+" if row["state"] == "ok" else "-" for row in rows)
        assert "-" in course.strip("-"), "the outage lies between good readings"
    assert {row["state"] for row in log if row["chamber"] == "off"} == {"no-answer"}
