"""Checks the database against its audit trail, and names what does not fit."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from sqlalchemy import select
from sqlalchemy.orm import Session, undefer

from ovenroom.errors import quoted
from ovenroom.maintenance.losses import Loss, losses
from ovenroom.maintenance.sealed_readings import check_readings
from ovenroom.store import chain, equipment, limits
from ovenroom.store.database import Store, StoreError
from ovenroom.store.notes import note
from ovenroom.store.schema import AuditRow, Base, GroupRow, ImportRow, SensorRow
from ovenroom.store.sqlite_files import damage_in

_NOUNS = {
    "stays": "loading and withdrawal",
    "rests": "time out of service",
    "mishaps": "lost or broken specimen",
}


@dataclass
class Findings:
    """What was checked, and what is wrong."""

    entries: int = 0  # of the audit trail
    days: int = 0  # of sealed readings
    head: str = ""  # the newest entry's digest
    problems: list[str] = field(default_factory=list)
    losses: list[Loss] = field(default_factory=list)  # which the trail itself records


def verify(store: Store, progress: Callable[[float], None] | None = None) -> Findings:
    """Checks the file, the audit trail and the records.

    With `progress` it checks the readings too. That is slow for those that are not packed.
    """
    found = Findings()
    try:
        if store.location.file and (damage := damage_in(store.location.file, thorough=True)):
            found.problems.append(f"The database is damaged: {damage}")
            return found
        with store.read() as session:
            expected = _follow_chain(session, found, bool(progress))
            found.problems += _records(session, expected)
            if limits.digest(session) != expected.get(limits.KEY):
                found.problems.append("The record of past settings was altered.")
            if equipment.digest(session) != expected.get(equipment.KEY):
                found.problems.append("The record of the ovens' identities was altered.")
            found.losses = losses(session)
            sensors = {row.id: row for row in session.scalars(select(SensorRow))}
        if progress:
            found.days, problems = check_readings(store, expected, sensors, progress)
            found.problems += problems
    except (StoreError, ValueError, TypeError, AttributeError) as error:
        if isinstance(error, StoreError) and not store.location.file:
            raise
        found.problems.append(f"The database holds something that cannot be read: {error}")
    return found


def _follow_chain(session: Session, found: Findings, with_readings: bool) -> dict[str, str]:
    """Checks each entry's link, and returns what the trail says each record's digest must be."""
    expected: dict[str, str | None] = {}
    entries = select(AuditRow).options(undefer(AuditRow.covers)).order_by(AuditRow.id)
    for entry in session.scalars(entries.execution_options(yield_per=20)):
        if chain.link(found.head, entry) != entry.digest:
            found.problems.append(
                f"Audit entry {entry.id} ({entry.action}, by {quoted(entry.who)}) was altered, or "
                "the one before it was removed."
            )
        found.entries += 1
        found.head = entry.digest
        expected |= {
            key: digest
            for key, digest in entry.covers.items()
            if with_readings or not key.startswith(("readings:", "packed:", "open:"))
        }
    if note(session, "head", "") != found.head:
        found.problems.append("The newest audit entries were removed.")
    return {key: digest for key, digest in expected.items() if digest is not None}


def _records(session: Session, expected: dict[str, str]) -> Iterator[str]:
    """A sentence for each record that does not fit the trail."""
    of_imports = _finished_imports(session)
    for table in (*chain.GUARDED, "imports", "sensors", "reasons", "excursions"):
        actual = chain.digests(session, table)
        # In the other tables, the service adds rows that the trail covers only later.
        must_be_covered = actual.keys() if table in chain.GUARDED else actual.keys() & of_imports
        covered = {key for key in expected if key.startswith(f"{table}:")}
        for key in sorted(covered.union(must_be_covered)):
            if actual.get(key) != expected.get(key):
                named = _named(session, table, int(key.partition(":")[2]))
                yield f"{named} {chain.fate(key, actual, expected)}."


def _finished_imports(session: Session) -> set[str]:
    """The keys of the imports that are finished, and of their sensors."""
    imports = select(ImportRow.id).where(ImportRow.state != "pending")
    sensors = select(SensorRow.id).where(SensorRow.import_id.in_(imports))
    keys = {f"imports:{number}" for number in session.scalars(imports)}
    return keys | {f"sensors:{number}" for number in session.scalars(sensors)}


def _named(session: Session, name: str, number: int) -> str:
    """Names a record so that a person can find it."""
    table = Base.metadata.tables[name]
    query = select(table).where(table.c.id == number)
    row = dict(session.connection().execute(query).mappings().first() or {})
    group = session.get(GroupRow, row["group_id"]) if "group_id" in row else None
    if group:
        own_name = f"group {group.label} of {group.programme.name}"
    else:
        own_name = next((row[k] for k in ("label", "name", "chamber", "file") if k in row), "")
    record = f"The record of {_NOUNS.get(name, name.removesuffix('s'))} {number}"
    return f"{record} ({own_name})" if own_name else record
