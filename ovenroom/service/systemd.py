"""Signals from systemd or a terminal, and signs of life for systemd's watchdog."""

import os
import signal
import socket
import threading
from contextlib import suppress


def stop_on_signals() -> threading.Event:
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        # Setting it from the handler itself could deadlock with the interrupted wait.
        signal.signal(number, lambda *_: threading.Thread(target=stop.set).start())
    return stop


def notify_systemd(state: str) -> None:
    if address := os.environ.get("NOTIFY_SOCKET"):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as line:
            line.setblocking(False)
            line.sendto(state.encode(), f"\0{address[1:]}" if address[0] == "@" else address)
