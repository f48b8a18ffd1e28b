"""The excursions in imported readings, by the rule that judges polled ones.

They are worked out when they are asked for, and never stored. So they raise no alert, and they
follow each import, loading, calibration and voiding, in whatever order those were entered.
The summaries show which hours need a closer look; only those hours' readings are read.
"""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from daq.excursions import SETTLING_SECONDS, WINDOW_DELAYS, Band, Excursion, Kind, Watch
from ovenroom.chambers.targets import Targets
from ovenroom.programmes.exposures import Ledgers
from ovenroom.store import scans
from ovenroom.store.readings import corrections_in
from ovenroom.store.schema import ExcursionRow, ReasonRow, SensorRow
from scheduler.summary import SHORTEST_HOLD, Summary
from scheduler.units import DAY, HOUR

_LOOK_BACK = 2 * DAY


class _Reading(NamedTuple):
    """`hold` is the longest gap, in seconds, that it may bridge."""

    at: float
    celsius: float | None
    reason: int | None
    hold: float


def imported_excursions(
    ledgers: Ledgers, chamber: str, start: float, end: float
) -> list[ExcursionRow]:
    """Those that touch a period, each whole. The rows are in no session, and all have an end."""
    found = []
    for first, last in _spans(ledgers.history.sources.get(chamber, [])):
        if first < end and start < last:
            replay = _Replay(ledgers, chamber, first)
            replay.run(replay.calm_before(start, first), last, end)
            found += replay.found
    return [row for row in found if row.start < end and (row.end or end) > start]


def _spans(sources: list[SensorRow]) -> list[tuple[float, float]]:
    """The periods that imports cover. Files that follow on from each other make one."""
    imports = [row for row in sources if row.import_id is not None]
    hold = max((row.hold for row in imports), default=0)
    spans: list[tuple[float, float]] = []
    for row in sorted(imports, key=lambda row: row.first):
        last = (row.last or row.first) + 0.001
        if spans and row.first <= spans[-1][1] + hold:
            spans[-1] = spans[-1][0], max(last, spans[-1][1])
        else:
            spans.append((row.first, last))
    return spans


def _is_calm(summary: Summary, band: Band) -> bool:
    """Whether it is known to be in band throughout."""
    if summary.gaps or summary.low is None or summary.high is None:
        return False
    return not band.side(summary.low) and not band.side(summary.high)


class _Replay:
    """Feeds one chamber's imported readings to a watch, in order of time."""

    def __init__(self, ledgers: Ledgers, chamber: str, since: float) -> None:
        self.found: list[ExcursionRow] = []
        self._ledgers = ledgers
        self._chamber = chamber
        self._targets = Targets.since(ledgers.lab, ledgers.session, since)
        self._corrections = corrections_in(ledgers.session)
        sources = ledgers.history.sources[chamber]
        self._imports = {row.id: row for row in sources if row.import_id is not None}
        self._polled = [row for row in sources if row.import_id is None]
        self._delay = ledgers.limits.at(since).delay
        self._watch = Watch(self._delay)
        self._open: dict[Kind, ExcursionRow] = {}
        self._last = _Reading(since, None, None, 0)

    def calm_before(self, moment: float, first: float) -> float:
        """A time before `moment` from which a new watch judges as one begun at `first` would."""
        if moment - _LOOK_BACK <= first:
            return first
        needed = WINDOW_DELAYS * self._ledgers.limits.at(moment).delay + SETTLING_SECONDS
        for start, end, band in self._periods(moment - _LOOK_BACK, moment):
            if band is None:
                return start
            calm_since = start
            for hour in self._summaries(start, end, HOUR):
                if not _is_calm(hour, band):
                    calm_since = hour.end
                elif hour.end - calm_since >= needed:
                    return hour.end
        return first

    def run(self, first: float, last: float, enough: float) -> None:
        """From `first` to `last`, or to the first quiet time after `enough`."""
        for start, end, band in self._periods(first, last):
            if band is None:
                self._break_off(start)
                continue
            self._use_delay(self._ledgers.limits.at((start + end) / 2).delay)
            for day in self._summaries(start, end, DAY):
                if day.start >= enough + _LOOK_BACK and self._watch.is_quiet:
                    return
                self._look_at(day, band)
        self._break_off(self._last.at)

    def _periods(self, first: float, last: float) -> Iterator[tuple[float, float, Band | None]]:
        changes = [at for at in self._targets.changes(self._chamber) if first < at < last]
        for start, end in pairwise(sorted({first, *changes, last})):
            yield start, end, self._targets.band(self._chamber, (start + end) / 2)

    def _summaries(self, start: float, end: float, longest: int) -> list[Summary]:
        ledgers = self._ledgers
        return ledgers.history.summaries(self._chamber, start, end, ledgers.now, longest)

    def _use_delay(self, delay: float) -> None:
        if delay != self._delay:
            going = [Excursion(row.kind, row.start, row.peak) for row in self._open.values()]
            pending = self._watch.pending()
            self._delay = delay
            self._watch = Watch(delay, going)
            self._watch.resume(pending)

    def _look_at(self, summary: Summary, band: Band) -> None:
        if self._watch.is_quiet and _is_calm(summary, band):
            self._pass_over(summary)
        elif (peak := self._peak_if_still_out(summary, band)) is not None:
            self._feed(_Reading(summary.start, peak, None, 0), band)
            self._pass_over(summary)
        elif summary.bins and summary.end - summary.start > HOUR and self._is_dense(summary):
            for hour in self._summaries(summary.start, summary.end, HOUR):
                self._look_at(hour, band)
        else:
            self._read(summary.start, summary.end, band)

    def _pass_over(self, summary: Summary) -> None:
        """It has no gap, so its last reading holds until the next, however far off that is."""
        reach = self._ledgers.history.reach(self._chamber, summary.start, summary.end)
        self._last = _Reading(summary.end, None, None, reach)

    def _is_dense(self, summary: Summary) -> bool:
        """If not, a day's readings are read sooner than its hours are summarised."""
        reach = self._ledgers.history.reach(self._chamber, summary.start, summary.end)
        return reach <= SHORTEST_HOLD or self._may_be_polled(summary.end)

    def _may_be_polled(self, until: float) -> bool:
        return any(row.first < until for row in self._polled)

    def _peak_if_still_out(self, summary: Summary, band: Band) -> float | None:
        """The summary's extreme, if all that it does is to prolong an open excursion."""
        low, high = summary.low, summary.high
        if summary.gaps or low is None or high is None or self._may_be_polled(summary.end):
            return None
        side = band.side(low)
        if side != band.side(high) or list(self._open) != [side]:
            return None
        return high if side == "above" else low

    def _read(self, start: float, end: float, band: Band) -> None:
        """Feeds the readings of a period. Where polled ones cover the time, the service judged."""
        polled = []
        if self._may_be_polled(end):
            history = self._ledgers.history
            known = history.known([self._chamber], start, end, self._ledgers.now, only_polled=True)
            polled = [(a / 1000, b / 1000) for a, b, _ in known[self._chamber]]
        passed = bisect_right(polled, start, key=lambda span: span[1])
        covered_until = start
        for reading in self._readings(start, end):
            while passed < len(polled) and polled[passed][0] <= reading.at:
                self._break_off(polled[passed][0])
                covered_until = polled[passed][1]
                passed += 1
            if reading.at >= covered_until:
                if reading.at - self._last.at > self._last.hold:
                    self._break_off(self._last.at)
                self._feed(reading, band)
        if passed < len(polled) and polled[passed][0] < end:
            self._break_off(polled[passed][0])

    def _readings(self, start: float, end: float) -> list[_Reading]:
        """The imported readings from `start` to just before `end`, corrected."""
        period = round(start * 1000), round(end * 1000) - 1
        found: dict[int, _Reading] = {}
        rows = scans.between(self._ledgers.session, self._imports, *period)
        for millis, number, milli, reason in rows:
            sensor = self._imports[number]
            at = millis / 1000
            celsius = None if milli is None else milli / 1000
            if celsius is not None and not sensor.already_corrected:
                celsius = round(self._corrections.apply(sensor.name, at, celsius), 3)
            if celsius is not None or millis not in found:  # A temperature outranks a failure.
                found[millis] = _Reading(at, celsius, reason, sensor.hold)
        return list(found.values())

    def _feed(self, reading: _Reading, band: Band) -> None:
        self._last = reading
        for change in self._watch.feed(reading.at, reading.celsius, band):
            if change.kind not in self._open:
                self._begin(change, reading, band)
            self._update(change)

    def _break_off(self, at: float) -> None:
        """Ends what is open at `at`, or at the last reading if that cannot hold so long."""
        if at - self._last.at > self._last.hold:
            at = self._last.at
        for change in self._watch.feed(at, None, None):
            self._update(change)

    def _begin(self, change: Excursion, reading: _Reading, band: Band) -> None:
        row = ExcursionRow(
            chamber=self._chamber,
            kind=change.kind,
            start=change.start,
            target=band.celsius,
            tolerance=band.tolerance,
        )
        if reading.reason is not None:
            row.reason = self._ledgers.session.get_one(ReasonRow, reading.reason).text
        self._open[change.kind] = row
        self.found.append(row)

    def _update(self, change: Excursion) -> None:
        row = self._open[change.kind]
        row.peak = change.peak
        row.end = change.end
        if change.end is not None:
            del self._open[change.kind]
