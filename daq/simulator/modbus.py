"""Modbus controllers in front of simulated chambers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from pymodbus.exceptions import ModbusException
from pymodbus.pdu import DecodePDU, ExceptionResponse, ModbusPDU, bit_message, register_message

from daq.modbus.decoding import Format
from daq.profile import OrderSetting, Profile, Units, UnitsSetting
from daq.protocols.modbus import BIT_TABLES, FRAMERS, READS, Words
from daq.reading import is_plausible
from daq.registers import Place
from daq.sensor import Sensor
from daq.simulator.chamber import Chamber, Trouble

_TABLES = {message.function_code: table for table, message in READS.items()}
_REPLIES: dict[int, type[ModbusPDU]] = {
    1: bit_message.ReadCoilsResponse,
    2: bit_message.ReadDiscreteInputsResponse,
    3: register_message.ReadHoldingRegistersResponse,
    4: register_message.ReadInputRegistersResponse,
}


class ModbusOvens:
    """All the units of one bus. Addresses that no profile names read as 0."""

    def __init__(self, protocol: str, sensors: Iterable[tuple[Sensor, Chamber]]) -> None:
        self._framer = FRAMERS[protocol](DecodePDU(is_server=True))
        self._units: dict[int, list[tuple[Profile, Chamber]]] = defaultdict(list)
        for sensor, chamber in sensors:
            if sensor.profile:
                self._units[sensor.unit].append((_as_stated(sensor.profile, sensor.units), chamber))

    def answer(self, received: bytes) -> tuple[int, bytes]:
        """How many bytes were used, and the reply to them."""
        try:
            used, request = self._framer.handleFrame(received, 0, 0)
        except ModbusException:
            return len(received), b""
        loops = self._units.get(request.dev_id, []) if request else []
        if request is None or not loops or not all(chamber.answers for _, chamber in loops):
            return used, b""
        reply = _reply(request, loops)
        reply.dev_id, reply.transaction_id = request.dev_id, request.transaction_id
        return used, self._framer.buildFrame(reply)


def _as_stated(profile: Profile, units: Units | None) -> Profile:
    """A controller that is set to the units which the room's settings state."""
    setting = profile.units
    if units is None:
        return profile
    if not isinstance(setting, UnitsSetting):
        return profile.model_copy(update={"units": units})
    codes = {code: means for code, means in setting.codes.items() if means == units}
    return profile.model_copy(
        update={"units": setting.model_copy(update={"codes": codes or setting.codes})}
    )


def _reply(request: ModbusPDU, loops: list[tuple[Profile, Chamber]]) -> ModbusPDU:
    function = request.function_code
    if function in (6, 16):
        return _write(request, loops)
    if function not in _TABLES:
        return ExceptionResponse(function, 1)
    if not 1 <= request.count <= min(profile.max_read for profile, _ in loops):
        return ExceptionResponse(function, 3)
    image = {
        place.address + offset: word
        for profile, chamber in loops
        for place, words in _contents(profile, chamber)
        if place.table == _TABLES[function]
        for offset, word in enumerate(words)
    }
    words = [image.get(request.address + i, 0) for i in range(request.count)]
    if _TABLES[function] in BIT_TABLES:
        return _REPLIES[function](bits=[bool(word) for word in words])
    return _REPLIES[function](registers=words)


def _write(request: ModbusPDU, loops: list[tuple[Profile, Chamber]]) -> ModbusPDU:
    address, words = request.address, tuple(request.registers)
    for profile, chamber in loops:
        for place in profile.write:
            if (place.address, place.count) != (address, len(words)):
                continue
            if not is_plausible(celsius := _format(profile).celsius(place, words)):
                return ExceptionResponse(request.function_code, 3)
            chamber.setpoint = celsius
            if request.function_code == 6:
                return register_message.WriteSingleRegisterResponse(
                    address=address, registers=list(words)
                )
            return register_message.WriteMultipleRegistersResponse(
                address=address, count=len(words)
            )
    return ExceptionResponse(request.function_code, 2)


def _format(profile: Profile) -> Format:
    """Where the controller has a setting, it is the first that the profile lists."""
    units, order = profile.units or "C", profile.word_order
    return Format(
        next(iter(units.codes.values())) if isinstance(units, UnitsSetting) else units,
        next(iter(order.codes.values())) if isinstance(order, OrderSetting) else order,
        1 if profile.decimals else 0,
    )


def _contents(profile: Profile, chamber: Chamber) -> Iterator[tuple[Place, Words]]:
    form, register = _format(profile), profile.temperature
    broken = chamber.trouble == Trouble.SENSOR_BREAK
    if broken and not profile.status:
        yield register, _fault_code(profile, form)
    else:  # With a status word, a dead sensor's temperature looks as plausible as ever.
        yield register, form.words(register, chamber.measured_celsius())
    for status in profile.status:
        sound = status.good[0] if status.good else 0
        bad = 1 << next(iter(status.bits)) if status.bits else next(iter(status.codes), sound + 1)
        yield status, status.pack(bad if broken else sound, form.word_order)
    for place in filter(None, [profile.setpoint, *profile.write]):
        yield place, form.words(place, chamber.setpoint)
    if output := profile.output:
        yield output, output.pack(chamber.output / output.scale, form.word_order)
    if profile.decimals:
        yield profile.decimals, profile.decimals.pack(form.decimals)
    for setting in (profile.units, profile.word_order):
        if isinstance(setting, UnitsSetting | OrderSetting):
            for of_port in (setting, setting.of_port(2)):
                yield of_port, setting.pack(_code(setting, form))


def _code(setting: UnitsSetting | OrderSetting, form: Format) -> int:
    return next(c for c, means in setting.codes.items() if means in (form.units, form.word_order))


def _fault_code(profile: Profile, form: Format) -> Words:
    register = profile.temperature
    if register.type == "float32":
        code = register.faults[0] if register.faults else 3e37
        return register.pack(code, form.word_order)
    size = 65536**register.count
    unsigned = register.model_copy(update={"type": f"uint{16 * register.count}"})
    code = register.faults[0] if register.faults else size // 2 - 1
    return unsigned.pack(code % size, form.word_order)
