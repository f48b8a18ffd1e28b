"""What commands ask of the buses. While the service runs it has the buses, and does the work.

A command then stores its request in the database, and waits there for the answer.
"""

import json
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

from sqlalchemy import delete, select, update

from daq.clock import Clock, SystemClock
from daq.commissioning import try_unit
from daq.diagnosis import examine
from daq.poller import Poller
from ovenroom.chambers.setpoints import write_setpoint
from ovenroom.commissioning import probe
from ovenroom.errors import InputError
from ovenroom.lab import Lab, open_lab
from ovenroom.settings.room import Room
from ovenroom.store import lock
from ovenroom.store.location import has_database
from ovenroom.store.schema import BusRequestRow

_TAKEN_WITHIN_SECONDS, _DONE_WITHIN_SECONDS = 60, 900


@dataclass(frozen=True)
class Probe:
    """Read every chamber once."""

    kind: ClassVar[str] = "probe"


@dataclass(frozen=True)
class Scan:
    """See whether a unit number answers on a bus."""

    kind: ClassVar[str] = "scan"
    bus: str
    unit: int


@dataclass(frozen=True)
class SetSetpoint:
    kind: ClassVar[str] = "setpoint"
    chamber: str
    celsius: float
    who: str


Request = Probe | Scan | SetSetpoint
_TYPES: dict[str, type[Request]] = {one.kind: one for one in (Probe, Scan, SetSetpoint)}


def pollers_of(room: Room, clock: Clock) -> dict[str, Poller]:
    """By bus. None opens its link until it is used."""
    wires = {wire.name: wire for wire in room.buses.values()}
    return {
        name: Poller(wire.bus, wire.sensors, room.site.poll_seconds, clock)
        for name, wire in wires.items()
    }


@contextmanager
def asking(room: Room) -> Iterator[Callable[[Request], Any]]:
    """For a command: a function that has a request carried out, and returns the answer as JSON."""
    with ExitStack() as stack:
        lab = stack.enter_context(open_lab(room)) if has_database(room) else None
        if lab and lock.is_running(room):
            yield lambda request: _ask_service(lab, request)
            return
        pollers = pollers_of(room, SystemClock())
        for poller in pollers.values():
            stack.enter_context(closing(poller))
        yield lambda request: _carry_out(request, room, pollers, lab)


def serve_waiting(lab: Lab, pollers: Mapping[str, Poller]) -> None:
    """The service's job. A request that its command has given up on is never carried out."""
    with lab.store.read() as session:
        waiting = session.scalars(select(BusRequestRow).filter_by(taken=False)).all()
    for row in waiting:
        if not _take(lab, row.id):
            continue
        answer = json.dumps(_answer(lab, pollers, row))
        with lab.store.write() as session:
            session.execute(update(BusRequestRow).filter_by(id=row.id).values(answer=answer))


def _take(lab: Lab, number: int) -> bool:
    abandoned = BusRequestRow.at < time.time() - _DONE_WITHIN_SECONDS
    with lab.store.write() as session:
        session.execute(delete(BusRequestRow).where(abandoned))
        row = session.get(BusRequestRow, number)
        if row:
            row.taken = True
    return row is not None


def _answer(lab: Lab, pollers: Mapping[str, Poller], row: BusRequestRow) -> dict[str, Any]:
    if abs(time.time() - row.at) >= _TAKEN_WITHIN_SECONDS:
        return {"error": "the request was too old when the service came to it"}
    fields = dict(row.request)
    request = _TYPES[fields.pop("kind")](**fields)
    try:
        return {"result": _carry_out(request, lab.room, pollers, lab)}
    except InputError as error:
        return {"error": f"the running service says: {error}"}


def _carry_out(request: Request, room: Room, pollers: Mapping[str, Poller], lab: Lab | None) -> Any:
    match request:
        case Probe():
            with ThreadPoolExecutor(max(1, len(pollers))) as pool:
                buses = list(pool.map(examine, pollers.values()))
            return probe.chambers_json(room, [found for bus in buses for found in bus], lab)
        case Scan(bus, unit):
            wire = room.wire(bus)
            outcome = try_unit(pollers[wire.name], wire.sensors, unit)
            return None if outcome is None else probe.outcome_json(outcome, wire.bus)
        case SetSetpoint(chamber, celsius, who):
            name = room.chamber(chamber).name
            if name not in room.wire_of:
                raise InputError(f"the controller of {name} is on no bus")
            if lab is None:
                raise InputError("a setpoint goes on record, and this room has no database")
            return write_setpoint(lab, pollers[room.wire_of[name].name], name, celsius, who)


def _ask_service(lab: Lab, request: Request) -> Any:
    asked = BusRequestRow(at=time.time(), request={"kind": request.kind, **asdict(request)})
    with lab.store.write() as session:
        session.add(asked)
    try:
        answer = _await_answer(lab, asked.id)
    finally:
        with lab.store.write() as session:
            session.execute(delete(BusRequestRow).filter_by(id=asked.id))
    if "error" in answer:
        raise InputError(answer["error"])
    return answer["result"]


def _await_answer(lab: Lab, number: int) -> Any:
    began = time.monotonic()
    while True:
        with lab.store.read() as session:
            row = session.get(BusRequestRow, number)
        if row and row.answer:
            return json.loads(row.answer)
        patience = _DONE_WITHIN_SECONDS if row and row.taken else _TAKEN_WITHIN_SECONDS
        if time.monotonic() - began > patience or not lock.is_running(lab.room):
            raise InputError("the running service did not answer; see its log, and try again")
        time.sleep(0.05)
