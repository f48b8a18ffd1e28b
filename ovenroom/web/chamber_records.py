"""The lists on a chamber's page: its gaps, imports, calibrations and qualifications."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import func, select

from ovenroom.chambers import calibrations, qualifications, rulings
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.fitness import every_qualification
from ovenroom.reports.blocks import Table
from ovenroom.reports.equipment import qualification_table
from ovenroom.reports.group_tables import gap_table
from ovenroom.reports.oven_tables import calibration_table
from ovenroom.store.schema import ImportRow, SensorRow


class Records(NamedTuple):
    """One list, the newest first, and the slugs of the forms that change it."""

    title: str
    table: Table
    if_none: str
    forms: Sequence[str]
    doubts: Sequence[str] = ()


def records_of(ledgers: Ledgers, name: str) -> list[Records]:
    return [one(ledgers, name) for one in (_gaps, _imports, _calibrations, _qualifications)]


def without_chamber(table: Table) -> Table:
    """On a chamber's own page, that column says nothing."""
    kept = [n for n, title in enumerate(table.titles) if title != "Chamber"]
    return Table([table.titles[n] for n in kept], [[row[n] for n in kept] for row in table.rows])


def _gaps(ledgers: Ledgers, name: str) -> Records:
    gaps = rulings.long_gaps(ledgers, name)[::-1]
    table = without_chamber(gap_table(ledgers, gaps))
    if_none = "No group in it has been without readings for over an hour."
    return Records("Gaps in the log", table, if_none, ["rule-gap"] if gaps else [])


def _imports(ledgers: Ledgers, name: str) -> Records:
    query = (
        select(ImportRow, func.min(SensorRow.first), func.max(SensorRow.last))
        .join(SensorRow)
        .where(SensorRow.chamber == name, ImportRow.state != "pending")
        .group_by(ImportRow.id)
        .order_by(ImportRow.id.desc())
    )
    found = ledgers.session.execute(query).all()
    spoken = ledgers.lab.spoken
    rows = []
    for row, first, last in found:
        state = "void" if row.state == "void" else "in use"
        rows.append((str(row.id), row.file, spoken(first), spoken(last), spoken(row.at), state))
    table = Table((">No.", "File", "Readings from", "To", "Imported", "State"), rows)
    forms = ["import-log"]
    if any(row.state == "done" for row, _, _ in found):
        forms.append("void-import")
    return Records("Loggers' files", table, "None has been imported.", forms)


def _calibrations(ledgers: Ledgers, name: str) -> Records:
    rows = [row for row in calibrations.every_calibration(ledgers.session) if row.chamber == name]
    doubts = calibrations.doubts(ledgers.lab, ledgers.session, rows)
    return Records(
        "Calibrations",
        calibration_table(ledgers.lab, rows[::-1]),
        "None is on record.",
        ["calibration", "void-calibration"] if rows else ["calibration"],
        [text for texts in doubts.values() for text in texts],
    )


def _qualifications(ledgers: Ledgers, name: str) -> Records:
    rows = [row for row in every_qualification(ledgers.session) if row.chamber == name]
    doubts = qualifications.doubts(ledgers.lab, ledgers.session, rows)
    return Records(
        "Qualifications",
        without_chamber(qualification_table(ledgers.lab, rows[::-1])),
        "None is on record.",
        ["qualification", "void-qualification"] if rows else ["qualification"],
        [text for texts in doubts.values() for text in texts],
    )
