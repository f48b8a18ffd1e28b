"""Checks the database against its audit trail, and names what does not fit."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from sqlalchemy import select
from sqlalchemy.orm import Session, undefer

from ovenroom.errors import listing, quoted
from ovenroom.maintenance.seals import date_of, day_digests, days_with_readings
from ovenroom.store import chain
from ovenroom.store.database import Store, StoreError
from ovenroom.store.notes import note
from ovenroom.store.schema import AuditRow, Base, GroupRow, ImportRow, SensorRow
from ovenroom.store.sqlite_files import damage_in

_NOUNS = {"stays": "loading and withdrawal", "rests": "time out of service"}


@dataclass
class Findings:
    """`head` is the newest entry's digest."""

    entries: int = 0
    days: int = 0
    head: str = ""
    problems: list[str] = field(default_factory=list)


def verify(store: Store, progress: Callable[[float], None] | None = None) -> Findings:
    """With `progress`, the readings too, which takes far longer than the rest."""
    found = Findings()
    try:
        if store.location.file and (damage := damage_in(store.location.file, thorough=True)):
            found.problems.append(f"The database is damaged: {damage}")
            return found
        with store.read() as session:
            expected = _follow_chain(session, found, bool(progress))
            found.problems += _records(session, expected)
            sensors = {row.id: row for row in session.scalars(select(SensorRow))}
        if progress:
            _readings(store, expected, sensors, found, progress)
    except (StoreError, ValueError, TypeError, AttributeError) as error:
        if isinstance(error, StoreError) and not store.location.file:
            raise
        found.problems.append(f"The database holds something that cannot be read: {error}")
    return found


def _follow_chain(session: Session, found: Findings, with_readings: bool) -> dict[str, str]:
    """What the trail says that each record's digest should now be."""
    expected: dict[str, str | None] = {}
    entries = select(AuditRow).options(undefer(AuditRow.covers)).order_by(AuditRow.id)
    for entry in session.scalars(entries.execution_options(yield_per=20)):
        if chain.link(found.head, entry) != entry.digest:
            found.problems.append(
                f"Audit entry {entry.id} ({entry.action}, by {quoted(entry.who)}) was altered, or "
                "the one before it was removed."
            )
        found.entries, found.head = found.entries + 1, entry.digest
        expected |= {
            key: digest
            for key, digest in entry.covers.items()
            if with_readings or not key.startswith(("readings:", "open:"))
        }
    if note(session, "head", "") != found.head:
        found.problems.append("The newest audit entries were removed.")
    return {key: digest for key, digest in expected.items() if digest is not None}


def _records(session: Session, expected: dict[str, str]) -> Iterator[str]:
    counted = select(ImportRow.id).where(ImportRow.state != "pending")
    imported = select(SensorRow.id).where(SensorRow.import_id.in_(counted))
    must = {
        f"{t}:{n}"
        for t, ids in (("imports", counted), ("sensors", imported))
        for n in session.scalars(ids)
    }
    for table in (*chain.GUARDED, "imports", "sensors", "reasons", "excursions"):
        actual = chain.digests(session, table)
        keys = {key for key in expected if key.startswith(f"{table}:")}
        for key in sorted(keys | {key for key in actual if table in chain.GUARDED or key in must}):
            if actual.get(key) != expected.get(key):
                named = _named(session, table, int(key.partition(":")[2]))
                yield f"{named} {_fate(key, actual, expected)}."


def _named(session: Session, name: str, number: int) -> str:
    table = Base.metadata.tables[name]
    row = dict(
        session.connection().execute(select(table).where(table.c.id == number)).mappings().first()
        or {}
    )
    group = session.get(GroupRow, row["group_id"]) if "group_id" in row else None
    own = (
        f"group {group.label} of {group.programme.name}"
        if group
        else next((row[k] for k in ("label", "name", "chamber", "file") if k in row), "")
    )
    return f"The record of {_NOUNS.get(name, name[:-1])} {number}" + f" ({own})" * bool(own)


def _readings(
    store: Store,
    expected: dict[str, str],
    sensors: dict[int, SensorRow],
    found: Findings,
    progress: Callable[[float], None],
) -> None:
    def is_sealed(day: int, sensor: SensorRow | None) -> bool:
        if sensor and sensor.import_id is not None:
            return f"import:{sensor.import_id}" in expected
        return day < int(expected.get("sealed-until", 0)) and f"open:{day}" not in expected

    actual, days = dict[str, str](), list(days_with_readings(store))
    for done, day in enumerate(days):
        actual |= day_digests(store, day, None)
        progress(done / len(days))
    wrong: dict[tuple[str, str], list[int]] = {}
    checked = set()
    for key in actual.keys() | {key for key in expected if key.startswith("readings:")}:
        day, number = map(int, key.split(":")[1:])
        if is_sealed(day, sensor := sensors.get(number)):
            checked.add(day)
            if actual.get(key) != expected.get(key):
                name = sensor.name if sensor else f"sensor {number}"
                wrong.setdefault((name, _fate(key, actual, expected)), []).append(day)
    found.days = len(checked)
    found.problems += [
        f"The log of {name} for {listing(map(date_of, sorted(some)))} (UTC) {fate}."
        for (name, fate), some in sorted(wrong.items())
    ]


def _fate(key: str, actual: dict[str, str], expected: dict[str, str]) -> str:
    if key not in actual:
        return "was removed"
    return "was altered" if key in expected else "was added without a record"
