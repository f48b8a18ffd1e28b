"""probe, setpoint and simulate, with and without the service."""

import signal
import subprocess
import sys

import pytest
from pytest import approx

from tests.support.command import ROOT, eventually
from tests.support.data import programme
from tests.support.ovens import Ovens
from tests.support.peers import float_words, tcp_peer
from tests.support.wire import FarEnd

OVEN = """
[[ovens]]
name = "one"
bus = "net"
profile = "eurotherm-3200"
allow_writes = true
max_celsius = 200
references = [{ bus = "adam", unit = 1, channel = 2 }]
"""


@pytest.fixture
def room(cli, stack):
    peer, inputs = stack.enter_context(tcp_peer()), Ovens("adam-ascii", units=(1, 4))
    for address, number in ((0x8002, 134), (0x8004, 134), (0x8008, 40)):
        peer.set(1, address, float_words(number))
    peer.set(1, 75, [0])
    adam = stack.enter_context(FarEnd("adam-ascii", False, inputs))
    cli.write(
        "ovenroom.toml",
        "[site]\npoll_seconds = 0.2\n"
        + peer.toml("net")
        + adam.toml("adam", timeout_seconds=0.3)
        + OVEN,
    )
    return peer, adam


@pytest.mark.parametrize("running", [False, True])
def test_probe_scan_and_setpoint(cli, room, service, running):
    peer, adam = room
    if running:
        service()
    [found] = cli.json("probe")
    own, reference = found["sensors"]
    assert (found["celsius"], own["celsius"], own["setpoint"], own["output"]) == (
        134.5,
        134,
        134,
        40,
    )
    assert (own["raw"], reference["raw"], 0 < own["seconds"] < 1) == ("4306 0000", "+134.50", True)
    assert [one["unit"] for one in cli.json("probe", "--scan", "adam", "--units", "1-4")] == [1, 4]

    assert "no programme uses one" in cli.refused("setpoint", "one")
    cli(
        "start",
        cli.write(
            "p.toml", programme(end_point=50, more="[[schedule]]\nhours = 9\ncelsius = [180]")
        ),
    )
    assert [cli.json("setpoint", "one")["written"] for _ in range(2)] == [True, False]
    assert "above the max_celsius" in cli.refused("setpoint", "one", "--celsius", 201)
    cli("load", "pa66")
    assert "inside need 180" in cli.refused("setpoint", "one", "--celsius", 170)
    assert peer.get(1, 0x8004, 2) == float_words(180)
    assert sum(request[7] == 16 for request in peer.requests) == 1
    assert adam.connections == 1 or not running


def test_writes_are_off_by_default(cli, room):
    cli.write(
        "ovenroom.toml",
        (cli.folder / "ovenroom.toml").read_text().replace("allow_writes = true", ""),
    )
    assert "writing to one is off" in cli.refused("setpoint", "one", "--celsius", 100)
    assert room[0].requests == []


@pytest.mark.parametrize(
    ("steps", "cause", "advice"),
    [
        (lambda request, reply: [], "silence", "--scan"),
        (lambda request, reply: [b"\xfe\x80\x13"], "noise", "9600 baud"),
        (lambda request, reply: [request, reply], "echo", "echo = true"),
    ],
)
def test_probe_says_what_to_try(cli, stack, steps, cause, advice):
    end = stack.enter_context(FarEnd("modbus-rtu", True, Ovens("modbus-rtu")))
    end.fault = steps
    oven = '[[ovens]]\nname = "a"\nbus = "b"\ntemperature = { address = 10 }'
    cli.write("ovenroom.toml", end.toml("b", timeout_seconds=0.2) + oven)
    said = cli("probe", code=1).stdout
    assert (cause in said, advice in said) == (True, True)
    assert not (cli.folder / "ovenroom.db").exists()


@pytest.mark.sqlite
def test_check_warns_of_what_cannot_be_seen(cli):
    bus = '[[buses]]\nname = "b"\nprotocol = "modbus-rtu"\ndevice = "/dev/ttyUSB0"\n'
    cli.write("ovenroom.toml", bus + '[[ovens]]\nname = "a"\nbus = "b"\nprofile = "watlow-f4"')
    warnings = cli.json("check")["warnings"]
    for words in ("/dev/serial/by-id/", "reference sensor is recommended"):
        assert sum(words in text for text in warnings) == 1


@pytest.mark.parametrize(
    ("arguments", "first"),
    [
        (["--config", ROOT / "config/mixed-room.toml", "simulate"], "euro"),
        (["simulate", "--profile", "watlow-pm"], "oven-1"),
        (["simulate", "--protocol", "memmert-serial", "--tcp"], "oven-1"),
    ],
    ids=["room", "profile", "protocol"],
)
def test_a_room_can_be_rehearsed(cli, arguments, first):
    def probe():
        return cli.json("--config", "rehearsal/ovenroom.toml", "probe", code=None)

    command = [sys.executable, "-m", "ovenroom", *map(str, arguments)]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as ovens:
        try:
            assert any("Ctrl-C" in line for line in ovens.stdout)
            assert {found["state"] for found in probe()} == {"ok"}
            assert probe()[0]["celsius"] == approx(180, abs=1)
            print(first, "sensor-break", file=ovens.stdin, flush=True)
            eventually(lambda: probe()[0]["state"] == "sensor-fault")
        finally:
            ovens.send_signal(signal.SIGTERM)
        assert ovens.wait(20) == 0
    assert "mailtos" not in (cli.folder / "rehearsal/ovenroom.toml").read_text()
