"""What a model of Modbus controller offers. Profiles are data files."""

import re
import tomllib
from collections.abc import Iterator
from importlib.resources import files
from typing import Annotated, Literal, Self, TypeVar

from pydantic import Field, model_validator

from daq.model import Model
from daq.registers import Order, Place, Register

Units = Literal["C", "F", "K"]
Code = Annotated[int, Field(strict=False)]  # TOML keys are text
P = TypeVar("P", bound=Place)


class Status(Place):
    """A word that shows a broken sensor: by any of `bits`, or by a value that is not `good`."""

    type: Literal["uint16", "uint32"] = "uint16"
    bits: dict[Annotated[Code, Field(ge=0, le=31)], str] = Field(default_factory=dict)
    good: list[int] = Field(default_factory=list)
    codes: dict[Code, str] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if not self.bits and not self.good:
            raise ValueError("a status needs bits or good")
        if any(bit >= 16 * self.count for bit in self.bits):
            raise ValueError(f"a {self.type} has no bit {max(self.bits)}")
        return self

    def problem(self, value: int) -> str | None:
        if self.good and value not in self.good:
            return self.codes.get(value, "an unlisted status")
        return next((text for bit, text in self.bits.items() if value >> bit & 1), None)


class UnitsSetting(Place):
    """`tcp_address` is for controllers that keep a separate setting for their Ethernet port."""

    codes: dict[Code, Units] = Field(min_length=1)
    tcp_address: int | None = Field(default=None, ge=0, le=65535)


class OrderSetting(Place):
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
    channels: int = Field(default=1, ge=1, le=256)
    step: int = Field(default=0, ge=0, le=65535)
    max_read: int = Field(default=32, ge=2, le=125)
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
        last = self.channel(self.channels)
        if any(place.address + place.count > 65536 for place in [*last.places(), *last.write]):
            raise ValueError(f"channel {self.channels} lies past the last address")
        return self

    @property
    def shows_sensor_fault(self) -> bool:
        return bool(self.status or self.temperature.faults or self.temperature.fault_above)

    @property
    def meaning(self) -> str:
        """The same for all profiles that make the same of the same words, wherever those lie."""
        return re.sub(r'"address":\d+', "", self.model_dump_json())

    def places(self) -> Iterator[Place]:
        """All that a poll reads."""
        parts = (self.temperature, self.setpoint, self.output, self.decimals, *self.status)
        yield from (p for p in (*parts, self.units, self.word_order) if isinstance(p, Place))

    def channel(self, number: int, *, tcp: bool = False) -> Self:
        """The profile with the addresses of one channel, counted from 1."""

        def moved(place: P, usual: int = self.step) -> P:
            step = usual if place.step is None else place.step
            return place.model_copy(update={"address": place.address + step * (number - 1)})

        units, order = self.units, self.word_order
        if isinstance(units, UnitsSetting) and tcp and units.tcp_address is not None:
            units = units.model_copy(update={"address": units.tcp_address})
        return self.model_copy(
            update={
                "temperature": moved(self.temperature),
                "setpoint": self.setpoint and moved(self.setpoint),
                "output": self.output and moved(self.output),
                "decimals": self.decimals and moved(self.decimals),
                "status": [moved(status) for status in self.status],
                "write": [moved(write) for write in self.write],
                # These two are settings of the whole controller, unless they have a step.
                "units": moved(units, 0) if isinstance(units, Place) else units,
                "word_order": moved(order, 0) if isinstance(order, Place) else order,
            }
        )


def shipped_names() -> list[str]:
    folder = files("daq") / "profiles"
    return sorted(f.name[:-5] for f in folder.iterdir() if f.name.endswith(".toml"))


def shipped(name: str) -> Profile:
    text = (files("daq") / "profiles" / f"{name}.toml").read_text("utf-8")
    return Profile.model_validate(tomllib.loads(text))
