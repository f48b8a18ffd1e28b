"""Approved reports. The database holds each as it was issued; the reports folder has copies."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.errors import InputError
from ovenroom.files.disk import write_whole
from ovenroom.lab import Lab
from ovenroom.reports.blocks import Table
from ovenroom.settings.room import Room
from ovenroom.store.schema import ProgrammeRow, ReportRow

Form = Literal["pdf", "html"]
FORMS: tuple[Form, ...] = ("pdf", "html")


def issued_reports(session: Session, programme: ProgrammeRow) -> Sequence[ReportRow]:
    """The oldest first."""
    query = select(ReportRow).filter_by(programme_id=programme.id).order_by(ReportRow.revision)
    return session.scalars(query).all()


def designation(number: str, revision: int) -> str:
    """What one revision is known by."""
    return f"{number}, revision {revision}"


def name_of(report: ReportRow) -> str:
    return designation(report.number, report.revision)


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def content_of(report: ReportRow, form: Form) -> bytes:
    """The bytes that were issued. Any others are refused."""
    data = report.pdf if form == "pdf" else report.html
    if not isinstance(data, bytes) or sha256(data) != report.digests[form]:
        raise InputError(f"the stored report {name_of(report)} was altered; restore a backup")
    return data


def folder_of(room: Room) -> Path:
    return room.folder / room.site.reports


def copy_path(room: Room, report: ReportRow, form: Form = "pdf") -> Path:
    return (folder_of(room) / Path(report.file).name).with_suffix(f".{form}").absolute()


def free_pdf(folder: Path, stem: str) -> Path:
    """A name that no earlier report has in either format, so that none is replaced."""
    path = folder / f"{stem}.pdf"
    number = 1
    while path.exists() or path.with_suffix(".html").exists():
        number += 1
        path = folder / f"{stem}-{number}.pdf"
    return path


def write_copies(room: Room, report: ReportRow) -> list[str]:
    """Writes those of a report's copies that the folder lacks. Returns warnings."""
    try:
        folder_of(room).mkdir(parents=True, exist_ok=True)
        for form in FORMS:
            path = copy_path(room, report, form)
            if not path.exists():
                write_whole(path, content_of(report, form))
    except (InputError, OSError) as error:
        return [f"The reports folder got no copy of {name_of(report)}: {error}"]
    return []


def put_copies_back(lab: Lab) -> list[str]:
    """Writes every copy that the folder lacks, as after a restore. Returns warnings."""
    warnings = []
    with lab.store.read() as session:
        for report in session.scalars(select(ReportRow)).all():
            warnings += write_copies(lab.room, report)
            session.expire(report)  # So that memory holds one report at a time.
    return warnings


def protect_copies(room: Room, session: Session, path: Path, content: bytes) -> None:
    """Refuses to write anything else in the place of an issued report's copy."""
    for report in session.scalars(select(ReportRow)):
        for form in FORMS:
            is_copy = copy_path(room, report, form).resolve() == path.resolve()
            if is_copy and sha256(content) != report.digests[form]:
                raise InputError(f"{path}: that is {name_of(report)}; choose another name")


def altered_copies(room: Room, session: Session) -> list[str]:
    """A sentence for each copy that is not what was issued. A copy may be moved away."""
    problems = []
    for report in session.scalars(select(ReportRow).order_by(ReportRow.id)):
        for form in FORMS:
            path = copy_path(room, report, form)
            if not path.is_file():
                continue
            with path.open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
            if digest != report.digests.get(form):
                problems.append(f"{path} was altered: it is not {name_of(report)} as issued.")
    return problems


def reports_json(lab: Lab, reports: Sequence[ReportRow]) -> list[dict[str, Any]]:
    return [
        {
            "number": report.number,
            "revision": report.revision,
            "file": str(copy_path(lab.room, report)),
            "approved_by": report.approved_by,
            "approved_at": lab.iso(report.approved_at),
            "replaces": name_of(before) if before else None,
            "why": report.why,
            "reservations": report.reservations,
            "sha256": report.digests["pdf"],
        }
        for before, report in zip([None, *reports], reports, strict=False)
    ]


def reports_table(lab: Lab, reports: Sequence[ReportRow]) -> Table:
    rows = [
        (one.number, str(one.revision), lab.spoken(one.approved_at), one.approved_by, one.file)
        for one in reports
    ]
    return Table(("Number", ">Revision", "Approved", "By", "File"), rows)
