"""Signals in, and signs of life out: for systemd's watchdog and for a monitor elsewhere."""

import os
import signal
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from math import inf

from ovenroom.errors import InputError

_BEAT_SECONDS = 60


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


class Heartbeat:
    def __init__(self, url: str, is_well: Callable[[], bool]) -> None:
        self._url, self._is_well, self._tried_at = url, is_well, -inf
        self._failure: str | None = None

    def beat(self) -> None:
        """Between beats, it goes on failing if the last one did."""
        if time.monotonic() - self._tried_at >= _BEAT_SECONDS and self._is_well():
            self._tried_at, self._failure = time.monotonic(), self._fetch()
        if self._failure:
            raise InputError(self._failure)

    def _fetch(self) -> str | None:
        import requests  # Slow to load.

        try:
            with requests.get(self._url, timeout=10, stream=True) as reply:
                reply.raise_for_status()
        except requests.RequestException as error:
            return type(error).__name__  # Its text holds the URL, which is a secret.
        return None
