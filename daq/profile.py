"""What a model of Modbus controller offers. Profiles are data files."""

import re
import tomllib
from collections.abc import Iterator
from importlib.resources import files
from typing import Annotated, Literal, Self, TypeVar

from pydantic import Field, model_validator

from daq.model import Model
from daq.protocols.modbus import BIT_TABLES
from daq.registers import Order, Place, Register

Units = Literal["C", "F", "K"]
Port = Literal[1, 2]
Code = Annotated[int, Field(strict=False)]  # TOML keys are text
P = TypeVar("P", bound=Place)


class Status(Place):
    """A word that shows a broken sensor: by any of `bits`, or by a value that is not `good`.

    Only the bits of `mask` count, where the word holds other things too.
    """

    type: Literal["uint16", "uint32"] = "uint16"
    bits: dict[Annotated[Code, Field(ge=0, le=31)], str] = Field(default_factory=dict)
    good: list[int] = Field(default_factory=list)
    codes: dict[Code, str] = Field(default_factory=dict)
    mask: int = Field(default=0xFFFF_FFFF, ge=1, le=0xFFFF_FFFF)

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if not self.bits and not self.good:
            raise ValueError("a status needs bits or good")
        if any(bit >= 16 * self.count for bit in self.bits):
            raise ValueError(f"a {self.type} has no bit {max(self.bits)}")
        if hidden := [bit for bit in self.bits if not self.mask >> bit & 1]:
            raise ValueError(
                f"mask hides bit {hidden[0]}. A mask is a sum, in which that bit counts "
                f"{1 << hidden[0]}"
            )
        if hidden := [value for value in self.good if value & ~self.mask]:
            raise ValueError(f"with this mask, the word can never be {hidden[0]}")
        return self

    @property
    def can_fire(self) -> bool:
        """A coil has only bit 0."""
        return self.table not in BIT_TABLES or bool(self.good) or 0 in self.bits

    def problem(self, value: int) -> str | None:
        value &= self.mask
        if self.good and value not in self.good:
            return self.codes.get(value, "an unlisted status")
        return next((text for bit, text in self.bits.items() if value >> bit & 1), None)


class Setting(Place):
    """`tcp_address` is for controllers that keep a separate setting for their second port, which
    is where Ethernet is fitted."""

    tcp_address: int | None = Field(default=None, ge=0, le=65534)

    def of_port(self, port: Port) -> Self:
        is_second = port == 2 and self.tcp_address is not None
        address = self.tcp_address if is_second else self.address
        return self.model_copy(update={"address": address, "tcp_address": None})


class UnitsSetting(Setting):
    codes: dict[Code, Units] = Field(min_length=1)


class OrderSetting(Setting):
    codes: dict[Code, Order] = Field(min_length=1)


class Write(Register):
    function: Literal[6, 16] = 16

    @model_validator(mode="after")
    def _is_writable(self) -> Self:
        if self.table != "holding":
            raise ValueError("only holding registers can be written")
        if self.function == 6 and self.count > 1:
            raise ValueError(f"function 6 cannot write a {self.type}")
        return self


class Profile(Model):
    title: str = ""
    advice: str = ""
    mismatch: str = ""
    faults_unconfirmed: bool = False
    channels: int = Field(default=1, ge=1, le=999)
    channels_per_slot: int | None = Field(default=None, ge=1, le=99)
    step: int = Field(default=0, ge=0, le=65535)
    max_read: int = Field(default=32, ge=1, le=125)
    max_gap: int = Field(default=16, ge=0, le=123)
    pause_ms: float = Field(default=0, ge=0, le=5000)
    temperature: Register
    setpoint: Register | None = None
    output: Register | None = None
    status: list[Status] = Field(default_factory=list)
    decimals: Place | None = None
    units: Units | UnitsSetting | None = None
    word_order: Order | OrderSetting | None = None
    write: list[Write] = Field(default_factory=list)

    @model_validator(mode="after")
    def _channels_differ(self) -> Self:
        if self.channels > 1 and not (self.temperature.step or self.step):
            raise ValueError("with several channels, give the step between their addresses")
        last = self.channel(self.channels, tcp=True)
        if any(place.address + place.count > 65536 for place in [*last.places(), *last.write]):
            raise ValueError(f"channel {self.channels} lies past the last address")
        return self

    @property
    def shows_sensor_fault(self) -> bool:
        if self.faults_unconfirmed:
            return False
        own = [status for status in self.status if status.can_fire and not self._lacks_step(status)]
        return bool(own or self.temperature.faults or self.temperature.fault_above)

    def doubts(self) -> list[str]:
        """What is allowed, but is more often a slip that would give false readings."""
        found = []
        parts: dict[str, list[Place | None]] = {
            "status": [*self.status],
            "setpoint": [self.setpoint],
            "write": [*self.write],
        }
        for key, places in parts.items():
            if any(place and self._lacks_step(place) for place in places):
                found.append(
                    f"{key} has no step, so every channel uses channel 1's. Give its step, or "
                    "step = 0 if they share it"
                )
        if self.decimals and self.temperature.scale != 1:
            found.append("temperature has a scale, and decimals divides it again. Remove one")
        elif self.decimals and self.temperature.type == "float32":
            found.append("temperature is a float, which has its own decimal point. Remove decimals")
        if not all(status.can_fire for status in self.status):
            found.append("a status is a single bit, so only its bit 0 can be set. Give bit 0")
        own = self.temperature
        for key, places in parts.items():
            if any(one and (one.table, one.address) == (own.table, own.address) for one in places):
                found.append(f"{key} has the same address as temperature")
        is_stated = "word_order" in own.model_fields_set
        if is_stated and self.word_order not in (None, own.word_order):
            found.append("the profile's word_order overrides that of temperature. Remove one")
        return found

    def _lacks_step(self, place: Place) -> bool:
        return self.channels > 1 and not self.step and place.step is None

    @property
    def has_two_ports(self) -> bool:
        return any(setting.tcp_address is not None for setting in self._settings().values())

    @property
    def meaning(self) -> str:
        """The same for all profiles that make the same of the same words, wherever those lie."""
        return re.sub(r'"address":\d+', "", self.model_dump_json())

    def places(self) -> Iterator[Place]:
        """All that a poll reads."""
        parts = (self.temperature, self.setpoint, self.output, *self.status)
        yield from filter(None, parts)
        yield from self.settings()

    def settings(self) -> Iterator[Place]:
        """The places that say what the other numbers mean."""
        if self.decimals:
            yield self.decimals
        for setting in self._settings().values():
            yield setting
            if setting.tcp_address is not None:
                yield setting.of_port(2)

    def on_port(self, port: Port) -> Self:
        """The profile with the units and word order of one of the controller's ports."""
        update = {key: setting.of_port(port) for key, setting in self._settings().items()}
        return self.model_copy(update=update)

    def has_channel(self, number: int) -> bool:
        if self.channels_per_slot and not 1 <= number % 100 <= self.channels_per_slot:
            return False
        return number <= self.channels

    def channel(self, number: int, *, tcp: bool = False) -> Self:
        """The profile with the addresses of one channel, counted from 1.

        With `tcp` it keeps both ports' settings, since the link may end at either.
        """
        steps = number - 1
        if self.channels_per_slot:
            steps -= number // 100 * (100 - self.channels_per_slot)

        def moved(place: P, usual: int = self.step) -> P:
            distance = steps * (usual if place.step is None else place.step)
            update = {"address": place.address + distance}
            if isinstance(place, Setting) and place.tcp_address is not None:
                update["tcp_address"] = place.tcp_address + distance
            return place.model_copy(update=update)

        profile = self.model_copy(
            update={
                "temperature": moved(self.temperature),
                "setpoint": self.setpoint and moved(self.setpoint),
                "output": self.output and moved(self.output),
                "decimals": self.decimals and moved(self.decimals),
                "status": [moved(status) for status in self.status],
                "write": [moved(write) for write in self.write],
                # These belong to the whole controller, unless they have a step.
                **{key: moved(setting, 0) for key, setting in self._settings().items()},
            }
        )
        return profile if tcp else profile.on_port(1)

    def _settings(self) -> dict[str, Setting]:
        parts = {"units": self.units, "word_order": self.word_order}
        return {key: part for key, part in parts.items() if isinstance(part, Setting)}


def shipped_names() -> list[str]:
    folder = files("daq") / "profiles"
    return sorted(f.name[:-5] for f in folder.iterdir() if f.name.endswith(".toml"))


def shipped(name: str) -> Profile:
    text = (files("daq") / "profiles" / f"{name}.toml").read_text("utf-8")
    return Profile.model_validate(tomllib.loads(text))
