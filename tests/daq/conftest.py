from contextlib import closing

import pytest

from daq.clock import SystemClock
from daq.poller import Poller
from tests.daq.rig import Rig


@pytest.fixture
def poller(stack):
    def make(bus, sensors, period=60):
        return stack.enter_context(closing(Poller(bus, sensors, period, SystemClock())))

    return make


@pytest.fixture
def rig(stack, poller, link):
    return lambda **keys: Rig(stack, poller, link, **keys)
