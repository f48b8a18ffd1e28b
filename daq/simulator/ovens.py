"""The simulated devices of one bus, in its protocol."""

from collections.abc import Iterable

from daq.bus import Bus
from daq.sensor import Sensor
from daq.simulator.chamber import Chamber
from daq.simulator.modbus import ModbusOvens
from daq.simulator.server import Answer
from daq.simulator.text import TextOvens


def ovens_on(bus: Bus, sensors: Iterable[tuple[Sensor, Chamber]]) -> Answer:
    return (ModbusOvens if bus.is_modbus else TextOvens)(bus.protocol, sensors).answer
