"""What a person asks of a bus now and then: who is there, and a new setpoint."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from daq.diagnosis import read_until_decided
from daq.drivers import devices_on
from daq.poller import Poller
from daq.profile import Profile
from daq.reading import SETPOINT_STEP, Cause, Fault, Value
from daq.registers import Register
from daq.sensor import Sensor

_NOBODY = (Cause.SILENCE, Cause.GATEWAY)


def try_unit(poller: Poller, sensors: Sequence[Sensor], unit: int) -> Value | Fault | None:
    """What a unit gives, or None if nobody is there.

    One that is not among the bus's `sensors` is read like them, if they are all of one make.
    Otherwise an answer shows that a Modbus unit is there, but means nothing.
    """
    known = [sensor for sensor in sensors if sensor.unit == unit]
    is_one_make = len({sensor.profile and sensor.profile.title for sensor in sensors}) == 1
    like = next(iter(known or (sensors if is_one_make else ())), None)
    sensor = like or Sensor("", unit, Profile(temperature=Register(address=0)))
    with poller.turn() as transport:
        # Only the poller's own device knows which replies its unit may still owe.
        own = [device for device in poller.devices if device.unit == unit]
        [device] = own or devices_on(transport, [replace(sensor, unit=unit)])
        try:
            outcome = next(iter(read_until_decided(device).values()))
        except Fault as fault:
            return None if fault.cause in _NOBODY else fault
    if like is None and transport.bus.is_modbus:
        return Fault(Cause.REFUSED, "it answers, but its profile is not known")
    return outcome


@dataclass(frozen=True)
class Change:
    """`after` is what was read back, and `problem` why it may not be what was wanted."""

    before: float
    written: bool
    after: float | None
    problem: str | None = None


def set_setpoint(poller: Poller, sensor: str, celsius: float) -> Change:
    """Writes once, and only if it differs, since writes wear a controller's memory out.

    Raises Fault only before anything is written.
    """

    def furthest() -> float:
        stored = device.stored_setpoints(sensor)
        return max(stored, key=lambda found: 0 if _is_at(found, celsius) else 1)

    device = next(device for device in poller.devices if sensor in device.sensors)
    problem = None
    with poller.turn():
        if _is_at(before := furthest(), celsius):
            return Change(before, False, before)
        try:
            device.write_setpoint(sensor, celsius)
        except Fault as fault:  # It may have been taken all the same.
            problem = fault.reason
        try:
            after = furthest()
        except Fault as fault:
            return Change(before, True, None, f"it could not be read back: {fault.reason}")
    if _is_at(after, celsius):
        return Change(before, True, after)
    return Change(before, True, after, problem or "the controller took the write and dropped it")


def _is_at(found: float, celsius: float) -> bool:
    return abs(found - celsius) <= SETPOINT_STEP
