"""Reports that were issued after a backup was made, and so are lost when it is restored.

They may be with the customer. So the record says that they existed, and their revision numbers
are not used again.
"""

import re
from collections.abc import Iterable

from sqlalchemy import select

from ovenroom.files.disk import file_stem
from ovenroom.lab import Lab
from ovenroom.reports import issued
from ovenroom.store.schema import AuditRow, ProgrammeRow, ReportRow

_ACTION = "lost-report"
_COPY = re.compile(r"(?P<programme>.+)-report-.+-rev(?P<revision>\d{1,6})(-\d+)?\.pdf")
_ENTRY = re.compile(r"Revision (\d+) ")


def note_lost_reports(lab: Lab, who: str) -> list[str]:
    """Goes by the copies in the reports folder. Returns a warning for each."""
    warnings = []
    with lab.store.write() as session:
        on_record = set(session.scalars(select(ReportRow.file)))
        noted = list(session.scalars(select(AuditRow.text).filter_by(action=_ACTION)))
        programmes = {file_stem(row.name): row for row in session.scalars(select(ProgrammeRow))}
        for path in sorted(issued.folder_of(lab.room).glob("*.pdf")):
            copy = _COPY.fullmatch(path.name)
            if copy is None or path.name in on_record:
                continue
            text = (
                f"Revision {int(copy['revision'])} of a report ({path.name}) was issued, but is "
                "not in the backup that was restored."
            )
            if text not in noted:
                lab.audit(session, who, _ACTION, text, programmes.get(copy["programme"]))
                warnings.append(f"{text} Enter again what led to it, and approve the new draft.")
    return warnings


def newest_lost_revision(entries: Iterable[AuditRow]) -> int:
    """By a programme's entries in the audit trail. 0 if none was lost."""
    found = (_ENTRY.match(entry.text) for entry in entries if entry.action == _ACTION)
    return max((int(one[1]) for one in found if one), default=0)
