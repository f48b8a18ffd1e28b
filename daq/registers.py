"""A number in a controller's registers."""

import struct
from math import isfinite
from typing import Literal, Self

from pydantic import Field, model_validator

from daq.model import Model
from daq.protocols.modbus import BIT_TABLES, Table, Words

Order = Literal["big", "little"]
_FORMATS = {"int16": ">h", "uint16": ">H", "int32": ">i", "uint32": ">I", "float32": ">f"}


class Place(Model):
    """Where a number is and how it is packed. `step` is added for each further channel."""

    address: int = Field(ge=0, le=65535)
    table: Table = "holding"
    type: Literal["int16", "uint16", "int32", "uint32", "float32"] = "int16"
    word_order: Order = "big"
    byte_order: Order = "big"
    step: int | None = Field(default=None, ge=0, le=65535)

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.address + self.count > 65536:
            raise ValueError(f"a {self.type} at address {self.address} runs past the last one")
        if self.table in BIT_TABLES and self.count > 1:
            raise ValueError(f"a {self.table} is one bit and cannot hold a {self.type}")
        return self

    @property
    def count(self) -> int:
        return 2 if self.type.endswith("32") else 1

    def unpack(self, words: Words, word_order: Order | None = None) -> float:
        ordered = words[::-1] if (word_order or self.word_order) == "little" else words
        data = b"".join(word.to_bytes(2, self.byte_order) for word in ordered)
        number: float = struct.unpack(_FORMATS[self.type], data)[0]
        return number

    def pack(self, number: float, word_order: Order | None = None) -> Words:
        """Raises ValueError for a number that the type cannot hold."""
        try:
            data = struct.pack(
                _FORMATS[self.type], number if self.type == "float32" else round(number)
            )
        except (struct.error, OverflowError):
            raise ValueError(f"{number:g} does not fit a {self.type}") from None
        words = tuple(
            int.from_bytes(data[i : i + 2], self.byte_order) for i in range(0, len(data), 2)
        )
        return words[::-1] if (word_order or self.word_order) == "little" else words


class Register(Place):
    """A measured or set quantity: the number times `scale`."""

    scale: float = 1.0
    faults: list[float] = Field(default_factory=list)
    fault_above: float | None = Field(default=None, gt=0)

    @model_validator(mode="after")
    def _is_a_quantity(self) -> Self:
        if self.scale == 0:
            raise ValueError("scale cannot be 0")
        if self.table in BIT_TABLES:
            raise ValueError('table must be "holding" or "input"')
        return self

    def is_fault_code(self, number: float) -> bool:
        """A code matches however the manual writes it: 0x8003, 32771 or -32765.

        For a float, that is its value or its bits: 999.9 or 0x4479F99A.
        """
        if self.fault_above is not None and abs(number) >= self.fault_above:
            return True
        if self.type == "float32":
            if not isfinite(number):
                return False
            bits = int.from_bytes(struct.pack(">f", number))
            return any(abs(number - c) <= abs(c) * 1e-7 or bits == c for c in self.faults)
        # A code with decimals can only mean the value after scaling.
        codes = (code if code % 1 == 0 else round(code / self.scale) for code in self.faults)
        return any((number - code) % 65536**self.count == 0 for code in codes)
