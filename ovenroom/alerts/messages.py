"""The words of each alert. Each names the chambers or programmes that it concerns."""

from collections.abc import Sequence

from ovenroom.alerts.alarms import DUE, EXCURSION, family, headline
from ovenroom.alerts.outbox import Message
from ovenroom.alerts.policy import Step
from ovenroom.chambers.status import Status
from ovenroom.errors import counted, listing
from ovenroom.lab import Lab
from ovenroom.store.schema import AlarmRow

_PREFIXES = {"escalate": "Not acknowledged. ", "repeat": "Reminder. "}


def about(lab: Lab, step: Step, alarms: Sequence[AlarmRow], chambers: Sequence[Status]) -> Message:
    """One message for alarms of one family."""
    kin, names = family(alarms[0]), listing(dict.fromkeys(a.subject for a in alarms), 3)
    if step == "all-clear":
        now = {s.chamber: _condition(s) for s in chambers if kin == EXCURSION}
        lines = [*dict.fromkeys(now.get(a.subject, "") + _all_clear(a) for a in alarms)]
        return Message("all-clear", f"{kin.all_clear}: {names}", "\n".join(lines))
    lines = [alarm.text for alarm in alarms]
    if kin == DUE:
        deadline = min(alarm.deadline or 0 for alarm in alarms)
        overdue, when = lab.clock.now() >= deadline, lab.spoken(deadline)
        order = f"now. They were due out by {when}." if overdue else f"by {when}."
        lines = [
            f"Take these out {order}",
            "",
            *lines,
            "",
            "Then record it with: ovenroom withdraw",
        ]
        title = (
            f"{'Overdue' if overdue else 'Due'}: withdraw {counted(len(alarms), 'group')} of "
            f"{names}"
        )
        prefix = _PREFIXES[step] if step == "escalate" else ""
    else:
        title = f"{kin.title}: {listing(dict.fromkeys(map(headline, alarms)), 3)}"
        prefix = _PREFIXES.get(step, "")
    return Message("reminder" if kin.reminder else "trouble", prefix + title, "\n".join(lines))


def how_to_acknowledge(numbers: Sequence[int]) -> str:
    return f"Acknowledge with: ovenroom alerts ack {' '.join(map(str, numbers))} --by NAME"


def _condition(status: Status) -> str:
    if status.celsius is None:
        return f"{status.chamber} has no temperature now ({status.condition}). "
    return f"{status.chamber} now reads {status.celsius:.1f} °C, and is {status.condition}. "


def _all_clear(alarm: AlarmRow) -> str:
    repeats = f" It came back {counted(alarm.returns, 'time')}." * bool(alarm.returns)
    return f"{alarm.all_clear}{repeats}"
