"""Several buses, swept together."""

from collections import Counter

import pytest

from daq.clock import SteppedClock, SystemClock
from daq.rounds import Rounds
from tests.support.command import eventually
from tests.support.ovens import Ovens
from tests.support.wire import FarEnd


@pytest.fixture
def buses(stack, poller):
    """Far ends, and pollers that wait half a minute for them. Bus n has unit n."""
    ovens = {n: Ovens("modbus-tcp", (n,)) for n in range(1, 6)}
    ends = {n: stack.enter_context(FarEnd("modbus-tcp", False, ovens[n])) for n in ovens}
    return ends, {
        str(n): poller(ends[n].bus(timeout_seconds=30), ovens[n].sensors()) for n in ovens
    }


def start(stack, pollers, period, clock):
    sweeps = []
    rounds = Rounds(period, clock, lambda got: sweeps.append(got[0]))
    stack.callback(rounds.stop)
    rounds.add(pollers)
    return rounds, sweeps


def test_a_bus_that_hangs_holds_up_no_other(stack, buses):
    ends, pollers = buses
    with ends[1].busy, ends[2].busy:  # These two are first in the queue.
        _, sweeps = start(stack, pollers, 0.02, SystemClock())
        eventually(lambda: len(sweeps) > 60)
        counts = Counter(reading.sensor for reading in sweeps)
        assert len(counts) == 3
        assert min(counts.values()) > 10
        assert pollers["1"].skipped > 10
    eventually(lambda: len({reading.sensor for reading in sweeps}) == 5)
    assert all(reading.celsius for reading in sweeps)


def test_a_fast_clock_skips_no_sweep(stack, buses):
    clock = SteppedClock(0, threads=1)
    _, sweeps = start(stack, buses[1], 10, clock)
    clock.advance_to(1000)
    assert [*Counter(reading.sensor for reading in sweeps).values()] == [101] * 5


def test_buses_come_and_go_between_rounds(stack, buses):
    (ends, pollers), clock = buses, SteppedClock(0, threads=1)
    rounds, sweeps = start(stack, {"1": pollers["1"]}, 3600, clock)
    clock.advance_to(1)
    rounds.add({"1": pollers["1"], "2": pollers["2"]})
    eventually(lambda: len(sweeps) == 2)
    rounds.retire(pollers["1"])
    clock.advance_to(3600)
    assert sweeps[0].sensor != sweeps[1].sensor
    assert [reading.sensor for reading in sweeps[2:]] == [sweeps[1].sensor]
    assert pollers["1"].sweep()[0].celsius
    assert (ends[1].connections, ends[2].connections) == (2, 1)


def test_a_sweep_that_raises_is_reported_and_stops_no_other(stack, buses, monkeypatch):
    pollers, clock = buses[1], SteppedClock(0, threads=1)
    monkeypatch.setattr(pollers["1"], "sweep", lambda: 1 / 0)
    rounds, sweeps = start(stack, pollers, 10, clock)
    clock.advance_to(10)
    assert (rounds.dead(), len(sweeps)) == (["1"], 8)
