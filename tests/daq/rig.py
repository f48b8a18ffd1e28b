"""A poller on a real link, with ovens at the far end whose truth is known."""

from itertools import count

import pytest
from pytest import approx

from tests.support.command import eventually
from tests.support.ovens import Ovens
from tests.support.wire import FarEnd, link_id


def on(links):
    return pytest.mark.parametrize("link", links, ids=link_id)


class Rig:
    def __init__(self, stack, poller, link, units=(1, 2), period=60, *, ovens=None, **keys):
        self.ovens = ovens or Ovens(link[0], units)
        self.end = stack.enter_context(FarEnd(*link, self.ovens))
        bus = self.end.bus(**{"pause_ms": 1, **keys})
        self.poller = poller(bus, self.ovens.sensors(), period)
        self.values = {}

    def sweep(self):
        """The reasons. Any temperature must be the true one."""
        readings, truth = self.poller.sweep(), self.ovens.truth()
        assert sorted(r.sensor for r in readings) == sorted(truth)
        self.values = {r.sensor: r.outcome for r in readings if not r.reason}
        for name, value in self.values.items():
            assert value.celsius == approx(truth[name], abs=0.03), readings
        return {r.sensor: r.outcome for r in readings if r.reason}

    def drift(self):
        """So that a stale reading is a false one."""
        self.ovens.celsius = {key: celsius + 0.1 for key, celsius in self.ovens.celsius.items()}

    def recovers(self):
        eventually(lambda: not self.sweep())

    def causes(self):
        return {fault.cause for fault in self.sweep().values()}

    def spoil(self, steps, *numbers):
        """Only the exchanges of these numbers, counted from now."""
        seen = count(1)
        self.end.fault = lambda _, reply: steps(reply) if next(seen) in numbers else [reply]

    def replace(self, reply, *parts):
        """Requests that hold any of these parts get this reply."""
        self.end.fault = lambda asked, own: [reply if any(p in asked for p in parts) else own]
