"""A chamber that is too hot, too cold or without a temperature."""

from collections.abc import Iterable
from math import ceil, log2

from daq.excursions import Band, Excursion, Spell, Watch
from daq.measurement import Measurement
from ovenroom.alerts.alarms import Alarms
from ovenroom.alerts.kinds import Concern, Key, Kind
from ovenroom.settings.room import Room
from ovenroom.times import duration, spoken

KINDS = {"above": Kind.ABOVE, "below": Kind.BELOW, "no-data": Kind.NO_DATA}
FAR_TOO_HOT_KELVIN = 10


class ExcursionRule:
    """For one chamber. It goes on from the alarms that are open, and from `spells`."""

    def __init__(self, room: Room, name: str, alarms: Alarms, spells: Iterable[Spell]) -> None:
        self._room = room
        self._name = name
        self._alarms = alarms
        going = [
            Excursion(side, alarm.since, alarm.celsius)  # type: ignore[arg-type]
            for side, kind in KINDS.items()
            if (alarm := alarms.get(Key(kind, name)))
        ]
        self.watch = Watch(room.site.excursion_delay_seconds, going)
        self.watch.resume(spells)

    def see(self, found: Measurement, band: Band | None) -> None:
        for change in self.watch.feed(found.at, found.celsius, band):
            key = Key(KINDS[change.kind], self._name)
            if band is None:
                ending = (
                    f"{self._name} was {_was(change)}. It has no target now: it is empty or out of "
                    "service, or its settings have changed."
                )
                self._alarms.clear(key, ending, found.at, seen=False)
            elif change.end is None:
                self._alarms.raise_(self._concern(key, change, found, band), found.at)
            elif self._is_outside_old_band(key, found):
                ending = (
                    f"{self._name} was {_was(change)}, and still reads {found.celsius:.1f} °C. Its "
                    f"band has been changed to {band.celsius:g} ± {band.tolerance:g} °C."
                )
                self._alarms.clear(key, ending, found.at, seen=False)
            else:
                self._alarms.clear(key, self._ending(change, change.end), found.at)
        if band and found.celsius is None and found.controller is not None:
            self._heed_controller(found, found.controller, band)

    def _heed_controller(self, found: Measurement, celsius: float, band: Band) -> None:
        """With the references dead, the controller gives no temperature but can show a runaway."""
        alarm = self._alarms.get(Key(Kind.NO_DATA, self._name))
        level = heat_level(celsius - band.celsius)
        if alarm and level > alarm.level:
            concern = self._concern(alarm.key, Excursion("no-data", alarm.since), found, band)
            self._alarms.raise_(concern._replace(level=level), found.at)

    def _is_outside_old_band(self, key: Key, found: Measurement) -> bool:
        alarm = self._alarms.get(key)
        if alarm is None or alarm.band is None or found.celsius is None:
            return False
        return alarm.band.side(found.celsius) == key.kind.code

    def _concern(self, key: Key, change: Excursion, found: Measurement, band: Band) -> Concern:
        since = f"since {spoken(change.start, self._room.zone)}"
        if change.peak is None:
            text = f"{self._name} has given no temperature {since}: {found.reason}."
            if found.controller is not None:
                text += (
                    f" Its controller reads {found.controller:.1f} °C, and the target is "
                    f"{band.celsius:g} °C."
                )
            return Concern(key, self._name, text, change.start)
        text = (
            f"{self._name} has reached {change.peak:.1f} °C. It should be at {band.celsius:g} ± "
            f"{band.tolerance:g} °C, and has been {key.kind.words} {since}."
        )
        level = heat_level(change.peak - band.celsius)
        return Concern(key, self._name, text, change.start, level, change.peak, band=band)

    def _ending(self, change: Excursion, end: float) -> str:
        until = spoken(end, self._room.zone)
        return f"{self._name} was {_was(change)} for {duration(end - change.start)}, until {until}."


def heat_level(kelvin_too_hot: float) -> int:
    """0 up to 10 K, then one more on passing 10, 20, 40 K and so on."""
    ratio = round(kelvin_too_hot / FAR_TOO_HOT_KELVIN, 6)
    return ceil(log2(ratio)) if ratio > 1 else 0


def _was(excursion: Excursion) -> str:
    if excursion.peak is None:
        return "without a temperature"
    return f"{KINDS[excursion.kind].words} (at worst {excursion.peak:.1f} °C)"
