"""The service's CPU and memory while it polls twice a second, beside a bare loop's."""

import multiprocessing
import random
import selectors
import socket
import sqlite3
import struct
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from pymodbus.client import ModbusTcpClient

from benchmarks.common import OVENROOM, QUIET, cpu_seconds, resident_mb

SECONDS, CHAMBERS = 20, 8


def ovens(listeners, requests):
    waiting = selectors.DefaultSelector()
    for listener in listeners:
        waiting.register(listener, selectors.EVENT_READ, True)
    while True:
        for key, _ in waiting.select():
            if key.data:
                waiting.register(key.fileobj.accept()[0], selectors.EVENT_READ)
            elif answer(key.fileobj):
                requests.value += 1
            else:
                waiting.unregister(key.fileobj)
                key.fileobj.close()


def answer(connection):
    """False if the client has gone."""
    with suppress(ConnectionError):
        if len(request := connection.recv(99)) == 12:
            words = [1800 + random.randint(-3, 3) for _ in range(request[11])]
            body = request[6:8] + struct.pack(f">B{len(words)}H", 2 * len(words), *words)
            connection.send(request[:4] + struct.pack(">H", len(body)) + body)
            return True
    return False


def bare(folder, ports, units):
    clients = [ModbusTcpClient("127.0.0.1", port=port) for port in ports]
    database = sqlite3.connect(folder / "bare.db")
    database.executescript(
        "PRAGMA journal_mode = WAL; CREATE TABLE readings (at, chamber, celsius)"
    )
    while True:
        rows = [
            (time.time(), (n * units + unit) * CHAMBERS + chamber, word / 10)
            for n, client in enumerate(clients)
            for unit in range(1, units + 1)
            for chamber, word in enumerate(
                client.read_holding_registers(0, count=CHAMBERS, device_id=unit).registers
            )
        ]
        with database:
            database.executemany("INSERT INTO readings VALUES (?, ?, ?)", rows)
        time.sleep(0.5 - time.time() % 0.5)


def settings(ports, units):
    chambers = ", ".join(
        f"{{ name = '{n}', temperature = {{ address = {n}, scale = 0.1 }} }}"
        for n in range(CHAMBERS)
    )
    text = f"[site]\npoll_seconds = 0.5\n{QUIET}"
    text += f"[alerts]\nurls = ['json://127.0.0.1:{ports[0]}']\n"  # Loaded, and never used.
    for port in ports:
        text += (
            f"[[buses]]\nname = '{port}'\nprotocol = 'modbus-tcp'\nhost = '127.0.0.1'\nport = "
            f"{port}\n"
        )
        for unit in range(1, units + 1):
            text += (
                f"[[ovens]]\nname = '{port}-{unit}'\nbus = '{port}'\nunit = {unit}\ncelsius = 180\n"
                f"chambers = [{chambers}]\n"
            )
    return text


def measure(process, requests):
    """Per cent of one core, MB, and requests a second."""
    time.sleep(8)
    cpu, asked = cpu_seconds(process.pid), requests.value
    time.sleep(SECONDS)
    found = (
        100 * (cpu_seconds(process.pid) - cpu) / SECONDS,
        resident_mb(process.pid),
        (requests.value - asked) / SECONDS,
    )
    process.terminate()
    return found


def main():
    print("ovens  buses | CPU %: bare, ovenroom, ratio |  MB | requests an oven a sweep")
    for buses, units in ((1, 30), (30, 1), (30, 10)):
        listeners = [socket.create_server(("127.0.0.1", 0)) for _ in range(buses)]
        ports, requests = [one.getsockname()[1] for one in listeners], multiprocessing.RawValue("q")
        (
            server := multiprocessing.Process(target=ovens, args=(listeners, requests), daemon=True)
        ).start()
        with tempfile.TemporaryDirectory() as name:
            (peer := multiprocessing.Process(target=bare, args=(Path(name), ports, units))).start()
            least = measure(peer, requests)[0]
            Path(name, "ovenroom.toml").write_text(settings(ports, units))
            with subprocess.Popen(
                [*OVENROOM, "run"], cwd=name, stderr=subprocess.DEVNULL
            ) as service:
                cpu, megabytes, rate = measure(service, requests)
        server.terminate()
        print(
            f"{buses * units:5} {buses:6} | {least:11.1f} {cpu:9.1f} {cpu / least:6.1f} | "
            f"{megabytes:3.0f} | {rate / 2 / buses / units:.2f}"
        )


if __name__ == "__main__":
    main()
