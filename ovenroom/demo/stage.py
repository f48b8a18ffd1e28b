"""Sets the demo up: its folder, simulated ovens, a webhook for alerts, and the running service."""

import json
import queue
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, HTTPServer
from importlib.resources import files
from pathlib import Path
from string import Template

from sqlalchemy import func, select

from daq.clock import SteppedClock
from daq.simulator.chamber import AMBIENT, Chamber
from daq.simulator.ovens import ovens_on
from daq.simulator.server import Answer, Server
from ovenroom.errors import InputError
from ovenroom.files.disk import write_whole
from ovenroom.lab import Lab, open_lab
from ovenroom.service.main import serve
from ovenroom.service.page_server import listen
from ovenroom.settings.room import load_room
from ovenroom.store import lock
from ovenroom.store.schema import LatestRow
from scheduler.units import DAY, HOUR

_MARK = "# Written by `ovenroom demo`"
_OWN = (
    "ovenroom.db*",
    "ovenroom.watch",
    "ovenroom.record",
    "ovenroom.accepted",
    "demo-report*",
    "programme.toml",
    "line-1",
    "results-*.csv",
)
_TICK, _USUAL_PORT = 0.1, 8216


@dataclass(frozen=True)
class Stage:
    lab: Lab
    clock: SteppedClock
    chambers: dict[str, Chamber]
    alerts: "queue.Queue[tuple[str, str]]"

    def await_log(self) -> None:
        """The clock outruns the recorder, and the story must not act on an old log."""
        fresh = select(func.count()).where(LatestRow.at > self.clock.now() - HOUR)
        for _ in range(3000):
            with self.lab.store.read() as session:
                if session.scalar(fresh) == len(self.chambers):
                    return
            time.sleep(0.02)


@contextmanager
def staged(folder: Path, hours: float, with_page: bool) -> Iterator[Stage]:
    """The clock starts so far back that the story ends before the real present."""
    _clear(folder)
    clock = SteppedClock((time.time() // HOUR - hours) * HOUR, threads=1)
    alerts: queue.Queue[tuple[str, str]] = queue.Queue()
    answers: dict[str, Answer] = {}
    with ExitStack() as stack:
        line = stack.enter_context(Server(lambda data: answers["line-1"](data), serial=True))
        gateway = stack.enter_context(Server(lambda data: answers["gateway"](data), serial=False))
        hook = stack.enter_context(_webhook(alerts))
        listener = _listener() if with_page else None
        page = listener.getsockname()[1] if listener else _USUAL_PORT
        # Through a link that goes afterwards, since the terminal's number will be reused.
        (folder / "line-1").symlink_to(line.device)
        stack.callback((folder / "line-1").unlink)
        received = datetime.fromtimestamp(clock.now() - 7 * DAY, UTC).date()
        for name in ("ovenroom.toml", "programme.toml"):
            text = Template((files("ovenroom.demo") / name).read_text("utf-8"))
            ports = {"gateway": gateway.port, "hook": hook, "page": page}
            write_whole(folder / name, text.substitute(ports, received=received))
        lab = stack.enter_context(open_lab(load_room(folder / "ovenroom.toml"), clock))
        chambers = {name: Chamber(AMBIENT, clock, n) for n, name in enumerate(lab.room.chambers)}
        for wire in lab.room.wires:
            pairs = [(sensor, chambers[sensor.name]) for sensor in wire.sensors]
            answers[wire.name] = ovens_on(wire.bus, pairs)
        stop = threading.Event()
        service = threading.Thread(
            target=serve, args=(lab, stop, _TICK), kwargs={"page": False}, name="service"
        )
        service.start()
        stack.callback(service.join)
        stack.callback(stop.set)
        if listener:
            from ovenroom.web.app import create_app, create_http_server

            # In this process, since the page must share the fast clock.
            server = create_http_server(create_app(lab), listener)
            threading.Thread(target=server.run, daemon=True).start()
        yield Stage(lab, clock, chambers, alerts)


def _listener() -> socket.socket:
    try:
        return listen(("127.0.0.1", _USUAL_PORT))
    except OSError:
        return listen(("127.0.0.1", 0))


def _clear(folder: Path) -> None:
    """Only an earlier demo is ever replaced."""
    folder.mkdir(parents=True, exist_ok=True)
    settings = folder / "ovenroom.toml"
    found = [path for path in folder.iterdir() if any(map(path.match, _OWN))]
    if settings.exists() and settings.read_bytes().startswith(_MARK.encode()):
        if lock.is_running(load_room(settings)):
            raise InputError(f"a demo is already running in {folder}")
        for path in found:
            path.unlink()
    elif found or settings.exists():
        name = settings.name if settings.exists() else found[0].name
        raise InputError(f"{folder} holds {name}, which is not the demo's; choose another --out")


@contextmanager
def _webhook(alerts: "queue.Queue[tuple[str, str]]") -> Iterator[int]:
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            alert = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            self.send_response(200)
            self.end_headers()
            alerts.put((alert["title"], alert["message"]))

        def log_message(self, *_: object) -> None:
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(_TICK,), daemon=True).start()
        try:
            yield server.server_port
        finally:
            server.shutdown()
