"""Approving a programme's draft, which issues it, and handing out the report that stands."""

from pathlib import Path
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from ovenroom.errors import InputError, quoted
from ovenroom.files.disk import file_stem
from ovenroom.lab import SERVICE, Lab
from ovenroom.programmes.groups import find_programme
from ovenroom.reports import formats, issued
from ovenroom.reports.issued import Form
from ovenroom.reports.programme.document import report_document
from ovenroom.reports.programme.draft import Approval, Draft, draft_of
from ovenroom.store.schema import AuditRow, ProgrammeRow, ReportRow
from ovenroom.store.schema.reports import APPROVAL

_NOBODY = ("root", "admin", "administrator", SERVICE)
_CHANGED = "the record has changed since that draft was written. Read the new draft first"
_LONGEST_LINE = 300


class Approved(NamedTuple):
    report: ReportRow
    warnings: list[str]
    is_by_a_person: bool


class Paper(NamedTuple):
    """A report's content. `title` says which draft or revision it is."""

    content: bytes
    title: str
    is_approved: bool


def approve(
    lab: Lab,
    name: str,
    who: str,
    why: str | None = None,
    *,
    seen: str | None = None,
    is_named: bool = True,
) -> Approved:
    """Issues the next revision of a programme's report.

    `seen` is the code of the draft that the person read. Unless `is_named`, `who` is only the
    login that the command ran under. The report is drawn outside the writing transaction, so that
    the recorder is not kept waiting.
    """
    is_person = is_named and may_be_a_person(who)
    with lab.store.read() as session:
        draft = draft_of(lab, session, name)
        _require_approvable(draft, why, seen)
        _require_own_number(session, draft.row, draft.number)
        approval = Approval(who, is_person, draft.ledgers.now, why)
        document = report_document(draft, approval)
        report = _row(draft, approval, formats.pdf(document), formats.html(document).encode())
        newest = _newest_entry(session, draft.row)
    with lab.store.write() as session:
        programme = find_programme(session, name)
        if _newest_entry(session, programme) != newest:
            raise InputError(_CHANGED)
        _require_own_number(session, programme, report.number)
        session.add(report)
        lab.audit(session, who, APPROVAL, _in_words(report, approval), programme)
    warnings = issued.write_copies(lab.room, report)
    if Path(report.file).stem != _stem(name, report.number, report.revision):
        warnings.append(
            f"The reports folder already had a file for {issued.name_of(report)}, which was left "
            "as it is. If that one went out before a backup was restored, withdraw it."
        )
    return Approved(report, warnings, is_person)


def may_be_a_person(name: str) -> bool:
    return name.casefold() not in _NOBODY


def current_report(lab: Lab, name: str, form: Form) -> Paper:
    """The issued bytes while nothing has changed since the approval, and otherwise a draft."""
    with lab.store.read() as session:
        draft = draft_of(lab, session, name)
        if standing := draft.standing:
            return Paper(issued.content_of(standing, form), issued.name_of(standing), True)
        document = report_document(draft)
        title = f"{draft.designation} (draft {draft.code})"
    content = formats.pdf(document) if form == "pdf" else formats.html(document).encode()
    return Paper(content, title, False)


def _require_approvable(draft: Draft, why: str | None, seen: str | None) -> None:
    if standing := draft.standing:
        raise InputError(
            f"{issued.name_of(standing)} was approved by {standing.approved_by}, and nothing has "
            "changed since. No other report was issued"
        )
    if seen is not None and seen.strip().casefold() != draft.code:
        raise InputError(_CHANGED)
    if draft.reservations and not why:
        lines = [line for one in draft.reservations for line in one.lines()]
        listed = "".join(f"\n- {_shortened(line)}" for line in lines)
        raise InputError(
            f"the report of {quoted(draft.row.name)} has reservations. Put them right, or give "
            f"the reason for approving it all the same (--why):{listed}"
        )


def _shortened(line: str) -> str:
    """It keeps the end, since a flag's cause follows its long list of groups."""
    half = _LONGEST_LINE // 2
    return line if len(line) <= _LONGEST_LINE else f"{line[:half]} … {line[-half:]}"


def _require_own_number(session: Session, programme: ProgrammeRow, number: str) -> None:
    others = select(ProgrammeRow.name).join(ReportRow).where(ProgrammeRow.id != programme.id)
    if other := session.scalar(others.where(ReportRow.number == number).limit(1)):
        raise InputError(
            f"the report of {quoted(other)} already has the number {quoted(number)}; give this "
            "one another, with number under [report] in its programme file"
        )


def _newest_entry(session: Session, programme: ProgrammeRow) -> int | None:
    return session.scalar(select(func.max(AuditRow.id)).filter_by(programme_id=programme.id))


def _stem(name: str, number: str, revision: int) -> str:
    return f"{file_stem(name)}-report-{file_stem(number)}-rev{revision}"


def _row(draft: Draft, approval: Approval, pdf: bytes, html: bytes) -> ReportRow:
    stem = _stem(draft.row.name, draft.number, draft.revision)
    return ReportRow(
        programme_id=draft.row.id,
        number=draft.number,
        revision=draft.revision,
        file=issued.free_pdf(issued.folder_of(draft.lab.room), stem).name,
        approved_by=approval.who,
        approved_at=approval.at,
        why=approval.why,
        last_entry=draft.entries[-1].id,
        results=draft.results,
        reservations=draft.reservation_lines,
        digests={"pdf": issued.sha256(pdf), "html": issued.sha256(html)},
        pdf=pdf,
        html=html,
    )


def _in_words(report: ReportRow, approval: Approval) -> str:
    text = f"Approved report {issued.name_of(report)}"
    if report.reservations:
        text += ", with reservations"
    if not approval.is_person:
        text += ", under a login and with no person named"
    text += f". SHA-256 of the PDF: {report.digests['pdf']}. Of the HTML: {report.digests['html']}."
    return f"{text} Why: {report.why}" if report.why else text
