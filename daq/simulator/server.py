"""Serves simulated ovens on a loopback port or a pseudo-terminal."""

import os
import select
import socket
import threading
import tty
from collections.abc import Callable
from contextlib import suppress
from typing import Self

Answer = Callable[[bytes], tuple[int, bytes]]

_IDLE_SECONDS = 0.1  # A frame that stays unfinished for this long is dropped.


class Server:
    """A context manager. `port` or `device` says where it listens."""

    def __init__(self, answer: Answer, *, serial: bool, port: int = 0) -> None:
        self._answer = answer
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._serve, name="simulator", daemon=True)
        self._buffers: dict[int, bytes] = {}
        self._listener: socket.socket | None = None
        self._terminal: int | None = None
        self.port, self.device = 0, ""
        if serial:
            # The far end stays open here too, or reading would fail whenever no client has it.
            near, self._terminal = os.openpty()
            tty.setraw(self._terminal)
            os.set_blocking(near, False)
            self._buffers[near], self.device = b"", os.ttyname(self._terminal)
        else:
            self._listener = socket.create_server(("127.0.0.1", port))
            self.port = self._listener.getsockname()[1]

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._thread.join()
        for fd in [*self._buffers, self._terminal]:
            if fd is not None:
                os.close(fd)
        if self._listener:
            self._listener.close()

    def _serve(self) -> None:
        listening = [self._listener.fileno()] if self._listener else []
        while not self._stop.is_set():
            ready = select.select([*listening, *self._buffers], [], [], _IDLE_SECONDS)[0]
            if not ready:
                self._buffers = dict.fromkeys(self._buffers, b"")
            for fd in ready:
                if self._listener and fd in listening:
                    connection = self._listener.accept()[0]
                    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    connection.setblocking(False)
                    self._buffers[connection.detach()] = b""
                else:
                    self._receive(fd)

    def _receive(self, fd: int) -> None:
        data = b""
        with suppress(OSError):
            data = os.read(fd, 4096)
        if not data and self._listener:
            del self._buffers[fd]
            os.close(fd)
            return
        buffer = (self._buffers[fd] + data)[-4096:]
        while buffer:
            used, reply = self._answer(buffer)
            if reply:
                with suppress(OSError):
                    os.write(fd, reply)
            if not used:
                break
            buffer = buffer[used:]
        self._buffers[fd] = buffer
