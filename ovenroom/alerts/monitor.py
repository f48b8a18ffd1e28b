"""Applies the rules for excursions and instruments to each poll, by what was last known."""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple

from daq.calibration import Corrections
from daq.excursions import Band
from daq.measurement import Measurement, Poll
from daq.reading import State, Value
from daq.stillness import STUCK_DELAYS, Stillness
from ovenroom.alerts.alarms import Alarms
from ovenroom.alerts.kinds import Key, Kind
from ovenroom.alerts.knowledge import Knowledge
from ovenroom.alerts.memory import Counts
from ovenroom.alerts.policy import Sight
from ovenroom.alerts.rules import excursions, instruments
from ovenroom.chambers.targets import Targets
from ovenroom.settings.room import Room

_SHORTEST_PATIENCE_SECONDS = 60  # for a poll that does not come at all


class _Calm(NamedTuple):
    """The bounds within which a chamber's next poll can raise no alarm, and so skips the rules."""

    low: float
    high: float
    setpoint: float | None


class _Chamber:
    """The rules for one chamber, and what they last saw."""

    def __init__(self, room: Room, name: str, alarms: Alarms, counts: Counts) -> None:
        self.excursions = excursions.ExcursionRule(room, name, alarms, counts.spells.get(name, ()))
        self.instruments = instruments.InstrumentRule(room, name, alarms, counts.findings)
        self.calm: _Calm | None = None
        self.band: Band | None = None
        self.latest: tuple[float, float | None] | None = None  # its time and temperature
        self.polled_at = inf  # by the box's uptime
        self.troubled_at: dict[Kind, float] = {}

    @property
    def is_quiet(self) -> bool:
        return self.excursions.watch.is_quiet and not self.instruments.since


class Monitor:
    """For one set of settings. `counts` carries its delays on to the next, or across a restart."""

    def __init__(self, room: Room, alarms: Alarms, counts: Counts, now: float) -> None:
        self._room = room
        self._stillness = {s: old for s, old in counts.stillness.items() if s in room.owners}
        for stillness in self._stillness.values():
            stillness.at = max(stillness.at, now)  # Nothing was seen while the service was stopped.
        self._chambers = {
            name: _Chamber(room, name, alarms, counts)
            for name, chamber in room.chambers.items()
            if chamber.sensors
        }
        site = room.site
        self._delay = max(site.excursion_delay_seconds, site.poll_seconds)
        self._soonest_stuck = STUCK_DELAYS * self._delay  # For speed: it spares most polls a call.
        self._patience = max(3 * site.poll_seconds, _SHORTEST_PATIENCE_SECONDS)
        self.learn(Knowledge(), now)
        self._end_unwatched(alarms, now)

    def learn(self, knowledge: Knowledge, now: float) -> None:
        self._targets = Targets(self._room, knowledge.use.as_of(now))
        self._corrections = Corrections(knowledge.calibrations)
        for chamber in self._chambers.values():
            chamber.calm = None

    def see(self, polls: Iterable[Poll], now: float, uptime: float) -> None:
        for poll in polls:
            chamber = self._chambers.get(poll[0])
            if chamber is None:
                continue
            chamber.polled_at = uptime
            # For speed: nearly every poll is calm, and needs none of the rules but stillness.
            sensor, at, value, _ = poll[1][0]
            if chamber.calm and type(value) is Value and sensor == poll[0]:
                low, high, setpoint = chamber.calm
                celsius = value.celsius
                if low <= celsius <= high and value.setpoint == setpoint:
                    chamber.latest = (at, celsius)
                    self._see_stillness(chamber, sensor, at, celsius, True)
                    continue
            self._apply_rules(chamber, poll)
        self._miss_polls(now, uptime)

    def sights(self) -> dict[str, Sight]:
        """Of the chambers that have a target and have been polled."""
        return {
            name: Sight(
                *chamber.latest, _trouble(chamber.band, chamber.latest[1]), chamber.troubled_at
            )
            for name, chamber in self._chambers.items()
            if chamber.band and chamber.latest
        }

    def with_target(self, now: float) -> list[str]:
        return [name for name in self._chambers if self._targets.band(name, now)]

    def counts(self) -> Counts:
        counts = Counts(stillness=self._stillness)
        for name, chamber in self._chambers.items():
            if spells := chamber.excursions.watch.pending():
                counts.spells[name] = spells
            counts.findings |= {str(key): at for key, at in chamber.instruments.since.items()}
        return counts

    @property
    def is_counting(self) -> bool:
        """Whether some delay is running."""
        return not all(chamber.calm or chamber.is_quiet for chamber in self._chambers.values())

    def _apply_rules(self, chamber: _Chamber, poll: Poll) -> None:
        name = poll.chamber
        sensors = self._room.chambers[name].sensors
        if any(reading.sensor not in sensors for reading in poll.readings):
            return  # It was polled under other settings.
        chamber.band = band = self._targets.band(name, poll.at)
        found = poll.measure(sensors, self._corrections)
        chamber.instruments.see(poll, found, band, self._corrections)
        if found:
            self._judge(chamber, found)
        is_in_band = found is not None and _trouble(band, found.celsius) is None
        for reading in poll.readings:
            if band is None:
                self._stillness.pop(reading.sensor, None)
            elif reading.celsius is not None:
                self._see_stillness(chamber, reading.sensor, poll.at, reading.celsius, is_in_band)
        chamber.calm = self._calm_after(chamber, poll)

    def _judge(self, chamber: _Chamber, found: Measurement) -> None:
        chamber.latest = (found.at, found.celsius)
        if trouble := _trouble(chamber.band, found.celsius):
            chamber.troubled_at[trouble] = found.at
        chamber.excursions.see(found, chamber.band)

    def _calm_after(self, chamber: _Chamber, poll: Poll) -> _Calm | None:
        """Only a chamber that is read by one uncorrected sensor has a short way."""
        name = poll.chamber
        value = poll.readings[0].outcome
        is_simple = [*self._room.chambers[name].sensors] == [name] and name not in self._corrections
        will_change = any(at > poll.at for at in self._targets.changes(name))
        if not is_simple or will_change or not chamber.is_quiet or not isinstance(value, Value):
            return None
        band = chamber.band or Band(0, inf)
        return _Calm(band.celsius - band.tolerance, band.celsius + band.tolerance, value.setpoint)

    def _see_stillness(
        self, chamber: _Chamber, sensor: str, at: float, celsius: float, is_in_band: bool
    ) -> None:
        if chamber.band is None:
            return
        stillness = self._stillness.get(sensor)
        if stillness is None:
            stillness = self._stillness[sensor] = Stillness(celsius, at)
        stillness.feed(at, celsius, is_in_band, self._patience)
        is_stuck = stillness.run >= self._soonest_stuck and stillness.is_stuck(self._delay)
        if is_stuck or chamber.instruments.since:
            chamber.instruments.see_stillness(sensor, stillness, is_stuck)
            chamber.calm = None

    def _miss_polls(self, now: float, uptime: float) -> None:
        """A bus that hangs gives no poll at all, not even a failed one."""
        for name, chamber in self._chambers.items():
            if chamber.polled_at > uptime:  # It has not been polled yet.
                chamber.polled_at = uptime
            elif uptime - chamber.polled_at > self._patience:
                chamber.calm = None
                chamber.band = self._targets.band(name, now)
                missed = Measurement(now, name, None, State.NO_ANSWER, "its polls have stopped")
                self._judge(chamber, missed)

    def _end_unwatched(self, alarms: Alarms, now: float) -> None:
        """Alarms that these settings give no way of ending."""
        possible = set()
        for name in self._chambers:
            possible |= {Key(kind, name) for kind in excursions.KINDS.values()}
            possible |= set(instruments.possible_keys(self._room.chambers[name]))
        for alarm in alarms.active([*excursions.KINDS.values(), *instruments.KINDS]):
            if alarm.key not in possible:
                ending = f"The settings have changed, so this is not watched now: {alarm.text}"
                alarms.clear(alarm.key, ending, now, seen=False)


def _trouble(band: Band | None, celsius: float | None) -> Kind | None:
    if band is None:
        return None
    if celsius is None:
        return Kind.NO_DATA
    side = band.side(celsius)
    return excursions.KINDS[side] if side else None
