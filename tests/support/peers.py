"""Ovens served by modbus-tk, which shares no code with ovenroom or pymodbus."""

import os
import select
import socket
import struct
import threading
import tty
from contextlib import contextmanager

import serial
from modbus_tk import defines, modbus_rtu, modbus_tcp

from tests.support.command import eventually

TABLES = {
    "holding": defines.HOLDING_REGISTERS,
    "input": defines.ANALOG_INPUTS,
    "discrete": defines.DISCRETE_INPUTS,
}


def float_words(number, order="big"):
    words = list(struct.unpack(">HH", struct.pack(">f", number)))
    return words if order == "big" else words[::-1]


class Peer:
    """Only the addresses that were set exist. `bus` is the settings that reach it."""

    def __init__(self, server, bus):
        self._server, self.bus = server, bus
        self._units, self._known = {}, set()
        self.requests = []
        handle = server._databank.handle_request

        def counted(query, request):
            self.requests.append(bytes(request))
            return handle(query, request)

        server._databank.handle_request = counted

    def set(self, unit, address, words, table="holding"):
        if unit not in self._units:
            self._units[unit] = self._server.add_slave(unit)
        name = f"{table}-{address}"
        if (unit, name) not in self._known:
            self._known.add((unit, name))
            self._units[unit].add_block(name, TABLES[table], address, len(words))
        self._units[unit].set_values(name, address, [word & 0xFFFF for word in words])

    def get(self, unit, address, count=1):
        return list(self._units[unit].get_values(f"holding-{address}", address, count))

    def toml(self, name):
        keys = "\n".join(f"{key} = {value!r}" for key, value in self.bus.items())
        return f"\n[[buses]]\nname = {name!r}\n{keys}\n"


@contextmanager
def tcp_peer():
    server = modbus_tcp.TcpServer(0, "127.0.0.1", 0.05, error_on_missing_slave=False)
    server.start()
    try:
        eventually(lambda: server._sockets)
        port = server._sock.getsockname()[1]
        yield Peer(server, {"protocol": "modbus-tcp", "host": "127.0.0.1", "port": port})
    finally:
        sockets = list(server._sockets)
        server.stop()
        for one in sockets:
            one.close()


@contextmanager
def rtu_peer():
    with null_modem() as (ours, theirs), serial.Serial(theirs, 115200) as port:
        server = modbus_rtu.RtuServer(port, error_on_missing_slave=False)
        server.start()
        try:
            yield Peer(server, {"protocol": "modbus-rtu", "device": ours, "baud": 115200})
        finally:
            server.stop()


@contextmanager
def null_modem():
    """Two pseudo-terminals, joined."""
    (a, a_end), (b, b_end) = os.openpty(), os.openpty()
    tty.setraw(a_end)
    tty.setraw(b_end)
    stop = threading.Event()

    def carry():
        while not stop.is_set():
            for fd in select.select([a, b], [], [], 0.02)[0]:
                os.write(b if fd == a else a, os.read(fd, 1024))

    thread = threading.Thread(target=carry)
    thread.start()
    try:
        yield os.ttyname(a_end), os.ttyname(b_end)
    finally:
        stop.set()
        thread.join()
        for fd in (a, a_end, b, b_end):
            os.close(fd)


@contextmanager
def closed_port():
    """A loopback port that is ours, and on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]
