"""Watches for signs that a chamber's temperature is not what it seems."""

from sqlalchemy.orm import Session

from daq.calibration import Corrections
from daq.excursions import Band
from daq.measurement import Measurement, Poll
from daq.reading import Value
from ovenroom.alerts import alarms
from ovenroom.settings.room import Chamber, Room

Findings = dict[tuple[str, str], str | None]


def findings(
    chamber: Chamber, poll: Poll, found: Measurement | None, band: Band, corrections: Corrections
) -> Findings:
    """By kind and sensor: what is wrong, or None. What this poll cannot tell is absent."""
    name, keys = chamber.name, chamber.keys
    said: Findings = {}
    for reading in poll.readings:
        outcome = reading.outcome
        if isinstance(outcome, Value):
            said["sensor", reading.sensor] = None
            if reading.sensor == name and (setpoint := outcome.setpoint) is not None:
                meant = (setpoint, corrections.apply(name, poll.at, setpoint))
                is_off = all(abs(c - band.celsius) > keys.setpoint_tolerance + 1e-6 for c in meant)
                text = (
                    f"The controller of {name} is set to {setpoint:.1f} °C, but the target is "
                    f"{band.celsius:g} °C. Check the setpoint, and that this is the right oven."
                )
                said["setpoint", name] = text if is_off else None
        elif found and found.celsius is not None:  # Otherwise it is an excursion.
            said["sensor", reading.sensor] = (
                f"{reading.sensor} gives no temperature: {outcome.reason}."
            )
    if found and found.celsius is not None and found.controller is not None:
        is_off = abs(found.celsius - found.controller) > (keys.max_disagreement or keys.tolerance)
        text = (
            f"The controller of {name} reads {found.controller:.1f} °C, and its reference "
            f"{found.celsius:.1f} °C."
        )
        said["disagreement", name] = text if is_off else None
    if found and found.spread is not None:
        is_off = found.spread > (keys.max_spread or 2 * keys.tolerance)
        text = f"The reference sensors of {name} lie {found.spread:.1f} K apart."
        said["spread", name] = text if is_off else None
    return said


class Instruments:
    """A finding becomes an alarm once it has lasted for the excursion delay."""

    def __init__(self, room: Room, session: Session, now: float) -> None:
        self._room = room
        self._since: dict[str, dict[str, float]] = {name: {} for name in room.chambers}
        self._raised: set[str] = set()
        for alarm in alarms.active(session):
            if alarms.family(alarm) != alarms.INSTRUMENT:
                continue
            if self._is_watched(alarm.kind, alarm.key.partition(":")[2]):
                self._raised.add(alarm.key)
                self._since[alarm.subject][alarm.key] = alarm.since
            else:
                alarms.clear(
                    session, alarm.key, f"The settings of {alarm.subject} have changed.", now
                )

    def see(
        self,
        session: Session,
        poll: Poll,
        found: Measurement | None,
        band: Band | None,
        corrections: Corrections,
    ) -> None:
        name, since = poll.chamber, self._since[poll.chamber]
        said: dict[str, str | None] = dict.fromkeys(since)
        if band is not None:
            each = findings(self._room.chambers[name], poll, found, band, corrections)
            said = {":".join(key): text for key, text in each.items()}
        for key, text in said.items():
            kind = key.partition(":")[0]
            if text is None:
                if since.pop(key, None) is not None and key in self._raised:
                    self._raised.remove(key)
                    over = f"This no longer applies to {name}: {alarms.KINDS[kind][1]}."
                    alarms.clear(session, key, over, poll.at)
            elif key not in self._raised:
                first = since[key] = min(since.get(key, poll.at), poll.at)
                if poll.at - first >= self._room.site.excursion_delay_seconds:
                    self._raised.add(key)
                    alarms.raise_alarm(
                        session, key, alarms.Concern(kind, name, text, first), poll.at
                    )

    def is_quiet(self, chamber: str) -> bool:
        return not self._since[chamber]

    def _is_watched(self, kind: str, sensor: str) -> bool:
        if kind in ("sensor", "setpoint"):
            return sensor in self._room.owners
        chamber = self._room.chambers.get(sensor)
        return chamber is not None and len(chamber.references) > (kind == "spread")
