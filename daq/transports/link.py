"""Bytes in and out of a serial port or a socket. Every failure becomes a Fault."""

import errno
import os
import select
import socket
import termios
from contextlib import suppress

import serial
from serial.rs485 import RS485Settings

from daq.bus import Bus
from daq.reading import Cause, Fault

_PARITY = {"none": serial.PARITY_NONE, "even": serial.PARITY_EVEN, "odd": serial.PARITY_ODD}


class Link:
    """Opens when needed, and closes at the first error so that the next use opens it afresh."""

    def __init__(self, bus: Bus) -> None:
        self._bus = bus
        self._ready = select.poll()
        self._fd = -1
        self._end: serial.Serial | socket.socket | None = None

    @property
    def is_open(self) -> bool:
        return self._end is not None

    def send(self, data: bytes) -> None:
        fd = self._fileno()
        try:
            if os.write(fd, data) != len(data):  # Only a dead link's buffer is ever full.
                raise self._lost()
        except OSError:
            raise self._lost() from None

    def receive(self, seconds: float) -> bytes:
        """What has arrived, waiting up to `seconds` for the first byte."""
        fd = self._fileno()
        try:
            if not self._ready.poll(1000 * seconds if seconds > 0 else 0):
                return b""
            data = os.read(fd, 4096)
        except BlockingIOError:
            return b""
        except OSError:
            raise self._lost() from None
        if not data:
            raise self._lost()
        return data

    def close(self) -> None:
        end, self._end = self._end, None
        if end is not None:
            with suppress(OSError, termios.error):
                end.close()

    def _fileno(self) -> int:
        if self._end is None:
            self._end = _open_port(self._bus) if self._bus.device else _connect(self._bus)
            self._fd = self._end.fileno()
            self._ready = select.poll()
            self._ready.register(self._fd, select.POLLIN)
        return self._fd

    def _lost(self) -> Fault:
        self.close()
        return Fault(Cause.LINK_LOST, f"the link to {self._bus.where} was lost")


def _open_port(bus: Bus) -> serial.Serial:
    baud, data_bits, parity, stop_bits = bus.line_settings
    if os.path.realpath(bus.where).startswith("/dev/pts/"):
        data_bits, parity = 8, "none"  # A pseudo-terminal refuses anything else.
    try:
        port = serial.Serial(bus.where, baud, data_bits, _PARITY[parity], stop_bits, exclusive=True)
    except (OSError, ValueError, termios.error) as error:
        raise _port_fault(bus.where, getattr(error, "errno", None)) from None
    if bus.rs485:
        _switch_to_rs485(port, bus)
    if parity != "none":
        # pyserial leaves parity unchecked. With INPCK a damaged byte arrives as NUL.
        with suppress(termios.error):
            modes = termios.tcgetattr(port.fileno())
            modes[0] = modes[0] & ~termios.IGNPAR | termios.INPCK
            termios.tcsetattr(port.fileno(), termios.TCSANOW, modes)
    return port


def _switch_to_rs485(port: serial.Serial, bus: Bus) -> None:
    """The kernel then turns the transceiver round with RTS for as long as it sends."""
    is_high = bus.rs485_rts == "high"
    try:
        port.rs485_mode = RS485Settings(rts_level_for_tx=is_high, rts_level_for_rx=not is_high)
    except (OSError, ValueError, termios.error):
        port.close()
        reason = f"the driver of {bus.where} has no RS-485 direction control (rs485 = true)"
        raise Fault(Cause.NO_PORT, reason) from None


def _port_fault(device: str, code: int | None) -> Fault:
    if code in (errno.EACCES, errno.EPERM):
        return Fault(Cause.NO_PERMISSION, f"no permission to open {device}")
    if code in (errno.EBUSY, errno.EAGAIN):
        return Fault(Cause.PORT_IN_USE, f"{device} is in use by another program")
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return Fault(Cause.NO_PORT, f"no such port: {device}")
    return Fault(Cause.NO_PORT, f"{device} is not a serial port, or refuses these line settings")


def _connect(bus: Bus) -> socket.socket:
    try:
        connection = socket.create_connection(bus.address, bus.timeout_seconds)
    except (OSError, UnicodeError) as error:
        why = getattr(error, "strerror", None) or str(error)
        raise Fault(Cause.UNREACHABLE, f"cannot connect to {bus.where} ({why})") from None
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    connection.setblocking(False)
    return connection
