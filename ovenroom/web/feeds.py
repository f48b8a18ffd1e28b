"""For other programs: the calendar, read-only JSON, health and metrics."""

from collections.abc import Iterator
from functools import partial

from flask import Blueprint, Response, jsonify
from flask.typing import ResponseReturnValue
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest
from sqlalchemy import func, select

from ovenroom.alerts import history, shelf
from ovenroom.alerts.kinds import Family, Kind
from ovenroom.alerts.memory import MemoryFile
from ovenroom.chambers.excursions import every_excursion
from ovenroom.chambers.status import Status, statuses
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import ageing
from ovenroom.reports.group_json import due_json, group_json, programmes_json
from ovenroom.reports.room_json import alarm_json, excursion_json, status_json
from ovenroom.store import lock
from ovenroom.store.database import StoreError
from ovenroom.store.location import own_file
from ovenroom.store.schema import AlertRow, ProgrammeRow
from ovenroom.web.context import lab, reading, row_or_404

pages = Blueprint("feeds", __name__)


@pages.get("/calendar.ics")
def calendar() -> ResponseReturnValue:
    from ovenroom.reports.calendar import withdrawals_ics

    with reading() as ledgers:
        return Response(withdrawals_ics(ledgers), mimetype="text/calendar")


@pages.get("/api/status")
def status() -> ResponseReturnValue:
    with reading() as ledgers:
        return status_json(lab(), statuses(lab(), ledgers.session), lock.is_running(lab().room))


@pages.get("/api/alerts")
def alerts() -> ResponseReturnValue:
    with reading() as ledgers:
        return [
            alarm_json(lab(), alarm, shelf.number_of(ledgers.session, alarm))
            for alarm in history.active(ledgers.session)
        ]


@pages.get("/api/excursions")
def excursions() -> ResponseReturnValue:
    with reading() as ledgers:
        return [excursion_json(lab(), row) for row in every_excursion(ledgers)]


@pages.get("/api/due")
def due() -> ResponseReturnValue:
    with reading() as ledgers:
        return [due_json(ledgers, group) for group in ageing(ledgers)]


@pages.get("/api/programmes")
def programmes() -> ResponseReturnValue:
    with reading() as ledgers:
        return programmes_json(ledgers.session)


@pages.get("/api/programmes/<int:number>")
def programme(number: int) -> ResponseReturnValue:
    from ovenroom.programmes.advice import advise
    from ovenroom.programmes.estimates import estimate
    from ovenroom.reports.outcome import outcome_json

    with reading() as ledgers:
        row = row_or_404(ledgers.session, ProgrammeRow, number)
        found = estimate(ledgers, row)
        groups = [group_json(ledgers, group) for group in row.groups]
        outcome = outcome_json(found, advise(lab(), row, found))
        return {"name": row.name, "state": row.state, "groups": groups, **outcome}


@pages.get("/health")
def health() -> ResponseReturnValue:
    """Whether ovens are watched and alerts can leave. A silent oven is no fault of ovenroom's."""
    try:
        with reading() as ledgers:
            problems = list(_problems(ledgers))
    except StoreError:
        problems = ["the database cannot be used"]
    return jsonify(ok=not problems, problems=problems), 503 if problems else 200


def _problems(ledgers: Ledgers) -> Iterator[str]:
    room = lab().room
    if not lock.is_running(room):
        yield "the service is not running"
    if not room.wires:
        yield "no oven is polled"
    if not room.file.alerts.urls and not room.file.alerts.escalation_urls:
        yield "there is no alert channel"
    stale = [one for one in statuses(lab(), ledgers.session) if one.is_stale]
    if stale:
        yield f"chambers without a recent poll: {len(stale)}"
    # The engine's own file has the alarms that a locked or full database could not take.
    remembered = MemoryFile(own_file(room, "watch")).load().alarms.active()
    alarms = [(alarm.subject, alarm.kind) for alarm in remembered]
    alarms += [
        (row.subject, Kind.of(row.kind))
        for row in history.unclosed(ledgers.session)
        if not row.cleared
    ]
    for subject, kind in dict.fromkeys(alarms):
        if kind.family == Family.SYSTEM:
            yield f"{subject} {kind.words}"


class _Gauges:
    """The samples of one scrape."""

    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        self._by_name: dict[str, Gauge] = {}

    def put(self, name: str, text: str, value: float | None, **labels: str) -> None:
        """Adds a sample. None adds none, so that no graph shows a dead sensor's last value."""
        if value is None:
            return
        if name not in self._by_name:
            self._by_name[name] = Gauge(f"ovenroom_{name}", text, labels, registry=self.registry)
        gauge = self._by_name[name]
        if labels:
            gauge = gauge.labels(**labels)
        gauge.set(value)


@pages.get("/metrics")
def metrics() -> ResponseReturnValue:
    """The chambers and the room as Prometheus gauges."""
    gauges = _Gauges()
    with reading() as ledgers:
        for one in statuses(lab(), ledgers.session):
            _put_chamber(gauges, one, ledgers.now)
        _put_room(gauges, ledgers)
    return Response(generate_latest(gauges.registry), content_type=CONTENT_TYPE_LATEST)


def _put_chamber(gauges: _Gauges, one: Status, now: float) -> None:
    put = partial(gauges.put, chamber=one.chamber)
    age = None if one.read_at is None else now - one.read_at
    put("temperature_celsius", "Corrected temperature", one.celsius)
    put("target_celsius", "Target", one.band.celsius if one.band else None)
    put("reading_age_seconds", "Since the last poll", age)
    put("excursions_open", "Open excursions", len(one.excursions))
    put("sweeps_skipped", "Since the start, on its bus", one.latest.skipped if one.latest else None)


def _put_room(gauges: _Gauges, ledgers: Ledgers) -> None:
    due_times = [window.due for window in ageing(ledgers).values()]
    due_now = [at for at in due_times if at <= ledgers.now]
    unsent = ledgers.session.scalar(select(func.count()).where(~AlertRow.done))
    gauges.put("groups_due", "Groups at or past their due time", len(due_now))
    gauges.put("next_due_timestamp_seconds", "First due time", min(due_times, default=None))
    gauges.put("alerts_open", "Things that need attention", len(history.active(ledgers.session)))
    gauges.put("alerts_unsent", "Messages that a channel has yet to take", unsent)
    gauges.put("healthy", "1 if /health finds no problem", not any(_problems(ledgers)))
