"""A PostgreSQL server of the tests' own, on loopback."""

import os
import select
import shutil
import socket
import subprocess
import tempfile
import threading
import time
from pathlib import Path


class Postgres:
    def __enter__(self):
        self._tools = max(Path("/usr/lib/postgresql").glob("*/bin"))
        self._user = "postgres" if os.getuid() == 0 else None  # It refuses to run as root.
        self._folder = tempfile.mkdtemp()
        if self._user:
            shutil.chown(self._folder, self._user)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.url = f"postgresql://ovens:hunter2@127.0.0.1:{self.port}/postgres"
        self._run(
            "initdb",
            "--no-sync",
            "--auth=trust",
            "--username=ovens",
            "--encoding=UTF8",
            "--no-locale",
        )
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self._folder)

    def start(self):
        options = f"-h 127.0.0.1 -p {self.port} -k {self._folder} -c fsync=off"
        self._run("pg_ctl", "start", "--wait", "--log", f"{self._folder}/log", "-o", options)

    def stop(self):
        self._run("pg_ctl", "stop", "--wait", "--mode=fast")

    def _run(self, tool, *arguments):
        command = [self._tools / tool, "-D", self._folder, *arguments]
        subprocess.run(command, check=True, user=self._user, cwd="/", stdout=subprocess.DEVNULL)


class Relay:
    """Passes connections on to a port. While `is_silent` it keeps them open, and passes nothing."""

    def __init__(self, port):
        self._target, self.is_silent, self._peers = port, False, {}
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self._is_open, self._turn = True, threading.Lock()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._is_open = False
        self._thread.join()
        self.hang_up()
        self._listener.close()

    def hang_up(self):
        with self._turn:
            while self._peers:
                self._peers.popitem()[0].close()

    def _run(self):
        while self._is_open:
            time.sleep(0.02 if self.is_silent else 0.0001)
            with self._turn:
                ends = [] if self.is_silent else [self._listener, *self._peers]
                for end in select.select(ends, [], [], 0.02)[0]:
                    self._pass_on(end)

    def _pass_on(self, end):
        if end is self._listener:
            near, far = end.accept()[0], socket.create_connection(("127.0.0.1", self._target))
            self._peers |= {near: far, far: near}
        elif other := self._peers.get(end):
            try:
                other.sendall(data := end.recv(65536))
            except OSError:
                data = b""
            if not data:
                self._peers.pop(self._peers.pop(end)).close()
                other.close()
