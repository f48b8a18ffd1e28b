"""What staff said about each excursion, when they answered its alert."""

from collections import defaultdict
from collections.abc import Iterable
from math import inf

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.alerts.answers import Remark, every_remark
from ovenroom.alerts.kinds import Kind
from ovenroom.alerts.rules.excursions import KINDS
from ovenroom.store.schema import AlarmRow, ExcursionRow


class Causes:
    def __init__(self, session: Session) -> None:
        self._remarks = every_remark(session)
        self._alarms: dict[tuple[str, str], list[AlarmRow]] = defaultdict(list)
        for alarm in session.scalars(select(AlarmRow).where(AlarmRow.kind.in_(KINDS))):
            self._alarms[alarm.subject, alarm.kind].append(alarm)

    def alert_of(self, excursion: ExcursionRow) -> int | None:
        """The number by which staff last knew it, if they were told."""
        numbers = [alarm.number for alarm in self._alarms_of(excursion) if alarm.number]
        return max(numbers, default=None)

    def in_words(self, excursion: ExcursionRow) -> str:
        alarms = list(self._alarms_of(excursion))
        own = [one for one in self._remarks if any(_answers(one, alarm) for alarm in alarms)]
        return " ".join(f"{one.text} ({one.who})" for one in own)

    def _alarms_of(self, excursion: ExcursionRow) -> Iterable[AlarmRow]:
        """One alarm covers a fault that comes and goes, and so may have several excursions."""
        for alarm in self._alarms[excursion.chamber, excursion.kind]:
            began = min(alarm.since, alarm.raised)
            if began < (excursion.end or inf) and excursion.start < (alarm.cleared or inf):
                yield alarm


def _answers(remark: Remark, alarm: AlarmRow) -> bool:
    """An alarm that got worse has a new number, so earlier remarks go by their time and words."""
    if remark.number == alarm.number:
        return True
    was_open = alarm.raised <= remark.at <= (alarm.closed or inf)
    if not (alarm.level and was_open):
        return False
    words = f" {Kind.of(alarm.kind).words}"
    return any(
        part.endswith(words) and alarm.subject in part.removesuffix(words).split(", ")
        for part in remark.about.split("; ")
    )
