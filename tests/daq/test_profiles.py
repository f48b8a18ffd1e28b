"""Every profile, against modbus-tk. The registers are typed in from the controllers' documents."""

import pytest
from pytest import approx

from daq.bus import TRAITS, Bus
from daq.clock import SteppedClock
from daq.commissioning import set_setpoint
from daq.profile import shipped, shipped_names
from daq.sensor import Sensor
from daq.simulator.chamber import Chamber, Trouble
from daq.simulator.ovens import ovens_on
from daq.simulator.server import Server
from tests.support.peers import float_words as high
from tests.support.peers import rtu_peer, tcp_peer


def low(number):
    return high(number, "little")


def ieee(parameters):
    return {0x8000 + 2 * address: high(value) for address, value in parameters.items()}


# Each holds 155.5 °C with a setpoint of 155 and, where it can say, an output of 42 %:
# profile, channel, registers, the changes that a broken sensor makes, where a setpoint is written.
SHEET = [
    (
        "eurotherm-2400",
        1,
        {**ieee({1: 155.5, 2: 155, 3: 42}), 75: [0x0011], 516: [0]},
        [{75: [0x0020]}, {75: [0x0400]}, {75: [0x4000]}],
        ieee({2: 180}),
    ),
    (
        "eurotherm-2400",
        1,
        {**ieee({1: 311.9, 2: 311, 3: 42}), 75: [0], 516: [1]},
        [],
        ieee({2: 356}),
    ),
    (
        "eurotherm-3200",
        1,
        {**ieee({1: 155.5, 2: 155, 3: 7, 4: 42}), 75: [0x4001]},
        [{75: [0x0020]}, {75: [0x0400]}],
        ieee({2: 180}),
    ),
    ("eurotherm-3500", 1, ieee({289: 155.5, 2: 155, 4: 42}), [], ieee({2: 180})),
    ("eurotherm-3500", 2, ieee({1313: 155.5, 1026: 155, 1028: 42}), [], ieee({1026: 180})),
    (
        "eurotherm-epc3000",
        1,
        {**ieee({1: 155.5, 2: 155}), 1932: [0], 516: [0]},
        [{1932: [2]}, {1932: [7]}],
        ieee({2: 180}),
    ),
    (
        "eurotherm-nanodac",
        1,
        {**ieee({512: 155.5, 514: 155, 516: 42}), 531: [0]},
        [{531: [1]}],
        ieee({514: 180}),
    ),
    (
        "eurotherm-nanodac",
        2,
        {**ieee({640: 155.5, 642: 155, 644: 42}), 659: [0]},
        [{659: [1]}],
        ieee({642: 180}),
    ),
    ("eurotherm-nanodac-input", 3, {**ieee({264: 155.5}), 265: [0]}, [{265: [9]}], {}),
    (
        "watlow-pm",
        1,
        {360: low(311.9), 362: [61], 2160: low(311), 1904: low(42), 2488: [1331], 2490: [30]},
        [{362: [65]}, {362: [127]}, {362: [0]}],
        {2160: low(356)},
    ),
    (
        "watlow-pm",
        2,
        {440: high(155.5), 442: [61], 2240: high(155), 1974: high(42), 2488: [1330], 2490: [15]},
        [{442: [32]}],
        {2240: high(180)},
    ),
    ("watlow-f4", 1, {100: [1555], 300: [1550], 606: [1], 901: [1]}, [], {300: [1800]}),
    ("watlow-f4", 1, {100: [15550], 300: [15500], 606: [2], 901: [1]}, [], {300: [18000]}),
    ("watlow-f4", 2, {104: [3119], 319: [3110], 616: [1], 901: [0]}, [], {319: [3560]}),
    (
        "watlow-f4t",
        2,
        {2980: low(155.5), 2942: low(155), 2968: low(42), 6730: [15], 14080: [30]},
        [],
        {2942: low(180)},
    ),
    (
        "binder-mb1",
        1,
        {0x11A9: low(155.5), 0x1077: low(155), 0x1581: low(155), 0x156F: low(20)},
        [{0x11A9: low(200003)}],
        {0x1581: low(180), 0x156F: low(180)},
    ),
    (
        "binder-mb2",
        1,
        {0x1004: low(155.5), 0x10B2: low(155), 0x114C: low(155)},
        [{0x1004: [0x8E52, 0x7DB4]}],
        {0x114C: low(180)},
    ),
    (
        "omron-e5cc",
        1,
        {
            0: [0, 1555],
            2: [0x0200, 0x1000],
            4: [0, 1550],
            8: [0, 420],
            0x106: [0, 1550],
            0x2410: [1],
        },
        [{2: [0, 0x40]}, {2: [0, 0x04]}],
        {0x106: [0, 1800]},
    ),
    (
        "delta-dtb",
        1,
        {0x1000: [1555], 0x1001: [1550], 0x1012: [420]},
        [{0x1000: [code]} for code in (0x8002, 0x8003, 0x8004, 0x8006, 0x8007)],
        {0x1001: [1800]},
    ),
    (
        "omega-platinum",
        1,
        {0x210: high(155.5), 0x220: high(155), 0x22A: high(42), 0x2E2: high(155)},
        [],
        {0x2E2: high(180)},
    ),
    (
        "west-provu",
        1,
        {**ieee({1031: 311.9, 3960: 311, 4329: 42}), 1025: [2], 1032: [0, 0, 0]},
        [{1032: [1, 0, 0]}, {1032: [0, 1, 0]}, {1032: [0, 0, 1]}, {1025: [0]}],
        ieee({3960: 356}),
    ),
    (
        "nabertherm-400",
        1,
        {100: [1555], 111: [1550], 119: [420], 125: [2]},
        [{125: [6]}, {125: [5]}, {100: [0x7FFF]}],
        {},
    ),
    ("yokogawa-gx", 3, {1004: low(155.5), 2502: [0x0F00]}, [{2502: [4]}, {2502: [0x0105]}], {}),
    ("yokogawa-gx", 102, {1102: low(155.5), 2551: [0]}, [{2551: [1]}, {2551: [17]}], {}),
    (
        "autonics-tk",
        1,
        {("input", 1000): [1555, 1, 0, 1550, 420], 0: [1550]},
        [{("input", 1000): [code, 2, 0, 1550, 420]} for code in (31000, 30000, -30000)],
        {0: [1800]},
    ),
]
BLIND = {"eurotherm-3500", "watlow-f4", "watlow-f4t", "omega-platinum"}
UNCONFIRMED = {"nabertherm-400", "autonics-tk"}


def test_the_sheet_covers_every_profile():
    assert {row[0] for row in SHEET} == set(shipped_names())
    unseen = {name for name in shipped_names() if not shipped(name).shows_sensor_fault}
    assert unseen == BLIND | UNCONFIRMED
    assert {row[0] for row in SHEET if row[3]} == set(shipped_names()) - BLIND


def fill(peer, registers):
    for place, words in registers.items():
        table, address = place if isinstance(place, tuple) else ("holding", place)
        peer.set(1, address, words, table)


@pytest.mark.parametrize(
    ("name", "channel", "registers", "breaks", "written"), SHEET, ids=[row[0] for row in SHEET]
)
def test_sound_broken_and_written(stack, poller, name, channel, registers, breaks, written):
    peer = stack.enter_context(tcp_peer())
    peer.set(1, 0x0804, [0], "discrete")
    fill(peer, registers)
    profile = shipped(name).channel(channel, tcp=True)
    bus = poller(Bus(**peer.bus), [Sensor("a", 1, profile)])
    value = bus.sweep()[0].outcome
    assert value.celsius == approx(155.5)
    assert value.setpoint == (155 if profile.setpoint else None)
    assert value.output == (42 if profile.output else None)
    for change in breaks:
        fill(peer, change)
        assert [(r.celsius, r.state) for r in bus.sweep()] == [(None, "sensor-fault")]
        fill(peer, registers)
    assert {request[7] for request in peer.requests} <= {2, 3, 4}
    if written:
        assert set_setpoint(bus, "a", 180).after == 180
        assert {at: peer.get(1, at, len(words)) for at, words in written.items()} == written
        assert sum(request[7] in (6, 16) for request in peer.requests) == len(written)


def test_a_setting_changed_at_the_panel_is_followed(stack, poller):
    peer = stack.enter_context(rtu_peer())
    fill(peer, {0x1000: [1555], 0x1001: [1550], 0x1012: [420]})
    peer.set(1, 0x0804, [0], "discrete")
    bus = poller(Bus(**peer.bus), [Sensor("a", 1, shipped("delta-dtb"))])
    assert bus.sweep()[0].celsius == 155.5
    peer.set(1, 0x0804, [1], "discrete")
    peer.set(1, 0x1000, [3119])
    assert bus.sweep()[0].celsius == approx(155.5)
    assert max(request[5] for request in peer.requests) <= 8


@pytest.mark.parametrize(
    ("protocol", "name"),
    [
        *(("modbus-rtu-over-tcp", name) for name in shipped_names()),
        ("modbus-ascii", "delta-dtb"),
        *((protocol, None) for protocol in TRAITS if not protocol.startswith("modbus")),
    ],
)
def test_the_simulator_plays_each(stack, poller, protocol, name):
    chamber = Chamber(155, SteppedClock(0, threads=0), noise=0)
    sensor = Sensor("a", min(3, TRAITS[protocol].units[1]), name and shipped(name))
    keys = {"protocol": protocol, "host": "127.0.0.1"}
    answer = ovens_on(Bus(**keys, port=1), [(sensor, chamber)])
    server = stack.enter_context(Server(answer, serial=False))
    bus = poller(Bus(**keys, port=server.port), [sensor])
    assert bus.sweep()[0].celsius == approx(155)
    if shipped(name).write if name else TRAITS[protocol].has_setpoint:
        assert set_setpoint(bus, "a", 170).problem is None
        assert chamber.setpoint == approx(170)
    chamber.trouble = Trouble.SENSOR_BREAK
    assert bus.sweep()[0].state == "sensor-fault"
