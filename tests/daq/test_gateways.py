"""Modbus behind a gateway that repeats slow requests, and units that dislike some reads."""

import random
import struct
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from daq.bus import Bus
from daq.modbus.blocks import Span
from daq.modbus.owed import REFUSAL, Owed, shape_of
from daq.profile import shipped
from daq.sensor import Sensor
from tests.daq.rig import on
from tests.support.gateway import Gateway
from tests.support.ovens import Ovens
from tests.support.peers import float_words
from tests.support.wire import FarEnd

TCP, RTU = ("modbus-tcp", False), ("modbus-rtu-over-tcp", False)


def picky(image, reaction):
    """A unit that has only these registers. A read of any other gets this exception, or silence."""

    def answer(_unit, pdu):
        function, address, count = struct.unpack(">BHH", pdu)
        if reaction != 0 and any(address + n not in image for n in range(count)):
            return reaction and bytes([function | 0x80, reaction])
        words = [image.get(address + n, 0) for n in range(count)]
        return struct.pack(f">BB{count}H", function, 2 * count, *words)

    return answer


def floats(order, numbers):
    return {
        address + n: word
        for address, number in numbers.items()
        for n, word in enumerate(float_words(number, order))
    }


@on([TCP, RTU])
@pytest.mark.parametrize("reaction", [0, 2, None], ids=["pads", "refuses", "ignores"])
@pytest.mark.parametrize("slow_share", [1, 0.3])
def test_a_cold_binder_never_shows_its_setpoint(stack, poller, link, reaction, slow_share):
    image, dice = floats("little", {0x11A9: 140, 0x1077: 155}), random.Random(2)
    gateway = Gateway(link[0], picky(image, reaction), 0.05)
    gateway.delay = lambda _: 0.065 if dice.random() < slow_share else 0
    end = stack.enter_context(FarEnd(*link, gateway))
    bus = poller(end.bus(timeout_seconds=0.15), [Sensor("a", 1, shipped("binder-mb1"))])
    read = [r.outcome[:2] for _ in range(6) for r in bus.sweep() if not r.reason]
    assert (set(read), len(read) >= 4, gateway.repeats > 0) == ({(140, 155)}, True, True)


@on([TCP, RTU])
@pytest.mark.parametrize("hoards", [False, True])
def test_replies_that_all_look_alike_are_never_confused(rig, link, hoards):
    bus, dice = rig(ovens=Ovens(link[0], full=True), timeout_seconds=0.1), random.Random(5)
    gateway = bus.end.answer = Gateway(link[0], bus.ovens.modbus, 0.03, hoards=hoards)
    gateway.delay = lambda _: dice.choice([0.04, 0.07, 0.13, *[0] * 17])
    for _ in range(12):
        bus.drift()
        bus.ovens.broken = {key for key in bus.ovens.celsius if dice.random() < 0.1}
        bus.sweep()
    assert gateway.repeats


@on([("memmert-serial", False), ("ei-bisynch", False)])
@pytest.mark.parametrize("seed", range(4))
def test_a_text_gateway_that_falls_ever_further_behind_is_not_believed(rig, link, seed):
    """Each repeat leaves it a surplus reply, until it lags by a whole poll and more."""
    bus = rig(ovens=Ovens(link[0], (1, 2), (1,)), timeout_seconds=0.02)
    dice = random.Random(seed)
    kept = []

    def lagging(_, reply):
        is_repeated = dice.random() < 0.1 and len(kept) < 7
        kept.append(reply)
        if is_repeated:
            kept.append(reply)  # The unit answers the gateway's second request too.
        return [kept.pop(0)]

    bus.recovers()
    bus.end.fault = lagging
    for _ in range(50):
        bus.drift()
        bus.sweep()
    assert len(kept) >= 4
    bus.replace(b"")
    bus.recovers()


@on([TCP, RTU, ("modbus-rtu", True), ("modbus-ascii", True)])
def test_a_unit_that_is_read_in_one_request_gets_one_of_changing_length(rig, link):
    bus, sizes = rig(ovens=Ovens(link[0], units=(1,), max_gap=16)), []
    bus.end.fault = lambda _, reply: sizes.append(len(reply)) or [reply]
    assert [bus.sweep() for _ in range(8)] == [{}] * 8
    assert (len(sizes), all(a != b for a, b in pairwise(sizes))) == (8, True)


@pytest.mark.parametrize("reaction", [2, 4, None])
def test_one_that_gives_no_longer_read_pays_for_finding_that_out_once(stack, poller, reaction):
    end = stack.enter_context(FarEnd(*TCP, Gateway(TCP[0], picky({10: 1275}, reaction), 0.01)))
    bus = poller(end.bus(), Ovens(TCP[0], (1,), (1,), max_gap=16).sensors())
    assert [bus.sweep()[0].celsius for _ in range(10)] == [127.5] * 10
    assert len(end.requests) <= 11


@on([TCP, RTU])
@pytest.mark.parametrize("is_mute", [False, True])
def test_a_unit_that_is_off_blinds_no_other_with_the_default_settings(stack, poller, link, is_mute):
    ovens = Ovens(link[0], channels=(1,))
    ovens.off = {1}
    end = stack.enter_context(FarEnd(*link, Gateway(link[0], ovens.modbus, is_mute=is_mute)))
    bus = poller(Bus(protocol=link[0], **end.keys), ovens.sensors(), period=0.5)
    for _ in range(2):
        assert {r.sensor: r.celsius for r in bus.sweep()} == ovens.truth()


@pytest.mark.parametrize("off", [{1}, {2}, {1, 2}, {1, 3}, {1, 2, 3}])
def test_units_that_are_off_in_any_order(stack, poller, off):
    ovens = Ovens(TCP[0], (1, 2, 3, 4), (1,))
    ovens.off = off
    end = stack.enter_context(FarEnd(*TCP, Gateway(TCP[0], ovens.modbus, 0.05)))
    bus = poller(end.bus(timeout_seconds=0.1), ovens.sensors())
    for _ in range(3):
        assert {r.sensor: r.celsius for r in bus.sweep()} == ovens.truth()


@on([TCP])
def test_a_gateway_that_drops_what_comes_while_it_is_busy(rig):
    bus, is_busy = rig(units=(1, 2, 3), timeout_seconds=0.05), [False]
    bus.ovens.off = {1}

    def drop(request, reply):
        was_busy, is_busy[0] = is_busy[0], request[6] == 1
        return [] if was_busy else [reply]

    bus.end.fault = drop
    heard = set()
    for _ in range(5):
        is_busy[0] = False
        bus.sweep()
        heard |= set(bus.values)
    assert heard == {"2/1", "2/2", "3/1", "3/2"}


@on([TCP, ("modbus-rtu", True)])
@pytest.mark.parametrize("reaction", [2, 4, 0x0B, None])
def test_a_read_that_spans_a_gap_is_split_however_it_is_disliked(rig, link, reaction):
    bus = rig(ovens=Ovens(link[0], (1,), max_gap=16), timeout_seconds=0.05)
    bus.ovens.modbus = picky({10: 1275, 20: 1345}, reaction)
    bus.sweep()
    assert [bus.sweep() for _ in range(3)] == [{}] * 3
    [device] = bus.poller.devices
    assert [a.settings for a in device.advice()] == ([] if reaction == 2 else [{"max_gap": 0}])


@on([TCP])
@pytest.mark.parametrize("reaction", [4, None])
@pytest.mark.parametrize(("image", "dead"), [({10: 1275}, "1/2"), ({20: 1345}, "1/1")])
def test_one_dead_address_hides_no_other_and_is_tried_again(rig, reaction, image, dead):
    bus = rig(ovens=Ovens(TCP[0], (1,), max_gap=16), timeout_seconds=0.02)
    bus.ovens.modbus = picky(image, reaction)
    assert [set(bus.sweep()) for _ in range(12)][-3:] == [{dead}] * 3
    bus.ovens.modbus = picky({10: 1275, 20: 1345}, reaction)
    bus.recovers()


@on([TCP])
def test_a_unit_that_was_only_off_keeps_its_one_request(rig):
    bus = rig(ovens=Ovens(TCP[0], (1,), max_gap=16), timeout_seconds=0.02)
    for _ in range(2):
        bus.ovens.off = {1}
        assert all([bus.sweep() for _ in range(8)])  # noqa: C419
        bus.ovens.off = set()
        assert [bus.sweep() for _ in range(3)] == [{}] * 3
    bus.end.requests.clear()
    assert (bus.sweep(), len(bus.end.requests)) == ({}, 1)


SPANS = [Span("holding", address, size) for address in (0, 9) for size in (1, 2, 3)]
STEP = st.tuples(st.sampled_from(SPANS), st.integers(0, 3), st.integers(0, 3))


@given(st.lists(STEP, max_size=30), st.sets(st.sampled_from(SPANS)))
def test_whatever_a_unit_may_yet_send_is_in_the_account(steps, refused):
    """Each request gets up to three replies, in order and at any time. Some go unseen."""
    owed, coming = Owed(), []
    for span, copies, delivered in steps:
        owed.asked(span, shape_of(span))
        coming += [REFUSAL if span in refused else shape_of(span)] * copies
        arrived, coming = coming[:delivered], coming[delivered:]
        if accepted := [shape for shape in arrived if shape in (shape_of(span), REFUSAL)]:
            owed.got(accepted[0])
        assert all(shape in owed for shape in coming)
