"""Commands that need a bus. While the service runs it has the buses, and does the work for them."""

import json
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from typing import Any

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
from ovenroom.store.schema import ErrandRow

_TAKEN_WITHIN_SECONDS, _DONE_WITHIN_SECONDS = 60, 900

Request = dict[str, Any]


def pollers_of(room: Room, clock: Clock) -> dict[str, Poller]:
    """By bus. None opens its link until it is used."""
    wires = {wire.name: wire for wire in room.buses.values()}
    return {
        name: Poller(w.bus, w.sensors, room.site.poll_seconds, clock) for name, w in wires.items()
    }


class Runner:
    """Does errands on the buses that it is given. Only `probe` and `scan` work without a lab."""

    def __init__(self, room: Room, pollers: Mapping[str, Poller], lab: Lab | None) -> None:
        self._room, self._pollers, self._lab = room, pollers, lab

    def run(self, request: Request) -> Any:
        room, kind = self._room, request["kind"]
        if kind == "scan":
            wire = room.wire(request["bus"])
            found = try_unit(self._pollers[wire.name], wire.sensors, request["unit"])
            return None if found is None else probe.outcome_json(found, wire.bus)
        if kind == "setpoint" and self._lab:
            name = room.chamber(request["chamber"]).name
            if name not in room.wire_of:
                raise InputError(f"the controller of {name} is on no bus")
            poller = self._pollers[room.wire_of[name].name]
            return write_setpoint(self._lab, poller, name, request["celsius"], request["who"])
        with ThreadPoolExecutor(max(1, len(self._pollers))) as pool:
            buses = list(pool.map(examine, self._pollers.values()))
        return probe.chambers_json(room, [one for bus in buses for one in bus], self._lab)

    def serve(self) -> None:
        """The service's job. A request that its command has given up on is never carried out."""
        if (lab := self._lab) is None:
            return
        with lab.store.read() as session:
            waiting = session.scalars(select(ErrandRow).filter_by(taken=False)).all()
        for errand in waiting:
            with lab.store.write() as session:
                session.execute(
                    delete(ErrandRow).where(ErrandRow.at < time.time() - _DONE_WITHIN_SECONDS)
                )
                if not (row := session.get(ErrandRow, errand.id)):
                    continue
                row.taken = True
            answer: Request = {"error": "the request was too old when the service came to it"}
            try:
                if abs(time.time() - errand.at) < _TAKEN_WITHIN_SECONDS:
                    answer = {"result": self.run(errand.request)}
            except InputError as error:
                answer = {"error": f"the running service says: {error}"}
            with lab.store.write() as session:
                session.execute(
                    update(ErrandRow).filter_by(id=errand.id).values(answer=json.dumps(answer))
                )


@contextmanager
def errands(room: Room) -> Iterator[Callable[[Request], Any]]:
    with ExitStack() as stack:
        lab = stack.enter_context(open_lab(room)) if has_database(room) else None
        if lab and lock.is_running(room):
            yield lambda request: _through_service(lab, request)
            return
        pollers = pollers_of(room, SystemClock())
        for poller in pollers.values():
            stack.enter_context(closing(poller))
        yield Runner(room, pollers, lab).run


def _through_service(lab: Lab, request: Request) -> Any:
    with lab.store.write() as session:
        session.add(errand := ErrandRow(at=time.time(), request=request))
    began = time.monotonic()
    try:
        while True:
            with lab.store.read() as session:
                row = session.get(ErrandRow, errand.id)
            if row and row.answer:
                answer = json.loads(row.answer)
                if "error" in answer:
                    raise InputError(answer["error"])
                return answer["result"]
            patience = _DONE_WITHIN_SECONDS if row and row.taken else _TAKEN_WITHIN_SECONDS
            if time.monotonic() - began > patience or not lock.is_running(lab.room):
                raise InputError("the running service did not answer; see its log, and try again")
            time.sleep(0.05)
    finally:
        with lab.store.write() as session:
            session.execute(delete(ErrandRow).filter_by(id=errand.id))
