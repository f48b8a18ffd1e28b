"""For other programs: the calendar, read-only JSON, health and metrics."""

from collections.abc import Iterator

from flask import Blueprint, Response, jsonify
from flask.typing import ResponseReturnValue
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest
from sqlalchemy import func, select

from ovenroom.alerts import alarms
from ovenroom.chambers.status import statuses
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import ageing
from ovenroom.reports.group_json import due_json, group_json, programmes_json
from ovenroom.reports.room_json import alarm_json, excursion_json, status_json
from ovenroom.store import lock
from ovenroom.store.schema import AlertRow, ExcursionRow, ProgrammeRow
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
        return [alarm_json(lab(), alarm) for alarm in alarms.active(ledgers.session)]


@pages.get("/api/excursions")
def excursions() -> ResponseReturnValue:
    with reading() as ledgers:
        rows = ledgers.session.scalars(select(ExcursionRow).order_by(ExcursionRow.start))
        return [excursion_json(lab(), row) for row in rows]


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
        found, groups = estimate(ledgers, row), [group_json(ledgers, group) for group in row.groups]
        return {"name": row.name, "state": row.state, "groups": groups} | outcome_json(
            found, advise(lab(), row, found)
        )


@pages.get("/health")
def health() -> ResponseReturnValue:
    """About ovenroom itself: a silent oven is no fault of its own."""
    with reading() as ledgers:
        problems = list(_problems(ledgers))
    return jsonify(ok=not problems, problems=problems), 503 if problems else 200


def _problems(ledgers: Ledgers) -> Iterator[str]:
    if not lock.is_running(lab().room):
        yield "the service is not running"
    if stale := sum(s.is_stale for s in statuses(lab(), ledgers.session)):
        yield f"chambers without a recent poll: {stale}"
    yield from (
        alarms.headline(a)
        for a in alarms.active(ledgers.session)
        if alarms.family(a) == alarms.SYSTEM
    )


@pages.get("/metrics")
def metrics() -> ResponseReturnValue:
    """What is not known has no sample, so that no graph shows a dead sensor's last value."""
    registry, gauges = CollectorRegistry(), dict[str, Gauge]()

    def put(name: str, text: str, value: float | None, **labels: str) -> None:
        if value is not None:
            gauge = gauges[name] = gauges.get(name) or Gauge(
                f"ovenroom_{name}", text, labels, registry=registry
            )
            (gauge.labels(**labels) if labels else gauge).set(value)

    with reading() as ledgers:
        session, now = ledgers.session, ledgers.now
        for s in statuses(lab(), session):
            own = {"chamber": s.chamber}
            put("temperature_celsius", "Corrected temperature", s.celsius, **own)
            put("target_celsius", "Target", s.band.celsius if s.band else None, **own)
            put("reading_age_seconds", "Since the last poll", s.read_at and now - s.read_at, **own)
            put("excursions_open", "Open excursions", len(s.excursions), **own)
            put(
                "sweeps_skipped",
                "Since the start, on its bus",
                s.latest.skipped if s.latest else None,
                **own,
            )
        windows, unsent = ageing(ledgers).values(), select(func.count()).where(~AlertRow.done)
        put("groups_due", "Groups at or past their due time", sum(w.due <= now for w in windows))
        put(
            "next_due_timestamp_seconds",
            "First due time",
            min((w.due for w in windows), default=None),
        )
        put("alerts_open", "Things that need attention", len(alarms.active(session)))
        put("alerts_unsent", "Messages that a channel has yet to take", session.scalar(unsent))
        put("healthy", "1 if /health finds no problem", not any(_problems(ledgers)))
    return Response(generate_latest(registry), content_type=CONTENT_TYPE_LATEST)
