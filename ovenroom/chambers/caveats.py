"""What each sensor's readings could not vouch for, and when. The service keeps this record."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from sqlalchemy.orm import Session

from daq.caveats import Caveat, Caveats
from daq.measurement import Poll
from daq.reading import Value
from ovenroom.errors import listing
from ovenroom.settings.room import Room
from ovenroom.store.notes import note, set_note
from scheduler.units import DAY

_KEY = "caveats"


class Period(NamedTuple):
    """A time in which a caveat held.

    `start` is None if it held from the sensor's first reading, and `end` while it still holds.
    """

    caveat: Caveat
    start: float | None
    end: float | None

    def overlaps(self, first: float, last: float) -> bool:
        return (self.start is None or self.start <= last) and (self.end is None or self.end > first)


class CaveatRecord:
    """Each sensor's periods with caveats. `see` follows the polls, and `save` stores changes."""

    def __init__(self, room: Room, session: Session) -> None:
        self._room = room
        self._has_changed = False
        self._periods: dict[str, list[Period]] = {
            sensor: [Period(Caveat(name), start, end) for name, start, end in periods]
            for sensor, periods in note(session, _KEY, {}).items()
        }

    def periods(self, sensor: str) -> list[Period]:
        """A sensor's periods. Until it has been read, they follow from its settings."""
        if sensor in self._periods:
            return self._periods[sensor]
        return [Period(caveat, None, None) for caveat in expected(self._room, sensor)]

    def current(self, sensor: str) -> Caveats:
        return tuple(period.caveat for period in self.periods(sensor) if period.end is None)

    def see(self, poll: Poll) -> None:
        for sensor, at, outcome, _ in poll.readings:
            if not isinstance(outcome, Value) or outcome.caveats is None:
                continue
            if sensor not in self._periods:
                self._periods[sensor] = [Period(caveat, None, None) for caveat in outcome.caveats]
                self._has_changed = True
            elif set(outcome.caveats) != set(self.current(sensor)):
                self._periods[sensor] = _changed(self._periods[sensor], outcome.caveats, at)
                self._has_changed = True

    def save(self, session: Session) -> None:
        if self._has_changed:
            plain = {name: list(map(list, periods)) for name, periods in self._periods.items()}
            set_note(session, _KEY, plain)
            self._has_changed = False


def rename_sensors(session: Session, new_name: Callable[[str], str]) -> None:
    stored = note(session, _KEY, {})
    # The old name's periods come last, and so replace any under the new one.
    order = sorted(stored, key=lambda sensor: new_name(sensor) != sensor)
    set_note(session, _KEY, {new_name(sensor): stored[sensor] for sensor in order})


def expected(room: Room, sensor: str) -> Caveats:
    """The caveats that follow from the settings alone."""
    chamber = room.owners.get(sensor)
    if chamber is None:
        return ()
    own = next(one for one in (chamber.sensor, *chamber.references) if one and one.name == sensor)
    return own.caveats(room.wire_of[sensor].bus)


def sentences(found: Iterable[tuple[str, Caveat]]) -> Iterator[str]:
    """A sentence for each caveat, which names its sensors and says what to do."""
    sensors: dict[Caveat, list[str]] = defaultdict(list)
    for sensor, caveat in found:
        sensors[caveat].append(sensor)
    for caveat, names in sensors.items():
        yield f"{listing(names)}: {caveat.meaning}. {caveat.remedy}"


def matters(room: Room, sensor: str, caveat: Caveat) -> bool:
    """Whether a sensor's caveat bears on its chamber's record."""
    chamber = room.owners[sensor]
    if caveat == Caveat.NO_SETPOINT:
        return sensor == chamber.name  # A reference sensor needs no setpoint.
    if caveat == Caveat.FAULTS_UNSEEN:
        # Only if it decides: reference sensors would show up a controller's dead sensor.
        return chamber.sensors[sensor]
    return True


def _changed(periods: list[Period], caveats: Caveats, at: float) -> list[Period]:
    """The periods, given that just `caveats` hold from `at`.

    A caveat that returns within a day goes on, so that a wavering device fills no pages.
    """
    changed = []
    for period in periods:
        if period.caveat not in caveats:
            changed.append(period._replace(end=period.end or at))
        elif period.end is None or at - period.end < DAY:
            changed.append(period._replace(end=None))
        else:
            changed.append(period)
    holding = {period.caveat for period in changed if period.end is None}
    return changed + [Period(caveat, at, None) for caveat in caveats if caveat not in holding]
