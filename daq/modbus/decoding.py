"""From a controller's registers to a temperature, or to the reason why there is none."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import isfinite
from typing import TypeVar, get_args

from daq.caveats import Caveat
from daq.modbus.blocks import Span
from daq.profile import OrderSetting, Port, Profile, Units, UnitsSetting
from daq.protocols.modbus import Words
from daq.reading import Cause, Fault, Value, from_celsius, is_plausible, to_celsius
from daq.registers import Order, Place, Register

Image = Mapping[Span, Words | Fault]
V = TypeVar("V")

_NOT_THERE = (Cause.REFUSED, Cause.IMPLAUSIBLE)  # how a setting that a model lacks shows
_ZEROS = ((0,), (0, 0))


class _Conflict(Fault):
    """The controller and the room's settings name different units."""


@dataclass(frozen=True, slots=True)
class Format:
    """How a controller writes temperatures just now."""

    units: str
    word_order: Order | None
    decimals: int
    is_port_assumed: bool = False

    def celsius(self, register: Register, words: Words) -> float:
        number = register.unpack(words, self.word_order) * register.scale / 10**self.decimals
        return round(to_celsius(number, self.units), 4)

    def words(self, register: Register, celsius: float) -> Words:
        number = from_celsius(celsius, self.units) * 10**self.decimals / register.scale
        return register.pack(number, self.word_order)


def format_of(profile: Profile, image: Image, stated: Units | None = None) -> Format:
    """`stated` are the units in the room's settings."""
    if not profile.has_two_ports:
        return _format(profile, image, stated)
    formats: dict[Port, Format] = {}
    faults: dict[Port, Fault] = {}
    for port in get_args(Port):
        try:
            formats[port] = _format(profile.on_port(port), image, stated)
        except Fault as fault:
            faults[port] = fault
    if 2 in formats:
        return replace(formats[2], is_port_assumed=formats.get(1, formats[2]) != formats[2])
    # A controller without a second port says so. Silence would prove nothing.
    if faults[2].cause not in _NOT_THERE and 1 in formats:
        advice = "If the controller has no second port, set comms_port = 1 on the oven."
        raise Fault(faults[2].cause, faults[2].reason, faults[2].detail, advice=advice)
    if faults[2].cause not in _NOT_THERE or (1 in faults and isinstance(faults[2], _Conflict)):
        raise faults[2]
    if 1 in faults:
        raise faults[1]
    return formats[1]


def _format(profile: Profile, image: Image, stated: Units | None) -> Format:
    order, decimals = profile.word_order, 0
    units = _units(profile, image, stated)
    if isinstance(order, OrderSetting):
        order = _setting("word order", order, order.codes, image)
    if profile.decimals:
        decimals = _setting("decimals", profile.decimals, {n: n for n in range(5)}, image)
    return Format(units, order, decimals)


def _units(profile: Profile, image: Image, stated: Units | None) -> str:
    setting = profile.units
    if not isinstance(setting, UnitsSetting):
        return stated or setting or "C"
    try:
        units = _setting("units", setting, setting.codes, image)
    except Fault as fault:
        if stated and fault.cause in _NOT_THERE:
            return stated
        raise
    if stated not in (None, units):
        reason = f'the controller is set to {units}, but the settings say units = "{stated}"'
        raise _Conflict(Cause.IMPLAUSIBLE, reason)
    return units


def decode(profile: Profile, image: Image, stated: Units | None = None) -> Value:
    """Raises Fault unless everything that vouches for the temperature is in order."""
    register = profile.temperature
    try:
        words, form = _words(register, image), format_of(profile, image, stated)
    except Fault as fault:
        if profile.mismatch and fault.cause in _NOT_THERE and not isinstance(fault, _Conflict):
            raise Fault(fault.cause, f"{fault.reason}; {profile.mismatch}", fault.detail) from None
        raise
    raw = " ".join(f"{word:04X}" for word in words)
    for status in profile.status:
        code = int(status.unpack(_status_words(status, image), form.word_order))
        if problem := status.problem(code):
            raise Fault(Cause.SENSOR, f"the controller reports {problem}", f"status {code:#06x}")
    if register.is_fault_code(register.unpack(words, form.word_order)):
        raise Fault(Cause.SENSOR, "the controller sends its code for a sensor fault", f"raw {raw}")
    if not _is_sane(register, words, form):
        raise _implausible(register, words, form, raw)
    if profile.setpoint and not any(words) and image[Span.of(profile.setpoint)] in _ZEROS:
        # Many controllers give 0 for every address that they lack.
        reason = "the temperature and the setpoint are both 0, so the profile may not fit"
        raise Fault(Cause.IMPLAUSIBLE, reason, f"raw {raw}")
    setpoint = output = None
    if profile.setpoint and isinstance(found := image[Span.of(profile.setpoint)], tuple):
        if _is_sane(profile.setpoint, found, form):
            setpoint = form.celsius(profile.setpoint, found)
        elif _is_swapped(profile.setpoint, found, form):
            # A round setpoint always gives the wrong order away; a noisy temperature may not.
            raise _implausible(profile.setpoint, found, form, raw)
    if profile.output and isinstance(found := image[Span.of(profile.output)], tuple):
        percent = profile.output.unpack(found, form.word_order) * profile.output.scale
        output = round(percent, 2) if isfinite(percent) else None
    caveats = []
    if form.is_port_assumed:
        caveats.append(Caveat.PORT_ASSUMED)
    if profile.setpoint and setpoint is None:
        caveats.append(Caveat.NO_SETPOINT)
    return Value(form.celsius(register, words), setpoint, output, raw, tuple(caveats))


def _words(place: Place, image: Image) -> Words:
    found = image[Span.of(place)]
    if isinstance(found, Fault):
        raise found
    return found


def _status_words(status: Place, image: Image) -> Words:
    try:
        return _words(status, image)
    except Fault as fault:
        if fault.cause != Cause.REFUSED:
            raise
        reason = f"{fault.reason}, which is needed to show a sensor fault"
        raise Fault(fault.cause, reason, fault.detail) from None


def _setting(name: str, place: Place, codes: Mapping[int, V], image: Image) -> V:
    number = place.unpack(_words(place, image))
    if not isfinite(number) or int(number) not in codes:
        reason = f"the controller's {name} setting has a value that the profile does not know"
        raise Fault(Cause.IMPLAUSIBLE, reason, f"address {place.address} holds {number:g}")
    return codes[int(number)]


def _is_swapped(register: Register, words: Words, form: Format) -> bool:
    """Floats with swapped words are mostly huge, or tiny: 2.4e-41 would show as 0.0."""
    if register.type != "float32":
        return False
    if 0 < abs(register.unpack(words, form.word_order)) < 1e-3:
        return True
    return form.celsius(register, words) < 5 and 15 < form.celsius(register, words[::-1]) < 500


def _is_sane(register: Register, words: Words, form: Format) -> bool:
    return is_plausible(form.celsius(register, words)) and not _is_swapped(register, words, form)


def _implausible(register: Register, words: Words, form: Format, raw: str) -> Fault:
    """Says which other word or byte order would make sense of the words."""
    detail = f"raw {raw}, read as {register.unpack(words, form.word_order):.6g}"
    orders: tuple[Order, ...] = get_args(Order)
    for byte_order in orders:
        for word_order in orders[: register.count]:
            other = register.model_copy(update={"byte_order": byte_order})
            other_form = Format(form.units, word_order, form.decimals)
            if _is_sane(other, words, other_form) and other_form.celsius(other, words) > 5:
                keys = [f'word_order = "{word_order}"'] if register.count > 1 else []
                if byte_order != register.byte_order:
                    keys.append(f'byte_order = "{byte_order}"')
                celsius = other_form.celsius(other, words)
                detail += f"; {', '.join(keys)} would give {celsius:.1f} °C"
    return Fault(Cause.IMPLAUSIBLE, "an implausible value", detail)
