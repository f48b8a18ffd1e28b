from contextlib import closing

import pytest
from pytest import approx

from daq.bus import Bus
from daq.clock import SystemClock
from daq.poller import Poller
from daq.profile import Profile
from daq.registers import Register
from daq.sensor import Sensor
from tests.support.peers import float_words, rtu_peer, tcp_peer


@pytest.fixture(params=[tcp_peer, rtu_peer])
def peer(request):
    with request.param() as peer:
        yield peer


@pytest.fixture
def poll(peer, stack):
    def make(*registers):
        sensors = [
            Sensor(str(n), keys.pop("unit", 1), Profile(temperature=Register(**keys)))
            for n, keys in enumerate(registers)
        ]
        poller = Poller(Bus(**peer.bus, timeout_seconds=0.5), sensors, 1, SystemClock())
        stack.enter_context(closing(poller))
        return lambda: [
            r.reason or r.celsius for r in sorted(poller.sweep(), key=lambda r: r.sensor)
        ]

    return make


@pytest.mark.parametrize(
    ("keys", "words", "celsius"),
    [
        ({"scale": 0.1}, [1805], 180.5),
        ({"scale": 0.1}, [0xFFFF], -0.1),
        ({"type": "uint16", "scale": 0.01}, [40000], 400),
        ({"type": "int32", "scale": 0.001}, [0x0002, 0xBF20], 180),
        ({"type": "float32"}, [0x431B, 0x8000], 155.5),
        ({"type": "float32", "word_order": "little"}, [0x8000, 0x431B], 155.5),
        ({"type": "float32", "byte_order": "little"}, [0x1B43, 0x0080], 155.5),
        (
            {"type": "float32", "byte_order": "little", "word_order": "little"},
            [0x80, 0x1B43],
            155.5,
        ),
        ({"table": "input"}, [200], 200),
    ],
)
def test_register_formats(peer, poll, keys, words, celsius):
    peer.set(1, 100, words, keys.get("table", "holding"))
    assert poll({"address": 100, **keys})() == [approx(celsius)]


@pytest.mark.parametrize(
    ("keys", "words", "reason"),
    [
        ({"faults": [32767]}, [32767], "sensor fault"),
        ({"faults": [0x8003]}, [0x8003], "sensor fault"),
        ({"faults": [-1], "type": "uint16"}, [0xFFFF], "sensor fault"),
        ({"scale": 0.1}, [32767], "implausible"),
        ({"type": "float32"}, float_words(float("nan")), "implausible"),
        ({"type": "float32"}, float_words(155, "little"), "implausible"),
    ],
)
def test_no_temperature_but_a_reason(peer, poll, keys, words, reason):
    peer.set(1, 100, words)
    assert reason in poll({"address": 100, **keys})()[0]


def test_neighbours_are_read_in_one_request(peer, poll):
    peer.set(1, 100, [150, 0, 160, 0, 170, 0, 180])
    sweep = poll(*({"address": address} for address in (100, 102, 104, 106)))
    assert sweep() == [150, 160, 170, 180]
    assert len(peer.requests) == 1


def test_a_refused_address_hides_no_neighbour(peer, poll):
    peer.set(1, 100, [150, 151])
    peer.set(1, 104, [170])
    sweep = poll(*({"address": address} for address in (100, 101, 102, 104)))
    for _ in range(2):
        first, second, missing, last = sweep()
        assert (first, second, last) == (150, 151, 170)
        assert "exception 02 at address 102" in missing


def test_a_silent_unit_hides_no_other_and_is_found_again(peer, poll):
    peer.set(1, 0, [150])
    peer.set(3, 0, [170])
    sweep = poll(*({"address": 0, "unit": unit} for unit in (1, 2, 3)))
    assert sweep() == [150, "no answer within 0.5 s", 170]
    peer.set(2, 0, [160])
    assert sweep() == [150, 160, 170]
