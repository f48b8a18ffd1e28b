"""Groups that wait to go in: a reminder ahead of their date, and an alarm until they are in."""

from collections.abc import Iterator, Sequence

from sqlalchemy import select

from ovenroom.alerts import notices
from ovenroom.alerts.kinds import Concern, Key, Kind
from ovenroom.alerts.outbox import Message, Tone
from ovenroom.alerts.rules.reminders import Reminder, moments_passed
from ovenroom.chambers.waiting import WaitingSet
from ovenroom.errors import counted, listing
from ovenroom.programmes.exposures import Ledgers
from ovenroom.store.schema import AuditRow, GroupRow
from scheduler.units import DAY

_UNDATED_PATIENCE_SECONDS = 3 * DAY
_PLANNING_ACTIONS = ("start", "extend", "plan-loading")


def concerns(ledgers: Ledgers, sets: Sequence[WaitingSet]) -> Iterator[Concern]:
    for one in sets:
        if one.at is not None:
            if one.at <= ledgers.now:
                yield _due(one, one.at)
        # Hours after a first loading need no word while that loading is itself waiting.
        elif not one.when or not _has_first_set(one, sets):
            yield from _forgotten(ledgers, one)


def _has_first_set(one: WaitingSet, sets: Sequence[WaitingSet]) -> bool:
    own = [other for other in sets if other.programme is one.programme]
    return any(other.at is not None or not other.when for other in own)


def _due(one: WaitingSet, at: float) -> Concern:
    """Its deadline has it told again the next day."""
    name = one.programme.name
    text = f"{name}: {one.labels} should go in {one.when}, into {_places(one.groups)}."
    return Concern(_key(one), name, text, at, deadline=at + DAY)


def _forgotten(ledgers: Ledgers, one: WaitingSet) -> Iterator[Concern]:
    """Each group has waited since the last entry in the audit trail that planned it."""
    entries = select(AuditRow.at, AuditRow.covers).where(
        AuditRow.programme_id == one.programme.id, AuditRow.action.in_(_PLANNING_ACTIONS)
    )
    planned_at: dict[str, float] = {}
    for at, covers in ledgers.session.execute(entries.order_by(AuditRow.id)):
        planned_at |= dict.fromkeys(covers or (), at)
    since = {g: planned_at.get(f"groups:{g.id}", one.programme.started) for g in one.groups}
    late = [g for g in one.groups if ledgers.now - since[g] >= _UNDATED_PATIENCE_SECONDS]
    if not late:
        return
    first = min(since[group] for group in late)
    name = one.programme.name
    text = (
        f"{name}: {listing(group.label for group in late)} have no loading date, and have waited "
        f"since {ledgers.lab.spoken(first)} to go into {_places(late)}."
    )
    level = int(max(since[group] for group in late) // 60)  # More groups make it news again.
    yield Concern(_key(one), name, text, first, level)


def _key(one: WaitingSet) -> Key:
    first = one.groups[0]
    return Key(Kind.LOAD, f"{one.programme.id}:{first.load_on}:{first.load_after_hours}")


def _places(groups: Sequence[GroupRow]) -> str:
    places = sorted({(group.placement.celsius, group.placement.chamber) for group in groups})
    return listing((f"{chamber} at {celsius:g} °C" for celsius, chamber in places), 30)


def reminders(ledgers: Ledgers, sets: Sequence[WaitingSet]) -> Iterator[Reminder]:
    """At the same moments as for a withdrawal. A new date is reminded of afresh."""
    room = ledgers.lab.room
    if room.file.alerts.quiet_span(ledgers.now, room.zone):
        return
    for one in sets:
        if one.at is None:
            continue
        keys = [
            f"ahead:{moment}:load:{group.id}:{round(one.at)}"
            for moment in moments_passed(ledgers, one.at)
            for group in one.groups
        ]
        if untold := notices.untold(ledgers.session, keys):
            yield Reminder(_coming_up(ledgers, one, one.at), sorted(untold))


def _coming_up(ledgers: Ledgers, one: WaitingSet, at: float) -> Message:
    lab = ledgers.lab
    lines = [f"To go in {one.when}: {one.labels}."]
    if not lab.room.calendar.is_staffed(at):
        nearest = lab.spoken(lab.room.calendar.nearest(at, not_before=ledgers.now))
        lines.append(f"That is outside staffed hours. The nearest staffed time is {nearest}.")
    lines += [need.text for need in one.needs]
    title = f"To go in soon: {counted(len(one.groups), 'group')} of {one.programme.name}"
    return Message(Tone.REMINDER, title, "\n".join(lines))
