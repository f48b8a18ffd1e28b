"""Staff's answers to alerts."""

from collections.abc import Collection

from sqlalchemy.orm import Session

from ovenroom.alerts import history
from ovenroom.alerts.alarms import LONGEST_SHELF_HOURS
from ovenroom.errors import InputError, listing
from ovenroom.lab import Lab
from ovenroom.store.schema import AlarmRow


def acknowledge(lab: Lab, numbers: Collection[int], who: str) -> list[str]:
    """Stops their escalation. Returns what became of each."""
    said = []
    with lab.store.write() as session:
        for number in numbers:
            found = _alarms_of(session, number)
            fresh = [alarm for alarm in found if not alarm.acknowledged_by]
            if not found:
                said.append(
                    f"Alert {number} is over, or has got worse and has a new number. See "
                    "`ovenroom alerts list`."
                )
            elif fresh:
                for alarm in fresh:
                    alarm.acknowledged_by = who
                said.append(f"Acknowledged alert {number}: {_words(fresh)}.")
                lab.audit(session, who, "acknowledge", said[-1])
            else:
                said.append(f"{found[0].acknowledged_by} has already acknowledged alert {number}.")
    return said


def shelve(lab: Lab, number: int, hours: float, why: str, who: str) -> str:
    """Silences it, and its return, for a time. 0 hours ends that."""
    if not 0 <= hours <= LONGEST_SHELF_HOURS:
        raise InputError(f"an alert can be shelved for at most {LONGEST_SHELF_HOURS} h")
    until = lab.clock.now() + hours * 3600
    with lab.store.write() as session:
        if not (found := _alarms_of(session, number)):
            raise InputError(f"alert {number} is over, so there is nothing to shelve")
        for alarm in found:
            alarm.shelved_until = until
        text = f"Shelved alert {number} until {lab.spoken(until)}: {_words(found)}."
        lab.audit(session, who, "shelve", f"{text} Why: {why}")
    return text


def _alarms_of(session: Session, number: int) -> list[AlarmRow]:
    if not 0 < number <= history.last_number(session):
        raise InputError(f"there is no alert {number}; see `ovenroom alerts list`")
    return [alarm for alarm in history.unclosed(session) if alarm.number == number]


def _words(found: list[AlarmRow]) -> str:
    return listing(dict.fromkeys(map(history.headline, found)))
