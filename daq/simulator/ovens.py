"""The simulated devices of one bus, in its protocol."""

from collections.abc import Iterable

from daq.bus import Bus, Protocol
from daq.sensor import Sensor
from daq.simulator.adam import AdamModules
from daq.simulator.atmoweb import AtmoWebOven
from daq.simulator.bisynch import BisynchOvens
from daq.simulator.chamber import Chamber
from daq.simulator.keysight import KeysightLogger
from daq.simulator.memmert import MemmertOvens
from daq.simulator.modbus import ModbusOvens
from daq.simulator.server import Answer
from daq.simulator.simserv import SimServChambers
from daq.simulator.text import TextOvens

_TEXT_OVENS: dict[Protocol, type[TextOvens]] = {
    "ei-bisynch": BisynchOvens,
    "memmert-serial": MemmertOvens,
    "adam-ascii": AdamModules,
    "memmert-atmoweb": AtmoWebOven,
    "weiss-simserv": SimServChambers,
    "scpi-34970a": KeysightLogger,
}


def ovens_on(bus: Bus, sensors: Iterable[tuple[Sensor, Chamber]]) -> Answer:
    if bus.is_modbus:
        return ModbusOvens(bus.protocol, sensors).answer
    return _TEXT_OVENS[bus.protocol](sensors).answer
