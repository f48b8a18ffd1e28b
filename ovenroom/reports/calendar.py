"""Withdrawals and planned loadings as an iCalendar file."""

import hashlib
from datetime import UTC, datetime, timedelta

from icalendar import Calendar, Event

from ovenroom.alerts.rules.withdrawals import inside
from ovenroom.chambers.waiting import WaitingSet, waiting_sets
from ovenroom.errors import counted
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import ageing
from ovenroom.store.schema import GroupRow
from scheduler.due import Window, visits


def withdrawals_ics(ledgers: Ledgers, programme: str | None = None) -> bytes:
    """The coming withdrawals and loadings of one programme, or of all: an event a visit."""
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
        calendar.add_component(_withdrawal(ledgers, {group: windows[group] for group in groups}))
    for one in waiting_sets(ledgers.lab, ledgers.session):
        if one.at is not None and programme in (None, one.programme.name):
            calendar.add_component(_loading(ledgers, one, one.at))
    return bytes(calendar.to_ical())


def _loading(ledgers: Ledgers, one: WaitingSet, at: float) -> Event:
    first = min(one.groups, key=lambda group: group.id)
    lines = [f"{g.chamber} ({g.celsius:g} °C): group {g.label}" for g in one.groups]
    summary = f"Load {counted(len(one.groups), 'group')} of {one.programme.name}"
    return _event(ledgers, first, at, summary, ["Set and warm the ovens first.", *lines])


def _withdrawal(ledgers: Ledgers, windows: dict[GroupRow, Window]) -> Event:
    lab = ledgers.lab
    groups = list(windows)
    first = min(groups, key=lambda group: group.id)
    names = ", ".join(dict.fromkeys(group.programme.name for group in groups))
    deadline = lab.spoken(min(window.closes for window in windows.values()))
    lines = [f"Out by {deadline}."]
    lines += [inside(lab, group, window).words for group, window in windows.items()]
    summary = f"Withdraw {counted(len(groups), 'group')} of {names}"
    return _event(ledgers, first, windows[groups[0]].due, summary, lines)


def _event(ledgers: Ledgers, first: GroupRow, at: float, summary: str, lines: list[str]) -> Event:
    """One visit. It keeps its id when it moves, so that calendars update it."""
    identity = f"{first.programme.started}:{first.id}:{first.cycle}"
    start = _moment(at)
    event = Event()
    event.add("uid", f"{hashlib.sha256(identity.encode()).hexdigest()[:32]}@ovenroom")
    event.add("dtstamp", _moment(ledgers.now))
    event.add("sequence", max(0, int(ledgers.now - first.programme.started) // 60))
    event.add("dtstart", start)
    event.add("dtend", start + timedelta(minutes=30))
    event.add("summary", summary)
    event.add("location", ledgers.lab.room.site.name)
    event.add("description", "\n".join(lines))
    return event


def _moment(seconds: float) -> datetime:
    return datetime.fromtimestamp(round(seconds), UTC)
