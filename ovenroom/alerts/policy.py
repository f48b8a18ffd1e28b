"""Which alarms staff are told of, and when. `docs/alerts.md` gives the rules. No I/O."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from ovenroom.alerts.alarms import DUE, EXCURSION, Family, family
from ovenroom.settings.room import Room
from ovenroom.store.schema import AlarmRow
from scheduler.units import HOUR

Step = Literal["tell", "repeat", "escalate", "all-clear", "drop"]

# In excursion delays, so that a room that is set to react quickly does so throughout.
_CALM, _STRAGGLERS, _WARM_UP = 3, 12, 24
_GATHER_SECONDS = (10, 120)


@dataclass(frozen=True)
class Scene:
    """For each watched chamber: when it was last read, what is wrong with that reading, if
    anything, and when its door is known or expected to have been opened."""

    now: float
    read_at: Mapping[str, float]
    trouble: Mapping[str, str]
    visits: Mapping[str, Sequence[float]]


class Policy:
    def __init__(self, room: Room, alarms: Sequence[AlarmRow], scene: Scene) -> None:
        self._settings, self._alarms, self._scene = room.file.alerts, alarms, scene
        self._now = scene.now
        self._delay = max(room.site.excursion_delay_seconds, room.site.poll_seconds)
        self._is_quiet = self._settings.quiet_span(scene.now, room.zone) is not None
        silent = [a for a in alarms if a.kind == "no-data" and a.alert_id is not None]
        sizes = Counter(alarm.alert_id for alarm in silent)
        self._power_cut = {a.subject for a in silent if sizes[a.alert_id] > 1}

    def steps(self) -> dict[tuple[Step, Family], list[AlarmRow]]:
        """Each entry is one message, but for `drop`, which closes alarms without a word."""
        steps: dict[tuple[Step, Family], list[AlarmRow]] = defaultdict(list)
        for alarm in self._alarms:
            if step := self._step(alarm):
                steps[step, family(alarm)].append(alarm)
        tell, over = ("tell", EXCURSION), ("all-clear", EXCURSION)
        if tell in steps and self._others_may_follow(steps[tell]):
            del steps[tell]
        if over in steps:
            waiting = {a.alert_id for a in self._alarms if a not in steps[over]}
            patience = _STRAGGLERS * self._delay
            overdue = {a.alert_id for a in steps[over] if self._now >= (a.cleared or 0) + patience}
            steps[over] = [a for a in steps[over] if a.alert_id not in waiting - overdue]
        return {key: alarms for key, alarms in steps.items() if alarms}

    def _step(self, alarm: AlarmRow) -> Step | None:
        kin, now = family(alarm), self._now
        is_shelved = now < (alarm.shelved_until or 0)
        is_held = kin.reminder and self._is_quiet
        if alarm.last_told is None:
            if alarm.cleared is None:
                return (
                    None if is_shelved or is_held or now < self._expected_until(alarm) else "tell"
                )
            unremarkable = (
                is_shelved or kin.reminder or alarm.cleared <= self._expected_until(alarm)
            )
            return "drop" if unremarkable else "tell"
        if alarm.cleared is not None:
            if kin == DUE and not alarm.escalated and alarm.last_told <= (alarm.deadline or 0):
                return "drop"
            return "all-clear" if not is_held and self._is_calm(alarm, alarm.cleared) else None
        if is_shelved or is_held:
            return None
        if self._needs_escalation(alarm):
            return "escalate"
        return "repeat" if self._needs_repeating(alarm, alarm.last_told) else None

    def _expected_until(self, alarm: AlarmRow) -> float:
        """A chamber is expected to be cold for a while after a visit or a power cut."""
        if alarm.kind != "below":
            return 0
        door = 60 * self._settings.door_minutes
        visited = any(
            abs(alarm.since - at) <= door for at in self._scene.visits.get(alarm.subject, ())
        )
        warming = _WARM_UP * self._delay * (alarm.subject in self._power_cut)
        return alarm.since + grace if (grace := max(door * visited, warming)) else 0

    def _is_calm(self, alarm: AlarmRow, cleared: float) -> bool:
        """The more often it has come back, the longer it must stay away."""
        if not family(alarm).flaps:
            return True
        trouble, since = self._scene.trouble.get(alarm.subject), self._now - cleared
        warming = trouble == "below" and alarm.subject in self._power_cut
        if trouble == alarm.kind or (warming and since < _WARM_UP * self._delay):
            return False
        return since >= max(5, _CALM * self._delay) * (1 << min(alarm.returns, 2))

    def _needs_escalation(self, alarm: AlarmRow) -> bool:
        if alarm.escalated or alarm.acknowledged_by or not self._settings.escalation_urls:
            return False
        waited = self._now - max(alarm.first_told or 0, alarm.since)
        return family(alarm).escalates and waited >= 60 * self._settings.escalate_after_minutes

    def _needs_repeating(self, alarm: AlarmRow, told: float) -> bool:
        now, kin = self._now, family(alarm)
        if any(at is not None and told < at <= now for at in (alarm.shelved_until, alarm.deadline)):
            return True
        if kin == DUE:
            is_late = now > ((alarm.deadline or 0) if alarm.acknowledged_by else alarm.since)
            return is_late and now - told >= self._settings.repeat_hours * HOUR
        return not alarm.acknowledged_by and now - told >= (168 if kin.reminder else 24) * HOUR

    def _others_may_follow(self, fresh: Sequence[AlarmRow]) -> bool:
        """Buses notice a power cut at different moments. A hot oven waits for nothing."""
        shortest, longest = _GATHER_SECONDS
        patience = min(longest, max(shortest, 2 * self._delay))
        if any(a.kind == "above" or self._now >= a.raised + patience for a in fresh):
            return False
        known = {a.subject for a in self._alarms if family(a) == EXCURSION and a.cleared is None}
        began = min(alarm.since for alarm in fresh)
        return any(
            at < began or self._scene.trouble.get(name) in ("below", "no-data")
            for name, at in self._scene.read_at.items()
            if name not in known
        )
