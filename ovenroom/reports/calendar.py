"""Withdrawals as an iCalendar file."""

import hashlib
from datetime import UTC, datetime, timedelta

from icalendar import Calendar, Event

from ovenroom.alerts.rules.withdrawals import inside
from ovenroom.errors import counted
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import ageing
from ovenroom.store.schema import GroupRow
from scheduler.due import Window, visits


def withdrawals_ics(ledgers: Ledgers, programme: str | None = None) -> bytes:
    """The coming withdrawals of one programme, or of all, with one event for each visit."""
    calendar = Calendar()
    calendar.add("prodid", "-//ovenroom//withdrawals//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", ledgers.lab.room.site.name)
    windows = {
        group: window
        for group, window in ageing(ledgers).items()
        if programme is None or group.programme.name == programme
    }
    for groups in visits(windows):
        calendar.add_component(_event(ledgers, {group: windows[group] for group in groups}))
    return bytes(calendar.to_ical())


def _event(ledgers: Ledgers, windows: dict[GroupRow, Window]) -> Event:
    """One visit. It keeps its id when it moves, so that calendars update it."""
    lab = ledgers.lab
    groups = list(windows)
    first = min(groups, key=lambda group: group.id)
    identity = f"{first.programme.started}:{first.id}:{first.cycle}"
    start = _moment(windows[groups[0]].due)
    names = ", ".join(dict.fromkeys(group.programme.name for group in groups))
    deadline = lab.spoken(min(window.closes for window in windows.values()))
    lines = [f"Out by {deadline}."]
    lines += [inside(lab, group, window).words for group, window in windows.items()]

    event = Event()
    event.add("uid", f"{hashlib.sha256(identity.encode()).hexdigest()[:32]}@ovenroom")
    event.add("dtstamp", _moment(ledgers.now))
    event.add("sequence", max(0, int(ledgers.now - first.programme.started) // 60))
    event.add("dtstart", start)
    event.add("dtend", start + timedelta(minutes=30))
    event.add("summary", f"Withdraw {counted(len(groups), 'group')} of {names}")
    event.add("location", lab.room.site.name)
    event.add("description", "\n".join(lines))
    return event


def _moment(seconds: float) -> datetime:
    return datetime.fromtimestamp(round(seconds), UTC)
