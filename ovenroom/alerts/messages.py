"""Puts alarms into messages for a phone at night: where and what first, then what to do."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from ovenroom.alerts.alarms import Alarm
from ovenroom.alerts.kinds import Family, Kind
from ovenroom.alerts.outbox import Message, Tone
from ovenroom.alerts.policy import Scene, Step
from ovenroom.errors import counted, listing
from ovenroom.settings.room import Room
from ovenroom.times import spoken

_MOST_NAMES = 12
_ADVICE = "What to do: "
_CALL = "If you are dealing with it, acknowledge it on the page, or with: "


def about(room: Room, step: Step, alarms: Sequence[Alarm], scene: Scene) -> Message:
    """One message for open alarms of one family."""
    alarms = _most_urgent_first(alarms)
    remark = ""
    if step == Step.ESCALATE:
        remark = " - not acknowledged"
    elif any(alarm.is_worse for alarm in alarms):
        remark = " - getting worse"
    elif step == Step.REPEAT and alarms[0].family != Family.DUE:
        remark = " - reminder"
    return _open(room, alarms, scene.now, remark)


def ending(step: Step, alarms: Sequence[Alarm], others: Sequence[Alarm], scene: Scene) -> Message:
    """One message for alarms of one family that are closed. Staff know of the `others` still."""
    alarms = _most_urgent_first(alarms)
    if step == Step.LAPSE:
        title = f"Not watched any more: {_in_few_words(alarms)}"
        return Message(Tone.REMINDER, title, _lines(alarm.ending or "" for alarm in alarms))
    return Message(Tone.ALL_CLEAR, _over_title(alarms, others, scene), _all_clear(alarms, scene))


def briefing(room: Room, alarms: Sequence[Alarm], now: float) -> Message:
    """What is open, for a channel that has not had it."""
    return _open(room, _most_urgent_first(alarms), now, " - still open")


def signed(room: Room, body: str) -> str:
    """With the link to the page, where people elsewhere can reach it, and the room's name."""
    lines = [body, "", room.site.name]
    if room.file.web.public_url:
        lines.append(room.url)
    return "\n".join(lines)


def facts_in(body: str, *, is_signed: bool) -> list[str]:
    """The lines of a message that say what happened: no advice, and no signature."""
    if is_signed:
        body = body.rpartition("\n\n")[0] or body
    return [line for line in body.splitlines() if line and not line.startswith((_ADVICE, _CALL))]


def numbers_in(body: str) -> list[int]:
    """The alerts that a message asks staff to acknowledge."""
    found = re.search(r"ovenroom alerts ack((?: \d+)+)", body)
    return [int(number) for number in found[1].split()] if found else []


def _open(room: Room, alarms: Sequence[Alarm], now: float, remark: str) -> Message:
    headlines, lines = [], []
    kinds = [(kind, list(some)) for kind, some in groupby(alarms, lambda alarm: alarm.kind)]
    for kind, some in kinds:
        if kind == Kind.DUE:
            headline, order = _due(room, some, now)
            lines.append(order)
        else:
            headline = _headline(kind, some)
        headlines.append(headline)
        lines += [alarm.text for alarm in some]
    lines.append(f"{_ADVICE}{' '.join(kind.advice for kind, _ in kinds)}")
    if numbers := sorted({a.number for a in alarms if a.number and not a.acknowledged_by}):
        command = f"ovenroom alerts ack {' '.join(map(str, numbers))}"
        lines.append(_CALL + command)
    is_reminder = alarms[0].family.is_reminder
    tone = Tone.REMINDER if is_reminder else Tone.TROUBLE
    return Message(tone, "; ".join(headlines) + remark, _lines(lines))


def _headline(kind: Kind, alarms: Sequence[Alarm]) -> str:
    headline = f"{_subjects(alarms)} {kind.words}"
    if kind in (Kind.ABOVE, Kind.BELOW) and len(alarms) == 1 and alarms[0].celsius is not None:
        headline += f" ({alarms[0].celsius:.1f} °C)"
    return headline


def _due(room: Room, alarms: Sequence[Alarm], now: float) -> tuple[str, str]:
    """The headline, and the order to take them out."""
    deadline = min(alarm.deadline or 0 for alarm in alarms)
    groups = _groups(alarms)
    when = spoken(deadline, room.zone)
    if now >= deadline:
        return f"{groups} overdue", f"Take these out now. They were due out by {when}."
    return f"{groups} due", f"Take these out by {when}."


def _groups(alarms: Sequence[Alarm]) -> str:
    chambers = listing(dict.fromkeys(alarm.chamber for alarm in alarms), _MOST_NAMES)
    return f"{chambers}: {counted(len(alarms), 'group')} of {_subjects(alarms)}".removeprefix(": ")


def _all_clear(alarms: Sequence[Alarm], scene: Scene) -> str:
    lines = []
    for alarm in alarms:
        line = alarm.ending or ""
        if alarm.family == Family.EXCURSION:
            line = f"{_present(alarm.subject, scene)} {line}".lstrip()
        if alarm.returns:
            line += f" It came back {counted(alarm.returns, 'time')}."
        lines.append(line)
    return _lines(lines)


def _over_title(alarms: Sequence[Alarm], others: Sequence[Alarm], scene: Scene) -> str:
    """It says "back in band" only of chambers that are, and that have no other excursion alarm."""
    family = alarms[0].family
    if family == Family.DUE:
        return f"{_groups(alarms)} no longer due"
    if family == Family.EXCURSION:
        names = {alarm.subject for alarm in alarms}
        sights = [scene.chambers.get(name) for name in names]
        has_other = any(other.family == family and other.subject in names for other in others)
        if not has_other and all(sight and sight.trouble is None for sight in sights):
            return f"{_subjects(alarms)} back in band"
        still = [
            f"{name} is {sight.trouble.words}"
            for name, sight in scene.chambers.items()
            if name in names and sight.trouble in (Kind.ABOVE, Kind.BELOW) and sight.trouble
        ]
        if still:
            return f"Over: {_in_few_words(alarms)} - but {listing(still)}"
    return f"Over: {_in_few_words(alarms)}"


def _in_few_words(alarms: Sequence[Alarm]) -> str:
    kinds = groupby(alarms, lambda alarm: alarm.kind)
    return "; ".join(f"{_subjects(list(some))} {kind.words}" for kind, some in kinds)


def _present(chamber: str, scene: Scene) -> str:
    sight = scene.chambers.get(chamber)
    if sight is None:
        return ""
    if sight.celsius is None:
        return f"{chamber} has no temperature now."
    standing = sight.trouble.words if sight.trouble else "in band"
    return f"{chamber} now reads {sight.celsius:.1f} °C, and is {standing}."


def _most_urgent_first(alarms: Iterable[Alarm]) -> list[Alarm]:
    return sorted(alarms, key=lambda alarm: (alarm.kind.urgency, -alarm.level))


def _subjects(alarms: Sequence[Alarm]) -> str:
    return listing(dict.fromkeys(alarm.subject for alarm in alarms), _MOST_NAMES)


def _lines(lines: Iterable[str]) -> str:
    return "\n".join(dict.fromkeys(lines))
