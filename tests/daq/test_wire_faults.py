"""What goes wrong on real buses. Each ends as a right reading or a reason."""

import fcntl
import random
import threading
import time
import tracemalloc

import pytest
import serial

from daq.bus import Bus
from daq.clock import SystemClock
from daq.commissioning import set_setpoint, try_unit
from daq.profile import Profile
from daq.reading import Cause, Fault
from daq.registers import Register
from daq.rounds import Rounds
from daq.sensor import Sensor
from tests.daq.rig import Rig, on
from tests.support.ovens import Ovens
from tests.support.peers import closed_port, float_words, tcp_peer
from tests.support.wire import HANG_UP, LINKS, NATIVE, SERIAL, FarEnd

MODBUS = [link for link in LINKS if link[0].startswith("modbus")]
NETWORK = [link for link in LINKS if not link[1]]
PTYS = [(protocol, True) for protocol in SERIAL]
EACH_PROTOCOL = [*PTYS, *NETWORK[:2]]


@on([*LINKS, *NATIVE])
def test_a_sound_bus_and_a_broken_sensor(rig, link):
    bus = rig()
    assert bus.sweep() == {}
    bus.ovens.broken.add((1, 1))
    assert {name: fault.cause for name, fault in bus.sweep().items()} == {"1/1": Cause.SENSOR}
    assert bus.end.connections <= 1 or link[0] == "memmert-atmoweb"


@on([*EACH_PROTOCOL, *NATIVE])
@pytest.mark.parametrize("delay", [0.2, 0.35])
def test_a_late_reply_never_passes_for_another(rig, delay):
    bus = rig(timeout_seconds=0.15)
    for number in (1, 2, 3):
        bus.spoil(lambda reply: [delay, reply, 0.01], number)
        for _ in range(3):
            bus.sweep()
            bus.drift()
        bus.recovers()


@on([*EACH_PROTOCOL, *NATIVE[1:]])
def test_every_reply_one_request_behind(rig):
    bus, held = rig(timeout_seconds=0.1), [b""]

    def behind(_, reply):
        held.append(reply)
        return [held.pop(0)]

    bus.end.fault = behind
    reasons = []
    for _ in range(4):
        reasons += bus.sweep()
        bus.drift()
    assert reasons


@on(EACH_PROTOCOL)
@pytest.mark.parametrize(
    "steps",
    [
        pytest.param(lambda r: [r[:-2]], id="short"),
        pytest.param(lambda r: [r[:4] + r[5:]], id="a byte lost"),
        pytest.param(lambda r: [r + r], id="doubled"),
        pytest.param(lambda r: [r, 0.02, r, 0.005], id="sent again"),
        pytest.param(lambda r: [r[:4] + bytes([r[4] ^ 1]) + r[5:]], id="garbled"),
        pytest.param(lambda r: [random.Random(1).randbytes(3000)], id="meaningless"),
    ],
)
def test_a_spoiled_reply(rig, steps):
    bus = rig(timeout_seconds=0.15)
    for number in (1, 2):
        bus.spoil(steps, number)
        bus.sweep()
        bus.recovers()


@on(EACH_PROTOCOL)
def test_padding_and_pauses_within_a_reply_lose_nothing(rig):
    bus = rig(timeout_seconds=2)
    bus.end.fault = lambda _, r: [b"\x00" + r[:3], 0.003, r[3:] + b"\xff"] if r[1:] else [r]
    assert bus.sweep() == {}


@on(PTYS)
def test_an_adapter_that_echoes(rig):
    for echo, off, causes in (
        (False, set(), {Cause.ECHO}),
        (True, set(), set()),
        (True, {1, 2}, {Cause.SILENCE}),
    ):
        bus = rig(echo=echo)
        bus.ovens.off = off
        bus.end.fault = lambda request, reply: [request[:1], 0.002, request[1:], reply]
        assert bus.causes() == causes


@on(PTYS[:4])
@pytest.mark.parametrize("echo", [False, True])
def test_an_echo_with_no_oven_confirms_no_write(rig, echo):
    bus = rig(echo=echo)
    bus.end.fault = lambda request, _: [request]
    with pytest.raises(Fault):
        set_setpoint(bus.poller, "1/1", 180)
    assert bus.ovens.setpoint == 50


@on([*PTYS[:4], *NATIVE[:2]])
def test_a_setpoint_is_written_once_and_read_back(rig):
    bus = rig()
    bus.ovens.drops_writes = True
    dropped = set_setpoint(bus.poller, "1/1", 180)
    assert (dropped.after, "dropped" in dropped.problem) == (50, True)
    bus.ovens.drops_writes = False
    changes = [set_setpoint(bus.poller, "1/1", 180) for _ in range(2)]
    assert [(c.before, c.written, c.after) for c in changes] == [(50, True, 180), (180, False, 180)]


@on(PTYS)
def test_a_controller_that_needs_a_pause(rig, link):
    bus, last = rig(pause_ms=None if link[0] == "ei-bisynch" else 20), [0.0]

    def deaf_for_20_ms(_, reply):
        early, last[0] = time.monotonic() - last[0] < 0.02, time.monotonic()
        return [] if early else [reply]

    bus.end.fault = deaf_for_20_ms
    assert bus.sweep() == {}


@on(EACH_PROTOCOL)
def test_units_that_are_off_are_tried_less_often_and_for_ever(rig):
    bus = rig(units=range(1, 9), period=0.05, timeout_seconds=0.1)
    bus.ovens.off = {2, 5, 7}
    for _ in range(2):
        bus.sweep()
    silences = []
    bus.end.fault = lambda _, reply: [reply] if reply else silences.append(1) or []
    for _ in range(6):
        assert {name[0] for name in bus.sweep()} >= {"2", "5", "7"}
    assert len(silences) < 9
    assert bus.end.connections <= 1
    bus.ovens.off = set()
    bus.recovers()


@pytest.mark.parametrize("protocol", SERIAL)
def test_the_adapter_vanishes_and_returns_under_the_same_name(tmp_path, poller, protocol):
    ovens, name = Ovens(protocol), tmp_path / "line"
    bus = poller(Bus(protocol=protocol, device=str(name), pause_ms=1), ovens.sensors())
    for _ in range(2):
        with FarEnd(protocol, True, ovens) as end:
            name.symlink_to(end.keys["device"])
            assert {r.sensor: r.celsius for r in bus.sweep()} == ovens.truth()
            name.unlink()
        assert {r.outcome.cause for r in bus.sweep()} == {Cause.NO_PORT}


@on(NETWORK)
def test_a_connection_that_drops_or_swallows_is_made_again(rig):
    bus = rig()
    bus.spoil(lambda reply: [reply[:3], HANG_UP], 2)
    assert bus.causes() == {Cause.LINK_LOST}
    bus.recovers()
    bus.end.swallow()
    assert bus.causes() == {Cause.SILENCE}
    bus.recovers()
    assert bus.end.connections == 3


@on([*NETWORK, *NATIVE[1:]])
def test_a_gateway_that_closes_after_each_reply_loses_no_poll(rig):
    bus = rig()
    for steps in ([HANG_UP], [0.003, HANG_UP]):  # Seen before the next request, or after it.
        bus.end.fault = lambda _, reply, steps=steps: [reply, *steps]
        assert [bus.sweep() for _ in range(5)] == [{}] * 5


@on(MODBUS)
def test_exceptions_are_reasons(rig):
    bus = rig()
    assert bus.sweep() == {}
    for code, cause in ((6, Cause.BUSY), (0x0A, Cause.GATEWAY), (0x0B, Cause.GATEWAY)):
        bus.ovens.exception = code
        assert bus.causes() == {cause}
    bus.ovens.exception = None
    bus.recovers()


@on(NETWORK[:1])
def test_a_late_tcp_reply_with_transaction_zero_is_ignored(rig):
    bus = rig()
    bus.end.fault = lambda _, reply: [b"\0\0" + reply[2:-2] + b"\x03\xe7", reply]
    assert bus.sweep() == {}


@on(EACH_PROTOCOL)
def test_a_scan_finds_the_units_that_are_there(rig):
    bus = rig(units=(1, 3), timeout_seconds=0.15)
    found = [try_unit(bus.poller, bus.ovens.sensors()[:1], unit) for unit in (1, 2, 3)]
    assert [value and value.celsius for value in found] == [127.5, None, 167.5]


@on([("modbus-tcp", False), ("adam-ascii", True)])
def test_slow_replies_skip_sweeps_and_hold_nothing(rig):
    bus, stop, sizes = rig(units=(1,), period=0.001), threading.Event(), []
    bus.end.fault = lambda _, reply: [0.001, reply]

    def deliver(sweep):
        bus.end.requests.clear()
        sizes.append(tracemalloc.get_traced_memory()[0])
        if len(sizes) == 150:
            stop.set()

    tracemalloc.start()
    (rounds := Rounds(0.001, SystemClock(), deliver)).add({"bus": bus.poller})
    assert stop.wait(60)
    rounds.stop()
    tracemalloc.stop()
    assert bus.poller.skipped >= 150
    assert sizes[-1] - sizes[50] < 50_000


def test_swapped_words_are_never_a_temperature_and_the_order_is_suggested(stack, poller):
    peer, dice = stack.enter_context(tcp_peer()), random.Random(3)
    profile = Profile(temperature=Register(address=0, type="float32"))
    bus = poller(Bus(**peer.bus), [Sensor("a", 1, profile)])
    peer.set(1, 0, float_words(155, "little"))
    assert 'word_order = "little" would give 155.0' in (bus.sweep()[0].outcome.detail)
    for _ in range(500):
        peer.set(1, 0, float_words(dice.gauss(155, 0.3), "little"))
        assert bus.sweep()[0].celsius is None


def test_links_that_do_not_open(stack, poller, tmp_path):
    def cause(**keys):
        sensors = Ovens("adam-ascii").sensors()
        return poller(Bus(protocol="adam-ascii", **keys), sensors).sweep()[0].outcome.cause

    end = stack.enter_context(FarEnd("adam-ascii", True, Ovens("adam-ascii")))
    with serial.Serial(end.keys["device"], exclusive=True):
        assert cause(**end.keys) == Cause.PORT_IN_USE
    assert cause(**end.keys, rs485=True) == Cause.NO_PORT  # A pty has no direction control.
    (tmp_path / "file").touch()
    assert cause(device=str(tmp_path / "file")) == Cause.NO_PORT
    assert cause(host="127.0.0.1", port=stack.enter_context(closed_port())) == Cause.UNREACHABLE


@pytest.mark.parametrize(("level", "flags"), [("high", 0b011), ("low", 0b101)])
def test_the_kernel_is_asked_to_turn_the_line_round(stack, poller, monkeypatch, level, flags):
    """The flags of linux/serial.h: enabled, RTS on send, RTS after send."""
    real, asked = fcntl.ioctl, []

    def ioctl(fd, request, *rest):
        if request == 0x542F:  # TIOCSRS485
            asked.append(rest[0][0])
        return 0 if request in (0x542E, 0x542F) else real(fd, request, *rest)

    monkeypatch.setattr(fcntl, "ioctl", ioctl)
    bus = Rig(stack, poller, ("modbus-rtu", True), rs485=True, rs485_rts=level)
    assert (bus.sweep(), asked) == ({}, [flags])
