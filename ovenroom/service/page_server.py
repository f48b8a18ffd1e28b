"""Holds the page's port, and starts the process that serves it when somebody asks."""

import logging
import pickle
import select
import socket
import subprocess
import sys
import threading
from contextlib import suppress

from ovenroom.settings.room import Room

log = logging.getLogger(__name__)

_RETRY_SECONDS = 5


def listen(address: tuple[str, int]) -> socket.socket:
    family = socket.AF_INET6 if ":" in address[0] else socket.AF_INET
    return socket.create_server(address, family=family)


class PageServer:
    def __init__(self) -> None:
        self._stop = threading.Event()
        self._thread: threading.Thread | None = None

    def serve(self, room: Room) -> None:
        """Begins to listen for this room, and ends what was served before."""
        self.close()
        self._stop = threading.Event()
        self._thread = threading.Thread(
            target=_serve, args=(room, self._stop), name="page", daemon=True
        )
        self._thread.start()

    def close(self) -> None:
        self._stop.set()
        if self._thread:
            self._thread.join()


def _serve(room: Room, stop: threading.Event) -> None:
    web = room.file.web
    has_failed = False
    while not stop.is_set():
        try:
            with listen(web.address) as listener:
                log.info("the page is at http://%s:%d", *listener.getsockname()[:2])
                while not stop.is_set():
                    if select.select([listener], [], [], 0.5)[0]:
                        _run_child(room, listener, stop)
        except OSError as error:
            if not has_failed:
                log.error(
                    "cannot serve the page on %s (%s); polling goes on", web.listen, error.strerror
                )
            has_failed = True
            stop.wait(_RETRY_SECONDS)


def _run_child(room: Room, listener: socket.socket, stop: threading.Event) -> None:
    command = [sys.executable, "-P", "-m", "ovenroom.web.child", str(listener.fileno())]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()], start_new_session=True
    ) as child:
        if child.stdin:
            with suppress(OSError):
                child.stdin.write(pickle.dumps(room))
                child.stdin.flush()
        while child.poll() is None and not stop.wait(0.5):
            pass
        if child.poll():
            log.error("the page's process ended with code %d", child.returncode)
            stop.wait(2)
        child.kill()
