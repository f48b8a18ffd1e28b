"""Which alarms staff are told of, and when. `docs/alerts.md` gives the rules. No I/O."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from math import inf
from typing import NamedTuple

from ovenroom.alerts.alarms import Alarm
from ovenroom.alerts.kinds import Family, Kind
from ovenroom.settings.room import Room
from scheduler.units import DAY, HOUR

# In excursion delays, so that a room that is set to react quickly does so throughout.
_CALM, _STRAGGLERS, _WARM_UP = 3, 12, 24
_SHORTEST_CALM_SECONDS = 5
_MOST_DOUBLINGS = 2
_SHORTEST_GATHERING_SECONDS, _LONGEST_GATHERING_SECONDS = 10, 120


class Step(Enum):
    """What to do about an alarm. Each is a message, but for DROP."""

    TELL = auto()
    ESCALATE = auto()
    REPEAT = auto()
    ALL_CLEAR = auto()
    LAPSE = auto()  # It is no longer watched, and was not seen to end.
    DROP = auto()  # It is closed without a word.


class Sight(NamedTuple):
    """A watched chamber's newest poll. `trouble` is the excursion that it would begin, if any.

    `troubled_at` holds when each kind of trouble was last seen.
    """

    at: float
    celsius: float | None
    trouble: Kind | None
    troubled_at: Mapping[Kind, float]


@dataclass(frozen=True)
class Scene:
    """The room as it is.

    `watched` are the polled chambers that have a target, and `chambers` those of them that have
    been polled. `visits` holds when each one's door is known or expected to have been opened.
    """

    now: float
    watched: Sequence[str] = ()
    chambers: Mapping[str, Sight] = field(default_factory=dict)
    visits: Mapping[str, Sequence[float]] = field(default_factory=dict)
    is_first_list_down: bool = False


Steps = dict[tuple[Step, Family], list[Alarm]]


class Policy:
    def __init__(self, room: Room, alarms: Sequence[Alarm], scene: Scene) -> None:
        self._settings = room.file.alerts
        self._alarms = alarms
        self._scene = scene
        self._now = scene.now
        self._delay = max(room.site.excursion_delay_seconds, room.site.poll_seconds)
        self.is_quiet = self._settings.quiet_span(scene.now, room.zone) is not None
        self._stuck = {a.subject for a in alarms if a.kind == Kind.STUCK and a.cleared is None}
        silent = [a for a in alarms if a.kind == Kind.NO_DATA and a.number is not None]
        together = Counter(alarm.number for alarm in silent)
        self._power_cut = {alarm.subject for alarm in silent if together[alarm.number] > 1}

    def steps(self) -> Steps:
        """The alarms of each entry share one message. The most urgent entry comes first."""
        steps: Steps = defaultdict(list)
        for alarm in self._alarms:
            if step := self._step(alarm):
                steps[step, alarm.family].append(alarm)
        tell = (Step.TELL, Family.EXCURSION)
        if tell in steps and self._others_may_follow(steps[tell]):
            del steps[tell]
        over = (Step.ALL_CLEAR, Family.EXCURSION)
        if over in steps:
            steps[over] = self._not_waiting_for_others(steps[over])
        order = sorted(steps, key=lambda entry: (entry[0].value, entry[1].value))
        return {entry: steps[entry] for entry in order if steps[entry]}

    def _step(self, alarm: Alarm) -> Step | None:
        is_held = alarm.family.is_reminder and self.is_quiet
        if alarm.last_told is None:
            return self._first_step(alarm, is_held)
        if alarm.is_worse:
            return Step.TELL
        if alarm.cleared is not None:
            last_step = self._last_step(alarm, alarm.cleared, is_held)
            # One that comes and goes is as open as a steady one, until its all-clear.
            if last_step or not alarm.returns:
                return last_step
        if is_held or alarm.is_shelved(self._now):
            return None
        if self._needs_escalation(alarm):
            return Step.ESCALATE
        return Step.REPEAT if self._needs_repeating(alarm, alarm.last_told) else None

    def _first_step(self, alarm: Alarm, is_held: bool) -> Step | None:
        is_shelved = alarm.is_shelved(self._now)
        expected_until = self._expected_until(alarm)
        if alarm.cleared is None:
            must_wait = is_shelved or is_held or self._now < expected_until
            return None if must_wait else Step.TELL
        # It has come and gone before anybody was told.
        was_expected = alarm.cleared <= expected_until
        if is_shelved or was_expected or not alarm.family.is_about_readings:
            return Step.DROP
        return Step.TELL

    def _last_step(self, alarm: Alarm, cleared: float, is_held: bool) -> Step | None:
        if alarm.family == Family.DUE:
            was_in_time = (alarm.last_told or 0) <= (alarm.deadline or 0)
            if was_in_time and not alarm.escalated:
                return Step.DROP
        if is_held:
            return None
        if not alarm.was_seen_to_end:
            return Step.LAPSE
        return Step.ALL_CLEAR if self._is_calm(alarm, cleared) else None

    def _expected_until(self, alarm: Alarm) -> float:
        """A chamber is expected to be cold for a while after a visit or a power cut."""
        if alarm.kind != Kind.BELOW:
            return -inf
        graces = []
        door = 60 * self._settings.door_minutes
        if any(abs(alarm.since - at) <= door for at in self._scene.visits.get(alarm.subject, ())):
            graces.append(door)
        if alarm.subject in self._power_cut:
            graces.append(_WARM_UP * self._delay)
        return min(alarm.since, alarm.raised) + max(graces, default=-inf)

    def _is_calm(self, alarm: Alarm, cleared: float) -> bool:
        """The more often it has come back, the longer it must stay away."""
        calm = max(_SHORTEST_CALM_SECONDS, _CALM * self._delay)
        if alarm.family == Family.SYSTEM and alarm.returns:
            return self._now - cleared >= _doubled(calm, alarm.returns - 1)
        if not alarm.family.is_about_readings:
            return True
        if alarm.family == Family.EXCURSION and alarm.subject in self._stuck:
            return False  # A frozen value shows nothing.
        if sight := self._scene.chambers.get(alarm.subject):
            is_warming = sight.trouble == Kind.BELOW and alarm.subject in self._power_cut
            if is_warming and self._now - cleared < _WARM_UP * self._delay:
                return False
            if sight.trouble == alarm.kind:
                return False
            cleared = max(cleared, min(self._now, sight.troubled_at.get(alarm.kind, -inf)))
        elif alarm.subject in self._scene.watched:
            return False  # It has not been polled since the start.
        return self._now - cleared >= _doubled(calm, alarm.returns)

    def _needs_escalation(self, alarm: Alarm) -> bool:
        if alarm.escalated or alarm.acknowledged_by or not self._settings.escalation_urls:
            return False
        if alarm.family == Family.TO_DO:
            return False
        waited = self._now - (alarm.first_told or 0)
        if alarm.family == Family.DUE:  # It may have joined a visit before its own due time.
            waited = min(waited, self._now - alarm.since)
        return (
            self._scene.is_first_list_down or waited >= 60 * self._settings.escalate_after_minutes
        )

    def _needs_repeating(self, alarm: Alarm, told: float) -> bool:
        now = self._now
        for moment in (alarm.shelved_until, alarm.deadline):
            if moment is not None and told < moment <= now:
                return True
        if alarm.family == Family.DUE:
            repeats_from = (alarm.deadline or 0) if alarm.acknowledged_by else alarm.since
            return now > repeats_from and now - told >= self._settings.repeat_hours * HOUR
        interval = 7 * DAY if alarm.family == Family.TO_DO else DAY
        return not alarm.acknowledged_by and now - told >= interval

    def _others_may_follow(self, fresh: Sequence[Alarm]) -> bool:
        """Buses notice a power cut at different moments. A hot oven waits for nothing."""
        patience = max(_SHORTEST_GATHERING_SECONDS, 2 * self._delay)
        patience = min(patience, _LONGEST_GATHERING_SECONDS)
        if any(a.kind == Kind.ABOVE or self._now >= a.raised + patience for a in fresh):
            return False
        known = {
            alarm.subject
            for alarm in self._alarms
            if alarm.family == Family.EXCURSION and alarm.cleared is None
        }
        began = min(alarm.since for alarm in fresh)
        return any(
            sight.at < began or sight.trouble in (Kind.BELOW, Kind.NO_DATA)
            for name, sight in self._scene.chambers.items()
            if name not in known
        )

    def _not_waiting_for_others(self, over: Sequence[Alarm]) -> list[Alarm]:
        """Alarms that shared a message share the all-clear, unless the others take too long."""
        waiting = {alarm.number for alarm in self._alarms if alarm not in over}
        patience = _STRAGGLERS * self._delay
        waiting -= {a.number for a in over if self._now >= (a.cleared or 0) + patience}
        return [alarm for alarm in over if alarm.number not in waiting]


def _doubled(seconds: float, times: int) -> float:
    return seconds * 2.0 ** min(times, _MOST_DOUBLINGS)
