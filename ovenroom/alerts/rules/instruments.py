"""Signs that a chamber's temperature is not what it seems."""

from daq.calibration import Corrections
from daq.excursions import Band
from daq.measurement import Measurement, Poll
from daq.reading import Value
from daq.stillness import Stillness
from ovenroom.alerts.alarms import Alarms
from ovenroom.alerts.kinds import Concern, Family, Key, Kind
from ovenroom.settings.room import Chamber, Room
from ovenroom.times import duration

KINDS = [kind for kind in Kind if kind.family == Family.INSTRUMENT]

# What is wrong, or None for what is in order. What a poll cannot tell is absent.
Findings = dict[Key, str | None]


class InstrumentRule:
    """For one chamber. A finding becomes an alarm once it has lasted for the excursion delay."""

    def __init__(
        self, room: Room, name: str, alarms: Alarms, found_since: dict[str, float]
    ) -> None:
        """`found_since` holds, by stored key, the findings from before a restart."""
        self._chamber = room.chambers[name]
        self._delay = room.site.excursion_delay_seconds
        self._alarms = alarms
        self.since: dict[Key, float] = {}
        for key in possible_keys(self._chamber):
            if alarm := alarms.get(key):
                self.since[key] = alarm.since
            elif str(key) in found_since and key.kind != Kind.STUCK:
                self.since[key] = found_since[str(key)]

    def see(
        self, poll: Poll, found: Measurement | None, band: Band | None, corrections: Corrections
    ) -> None:
        name = self._chamber.name
        if band is None:
            for key in self.since:
                ending = f"{name} has no target now, so this is not checked: {key.kind.words}."
                self._alarms.clear(key, ending, poll.at, seen=False)
            self.since.clear()
            return
        said = _of_sensors(self._chamber, poll, found, band, corrections)
        if found:
            said |= _of_agreement(self._chamber, found)
        for key, text in said.items():
            if text is None:
                self._end(key, poll.at)
                continue
            first = self.since[key] = min(self.since.get(key, poll.at), poll.at)
            if poll.at - first >= self._delay and not self._alarms.get(key):
                self._alarms.raise_(Concern(key, name, text, first), poll.at)

    def see_stillness(self, sensor: str, stillness: Stillness, is_stuck: bool) -> None:
        """The alarm ends only when the sensor gives another value."""
        key = Key(Kind.STUCK, sensor)
        alarm = self._alarms.get(key)
        if alarm and alarm.celsius != stillness.celsius:
            self._end(key, stillness.at)
        elif is_stuck and not alarm:
            self.since[key] = stillness.at - stillness.run
            text = (
                f"{sensor} has read exactly {stillness.celsius:g} °C for "
                f"{duration(stillness.run)}, though it used to move. The oven may be at any "
                "temperature."
            )
            name = self._chamber.name
            concern = Concern(key, name, text, self.since[key], celsius=stillness.celsius)
            self._alarms.raise_(concern, stillness.at)

    def _end(self, key: Key, now: float) -> None:
        if self.since.pop(key, None) is not None:
            ending = f"This no longer applies to {self._chamber.name}: {key.kind.words}."
            self._alarms.clear(key, ending, now)


def possible_keys(chamber: Chamber) -> list[Key]:
    """The alarms that the chamber's sensors can raise, and so can end."""
    keys = [Key(kind, sensor) for kind in (Kind.SENSOR, Kind.STUCK) for sensor in chamber.sensors]
    has_controller = chamber.name in chamber.sensors
    if has_controller:
        keys.append(Key(Kind.SETPOINT, chamber.name))
    if has_controller and chamber.references:
        keys.append(Key(Kind.DISAGREEMENT, chamber.name))
    if len(chamber.references) > 1:
        keys.append(Key(Kind.SPREAD, chamber.name))
    return keys


def _of_sensors(
    chamber: Chamber, poll: Poll, found: Measurement | None, band: Band, corrections: Corrections
) -> Findings:
    said: Findings = {}
    for sensor, at, outcome, _ in poll.readings:
        if not isinstance(outcome, Value):
            if found and found.celsius is not None:  # Otherwise it is an excursion.
                said[Key(Kind.SENSOR, sensor)] = f"{sensor} gives no temperature: {outcome.reason}."
            continue
        said[Key(Kind.SENSOR, sensor)] = None
        if sensor == chamber.name and outcome.setpoint is not None:
            # It may be set to the target, or offset by its calibration.
            meant = (outcome.setpoint, corrections.apply(sensor, at, outcome.setpoint))
            error = min(abs(celsius - band.celsius) for celsius in meant)
            text = (
                f"The controller of {sensor} is set to {outcome.setpoint:.1f} °C, but the target "
                f"is {band.celsius:g} °C."
            )
            is_wrong = error > chamber.keys.setpoint_tolerance + 1e-6
            said[Key(Kind.SETPOINT, sensor)] = text if is_wrong else None
    return said


def _of_agreement(chamber: Chamber, found: Measurement) -> Findings:
    name = chamber.name
    keys = chamber.keys
    said: Findings = {}
    if found.celsius is not None and found.controller is not None:
        is_off = abs(found.celsius - found.controller) > (keys.max_disagreement or keys.tolerance)
        text = (
            f"The controller of {name} reads {found.controller:.1f} °C, and its reference "
            f"{found.celsius:.1f} °C."
        )
        said[Key(Kind.DISAGREEMENT, name)] = text if is_off else None
    if found.spread is not None:
        is_off = found.spread > (keys.max_spread or 2 * keys.tolerance)
        text = f"The reference sensors of {name} lie {found.spread:.1f} K apart."
        said[Key(Kind.SPREAD, name)] = text if is_off else None
    return said
