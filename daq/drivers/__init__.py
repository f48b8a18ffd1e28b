"""A driver for each protocol, and the transport that it needs."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from daq.bus import Bus, Protocol
from daq.device import Device
from daq.drivers.adam import Adam
from daq.drivers.atmoweb import AtmoWeb
from daq.drivers.bisynch import Bisynch
from daq.drivers.keysight import Keysight
from daq.drivers.memmert import Memmert
from daq.drivers.modbus import ModbusDevice
from daq.drivers.simserv import SimServ
from daq.sensor import Sensor
from daq.transports import Transport
from daq.transports.http import Http
from daq.transports.line import Line

_DRIVERS: dict[Protocol, tuple[type[Transport], Callable[[Any, list[Sensor]], Device]]] = {
    "modbus-rtu": (Line, ModbusDevice),
    "modbus-ascii": (Line, ModbusDevice),
    "modbus-tcp": (Line, ModbusDevice),
    "modbus-rtu-over-tcp": (Line, ModbusDevice),
    "ei-bisynch": (Line, Bisynch),
    "memmert-serial": (Line, Memmert),
    "adam-ascii": (Line, Adam),
    "memmert-atmoweb": (Http, AtmoWeb),
    "weiss-simserv": (Line, SimServ),
    "scpi-34970a": (Line, Keysight),
}


def transport_for(bus: Bus) -> Transport:
    """It opens its link when it is first used."""
    transport, _ = _DRIVERS[bus.protocol]
    return transport(bus)


def devices_on(transport: Transport, sensors: Iterable[Sensor]) -> list[Device]:
    """One device for each unit, however many ovens it serves."""
    units: dict[int, list[Sensor]] = defaultdict(list)
    for sensor in sensors:
        units[sensor.unit].append(sensor)
    _, driver = _DRIVERS[transport.bus.protocol]
    return [driver(transport, found) for found in units.values()]
