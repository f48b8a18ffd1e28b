"""How programmes and their reports stand, for lists. It works out no estimate.

So it goes by the audit trail alone. Only a programme's own page sees that readings which were
stored late have changed a report.
"""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from ovenroom.programmes.groups import is_complete
from ovenroom.store.schema import AuditRow, ProgrammeRow, ReportRow
from ovenroom.store.schema.reports import APPROVAL


class State(NamedTuple):
    """`remark` says what its report waits for, if anything."""

    programme: ProgrammeRow
    words: str
    remark: str


def states(session: Session, programmes: Sequence[ProgrammeRow]) -> list[State]:
    reported = select(ReportRow.programme_id, func.max(ReportRow.last_entry))
    reported_up_to = dict(session.execute(reported.group_by(ReportRow.programme_id)).all())
    # As for `Draft.standing`, neither an approval nor closing changes a report.
    changed = select(AuditRow.programme_id, func.max(AuditRow.id)).where(
        AuditRow.programme_id.in_(list(reported_up_to)), AuditRow.action.not_in((APPROVAL, "close"))
    )
    last_change = dict(session.execute(changed.group_by(AuditRow.programme_id)).all())
    found = []
    for row in programmes:
        is_finished = is_complete(row)
        if row.id not in reported_up_to:
            remark = "report awaits approval" if is_finished else ""
        elif last_change.get(row.id, 0) > reported_up_to[row.id]:
            remark = "approved report is out of date"
        else:
            remark = ""
        found.append(State(row, "finished" if is_finished else row.state, remark))
    return found
