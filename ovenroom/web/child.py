"""The process that serves the page, so that no page can hold up polling.

It ends when the service does, and when nobody has asked for a while, which frees its memory.
"""

import logging
import os
import pickle
import select
import socket
import sys
import threading
import time

from ovenroom.lab import open_lab
from ovenroom.web.app import create_app, create_http_server

_IDLE_SECONDS = 900


def main() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s page: %(message)s")
    os.nice(10)
    room = pickle.load(sys.stdin.buffer)  # From the parent, and nobody else.
    with open_lab(room, patient=True) as lab:
        app = create_app(lab)
        asked_at = time.monotonic()

        @app.teardown_request
        def note_request(_: BaseException | None) -> None:
            nonlocal asked_at
            asked_at = time.monotonic()

        server = create_http_server(app, socket.socket(fileno=int(sys.argv[1])))
        threading.Thread(target=server.run, daemon=True).start()
        while not _service_has_ended(wait_seconds=5):
            if time.monotonic() - asked_at > _IDLE_SECONDS and not server.active_channels:
                break
    os._exit(0)


def _service_has_ended(wait_seconds: float) -> bool:
    """Standard input is a pipe from the service, and becomes readable when that closes."""
    readable, _, _ = select.select([sys.stdin], [], [], wait_seconds)
    return bool(readable)


if __name__ == "__main__":
    main()
