"""From a list of sensors on a bus to the devices that are polled."""

from collections import defaultdict
from collections.abc import Iterable

from daq.bus import Bus
from daq.modbus_device import ModbusDevice
from daq.protocols.modbus import Modbus
from daq.sensor import Device, Sensor
from daq.text_devices import TEXT_DEVICES


def devices_on(bus: Bus, sensors: Iterable[Sensor]) -> list[Device]:
    """One device for each unit, however many ovens it serves."""
    units: dict[int, list[Sensor]] = defaultdict(list)
    for sensor in sensors:
        units[sensor.unit].append(sensor)
    if not bus.is_modbus:
        return [TEXT_DEVICES[bus.protocol](unit, found) for unit, found in units.items()]
    codec = Modbus(bus.protocol)
    return [
        ModbusDevice(codec, unit, {s.name: s.profile for s in found if s.profile})
        for unit, found in units.items()
    ]
