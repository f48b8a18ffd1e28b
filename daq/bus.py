"""Where a bus is and how to talk on it."""

from dataclasses import dataclass
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from daq.model import Model

Protocol = Literal[
    "modbus-rtu",
    "modbus-ascii",
    "modbus-tcp",
    "modbus-rtu-over-tcp",
    "ei-bisynch",
    "memmert-serial",
    "adam-ascii",
    "memmert-atmoweb",
    "weiss-simserv",
    "scpi-34970a",
]
Parity = Literal["none", "even", "odd"]


@dataclass(frozen=True)
class Traits:
    """What a protocol allows, and its usual line settings."""

    units: tuple[int, int]
    serial: bool = True
    network: bool = True
    port: int | None = None
    baud: int = 9600
    data_bits: int = 8
    parity: Parity = "none"
    pause_ms: float | None = None
    channels: int | None = None  # On Modbus the profile says.
    timeout_seconds: float | None = None
    has_setpoint: bool = True
    shows_faults: bool = True  # At best: a reading says if this device does not.
    knows_units: bool = False
    needs_thermocouple: bool = False


TRAITS: dict[Protocol, Traits] = {
    "modbus-rtu": Traits((1, 254), network=False),
    "modbus-ascii": Traits((1, 254), data_bits=7, parity="even"),
    "modbus-tcp": Traits((0, 255), serial=False, port=502),
    "modbus-rtu-over-tcp": Traits((1, 254), serial=False),
    "ei-bisynch": Traits(
        (1, 99), data_bits=7, parity="even", pause_ms=20, channels=9, knows_units=True
    ),
    "memmert-serial": Traits((0, 15), baud=2400, channels=2),
    "adam-ascii": Traits((0, 255), channels=8, has_setpoint=False, knows_units=True),
    "memmert-atmoweb": Traits((1, 1), serial=False, port=80, channels=4, shows_faults=False),
    "weiss-simserv": Traits(
        (1, 32), serial=False, port=2049, channels=1, shows_faults=False, knows_units=True
    ),
    "scpi-34970a": Traits(
        (1, 3),
        serial=False,
        port=5025,
        channels=340,
        timeout_seconds=5.0,  # The reply comes only when all the channels have been scanned.
        has_setpoint=False,
        knows_units=True,
        needs_thermocouple=True,
    ),
}
_LINE_KEYS = ("baud", "data_bits", "parity", "stop_bits")


class Bus(Model):
    protocol: Protocol
    device: str | None = Field(default=None, min_length=1, pattern=r"^[^\x00]*$")
    baud: int | None = Field(default=None, ge=300, le=921_600)
    data_bits: Literal[7, 8] | None = None
    parity: Parity | None = None
    stop_bits: Literal[1, 2] = 1
    host: str | None = Field(default=None, min_length=1, max_length=253)
    port: int | None = Field(default=None, ge=1, le=65535)
    timeout_seconds: float = Field(default=1.0, ge=0.01, le=30)
    pause_ms: float | None = Field(default=None, ge=0, le=5000)
    echo: bool = False
    rs485: bool = False
    rs485_rts: Literal["high", "low"] = "high"

    @model_validator(mode="before")
    @classmethod
    def _usual_timeout(cls, keys: Any) -> Any:
        for protocol, traits in TRAITS.items():
            if (
                traits.timeout_seconds
                and isinstance(keys, dict)
                and keys.get("protocol") == protocol
            ):
                return {"timeout_seconds": traits.timeout_seconds, **keys}
        return keys

    @model_validator(mode="after")
    def _rs485_has_a_port(self) -> Self:
        if self.rs485 and not self.device:
            raise ValueError("rs485 goes with device; a gateway turns its own line round")
        if "rs485_rts" in self.model_fields_set and not self.rs485:
            raise ValueError("rs485_rts needs rs485 = true")
        return self

    @model_validator(mode="after")
    def _one_way_in(self) -> Self:
        traits = self.traits
        if self.device and self.host:
            raise ValueError("give device or host, not both")
        if not (self.device and traits.serial) and not (self.host and traits.network):
            raise ValueError(f"{self.protocol} needs {self._ways_in()}")
        if self.device and self.port:
            raise ValueError("port goes with host, not with device")
        if self.host and not (self.port or traits.port):
            raise ValueError(f"port is missing; {self.protocol} has no usual one")
        if self.host and any(c in self.host for c in "/ \t\0") | (self.host.count(":") == 1):
            raise ValueError("host is a name or an address alone; the port has its own key")
        keys = [key for key in _LINE_KEYS if key in self.model_fields_set]
        if self.host and keys and not traits.serial:
            raise ValueError(f"{keys[0]} goes with device; set it in the gateway itself")
        if self.protocol == "modbus-rtu" and self.data_bits == 7:
            raise ValueError("modbus-rtu needs data_bits = 8")
        return self

    def _ways_in(self) -> str:
        if not self.traits.serial:
            return "host"
        if self.traits.network:
            return "device (a serial port) or host"
        if self.host:
            return "device (a serial port); through a serial server, use modbus-rtu-over-tcp"
        return "device (a serial port)"

    @property
    def traits(self) -> Traits:
        return TRAITS[self.protocol]

    @property
    def is_modbus(self) -> bool:
        return self.protocol.startswith("modbus")

    @property
    def line_settings(self) -> tuple[int, int, Parity, int]:
        """Baud, data bits, parity and stop bits."""
        usual = self.traits
        return (
            self.baud or usual.baud,
            self.data_bits or usual.data_bits,
            self.parity or usual.parity,
            self.stop_bits,
        )

    @property
    def address(self) -> tuple[str, int]:
        return self.host or "", self.port or self.traits.port or 0

    @property
    def where(self) -> str:
        return self.device or "{}:{}".format(*self.address)

    @property
    def byte_seconds(self) -> float:
        baud, data_bits, parity, stop_bits = self.line_settings
        return (1 + data_bits + (parity != "none") + stop_bits) / baud if self.device else 0.0

    @property
    def pause_seconds(self) -> float:
        """The bus's pause, else the protocol's, else the 3.5 characters that end an RTU frame."""
        if (pause := self.traits.pause_ms if self.pause_ms is None else self.pause_ms) is not None:
            return pause / 1000
        return max(3.5 * self.byte_seconds, 0.00175) if self.device else 0.0
