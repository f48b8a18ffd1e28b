"""Withdrawals as an iCalendar file."""

import hashlib
from datetime import UTC, datetime, timedelta

from icalendar import Calendar, Event

from ovenroom.alerts.rules.withdrawals import group_due
from ovenroom.errors import counted
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import ageing
from scheduler.due import visits


def withdrawals_ics(ledgers: Ledgers, programme: str | None = None) -> bytes:
    """One event a visit. It keeps its id when it moves, so that calendars update it."""
    lab, calendar = ledgers.lab, Calendar()
    calendar.add("prodid", "-//ovenroom//withdrawals//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", lab.room.site.name)
    windows = {g: w for g, w in ageing(ledgers).items() if programme in (None, g.programme.name)}
    for groups in visits(windows):
        first, event = min(groups, key=lambda group: group.id), Event()
        names = ", ".join(dict.fromkeys(group.programme.name for group in groups))
        deadline = lab.spoken(min(windows[group].closes for group in groups))
        identity = f"{first.programme.started}:{first.id}:{first.cycle}"
        event.add("uid", f"{hashlib.sha256(identity.encode()).hexdigest()[:32]}@ovenroom")
        event.add("dtstamp", _moment(ledgers.now))
        event.add("sequence", max(0, int(ledgers.now - first.programme.started) // 60))
        event.add("dtstart", start := _moment(windows[groups[0]].due))
        event.add("dtend", start + timedelta(minutes=30))
        event.add("summary", f"Withdraw {counted(len(groups), 'group')} of {names}")
        event.add("location", lab.room.site.name)
        event.add(
            "description",
            "\n".join([f"Out by {deadline}.", *(group_due(lab, g, windows[g]) for g in groups)]),
        )
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _moment(seconds: float) -> datetime:
    return datetime.fromtimestamp(round(seconds), UTC)
