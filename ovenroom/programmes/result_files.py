"""The files of results that a programme was given, and taking one back.

A file is known by its entry in the audit trail, which covers the results that it added.
"""

from collections import defaultdict
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session, undefer

from ovenroom.errors import InputError, counted, listing, quoted
from ovenroom.lab import Lab
from ovenroom.programmes import life_cycle
from ovenroom.programmes.groups import find_programme
from ovenroom.store.schema import AuditRow, GroupRow, ProgrammeRow, ResultRow


@dataclass(frozen=True)
class ResultFile:
    """`number` counts the programme's files from 1. `results` are by group."""

    number: int
    at: float
    who: str
    name: str
    results: dict[str, list[ResultRow]]

    @property
    def rows(self) -> list[ResultRow]:
        return [row for rows in self.results.values() for row in rows]

    @property
    def is_void(self) -> bool:
        return all(row.taken_back is not None for row in self.rows)


def result_files(session: Session, programme: ProgrammeRow) -> list[ResultFile]:
    """The oldest first."""
    query = select(ResultRow, GroupRow.label).join(GroupRow).filter_by(programme_id=programme.id)
    stored = {f"results:{row.id}": (label, row) for row, label in session.execute(query)}
    entries = select(AuditRow).filter_by(programme_id=programme.id, action="results")
    entries = entries.options(undefer(AuditRow.covers)).order_by(AuditRow.id)
    files = []
    for number, entry in enumerate(session.scalars(entries), 1):
        results = defaultdict(list)
        for label, row in sorted(
            (stored[key] for key in entry.covers if key in stored), key=lambda pair: pair[1].id
        ):
            results[label].append(row)
        name = entry.text.partition('"')[2].rpartition('": ')[0]
        files.append(ResultFile(number, entry.at, entry.who, name, dict(results)))
    return files


def count_files(session: Session, programme: ProgrammeRow) -> int:
    entries = select(AuditRow.id).filter_by(programme_id=programme.id, action="results")
    return len(session.scalars(entries).all())


def take_back(lab: Lab, name: str, which: str, why: str, who: str) -> ResultFile:
    """Takes out every value that a file added. `which` is the file's number or its name."""
    with lab.store.write() as session:
        programme = find_programme(session, name)
        file = _find(result_files(session, programme), which)
        for row in file.rows:
            row.taken_back = lab.clock.now()
        session.flush()
        for group in programme.groups:
            session.expire(group, ["results"])
        life_cycle.settle_all(programme)
        values = "; ".join(
            f"{label} ({', '.join(map(_figures, rows))})" for label, rows in file.results.items()
        )
        count = counted(len(file.rows), "value")
        text = f"Took back the {count} of {quoted(file.name)}: {values}. Why: {why}"
        lab.audit(session, who, "correct", text, programme)
    return file


def _figures(row: ResultRow) -> str:
    entered = f"{row.entered:.10g}"
    return (
        entered if row.value in (None, row.entered) else f"{entered} corrected to {row.value:.10g}"
    )


def _find(files: list[ResultFile], which: str) -> ResultFile:
    found = [file for file in files if which == str(file.number)]
    found = found or [file for file in files if file.name == which.rpartition("/")[2]]
    live = [file for file in found if not file.is_void]
    if not found:
        known = listing((f"{file.number} ({file.name})" for file in files), 20) or "none"
        raise InputError(f"there is no file of results {quoted(which)}; the programme has {known}")
    if not live:
        raise InputError(f"{quoted(found[-1].name)} has already been taken back")
    if len(live) > 1:
        numbers = listing(file.number for file in live)
        raise InputError(f"the files {numbers} are all called {quoted(which)}; give its number")
    return live[0]
