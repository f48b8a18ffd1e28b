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
        app, asked_at = create_app(lab), [time.monotonic()]
        app.teardown_request(lambda _: asked_at.__setitem__(0, time.monotonic()))
        server = create_http_server(app, socket.socket(fileno=int(sys.argv[1])))
        threading.Thread(target=server.run, daemon=True).start()
        while not select.select([sys.stdin], [], [], 5)[0]:
            if time.monotonic() - asked_at[0] > _IDLE_SECONDS and not server.active_channels:
                break
    os._exit(0)


if __name__ == "__main__":
    main()
