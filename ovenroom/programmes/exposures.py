"""Joins the oven log to the groups: each one's ledger, and the due time that follows from it."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from math import inf
from typing import Any, TypeVar

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.lab import Lab
from ovenroom.programmes.stay_logs import StayLog, remembered_log
from ovenroom.settings.programme import Programme, stored_programme
from ovenroom.store.database import READS_ONLY
from ovenroom.store.history import History
from ovenroom.store.limits import LimitHistory
from ovenroom.store.schema import GroupRow, ProgrammeRow, RulingRow, StayRow
from scheduler import due, ledger
from scheduler.ledger import Aim, Exposure, Ruling, Tally
from scheduler.summary import Segment, Summary, joined_gaps, within
from scheduler.units import DAY, HOUR

T = TypeVar("T")

# For this long after a withdrawal, new readings may still bear on a gap before it.
SETTLING_SECONDS = 2 * DAY
_SPARSE_SECONDS = HOUR + 60  # An hourly logger's times may wander a little.


class Ledgers:
    """The groups' ledgers as they stand now. It is valid for the transaction that it is given."""

    def __init__(self, lab: Lab, session: Session) -> None:
        self.lab = lab
        self.session = session
        self.now = lab.clock.now()
        self._specs: dict[int, Programme] = {}
        self._stays: dict[tuple[object, ...], Exposure] = {}
        self._tallies: dict[tuple[int, Aim], tuple[Summary, Tally]] = {}
        self._logs: dict[tuple[str, float, float], StayLog] = {}
        self._aged: dict[tuple[StayRow, float, float, float], float] = {}
        self._sparse: dict[tuple[str, float, float], float] = {}
        self._answers: dict[Hashable, Any] = {}

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        """For speed: what `work` gives is kept under `key`, unless the transaction can write."""
        if READS_ONLY not in self.session.info:
            return work()
        if key not in self._answers:
            self._answers[key] = work()
        answer: T = self._answers[key]
        return answer

    def of_letter(self, programme: ProgrammeRow, letter: str) -> list[GroupRow]:
        """The groups of one series."""
        return self.once(
            ("letter", programme, letter),
            lambda: [group for group in programme.groups if group.letter == letter],
        )

    @cached_property
    def history(self) -> History:
        return History(self.session)

    @cached_property
    def limits(self) -> LimitHistory:
        return LimitHistory(self.lab.room, self.session, self.now)

    def spec(self, group: GroupRow) -> Programme:
        if group.programme_id not in self._specs:
            self._specs[group.programme_id] = stored_programme(group.programme.spec)
        return self._specs[group.programme_id]

    def draw_up(self, groups: Iterable[GroupRow]) -> None:
        """Works out these groups' ledgers a chamber at a time, so that memory holds one log."""
        stays = defaultdict(list)
        for group in groups:
            for stay in group.stays:
                stays[stay.chamber].append(stay)
        for some in stays.values():
            for stay in some:
                self._of_stay(stay.group, stay)
            self._tallies.clear()
            self.history.release()

    def exposure(self, group: GroupRow, cycles: int | None = None) -> Exposure | None:
        """Over the group's first `cycles` cycles, or all. None until it is loaded."""
        return self.once(("exposure", group, cycles), lambda: self._exposure(group, cycles))

    def _exposure(self, group: GroupRow, cycles: int | None) -> Exposure | None:
        stays = [stay for stay in group.stays if cycles is None or stay.cycle <= cycles]
        if not stays or group.hours is None:
            return None
        first, *rest = (self._of_stay(group, stay) for stay in stays)
        is_out = stays[-1].withdrawn is not None
        planned_hours = group.hours * stays[-1].cycle if is_out else None
        return replace(sum(rest, first), hours=planned_hours)

    def window(self, group: GroupRow) -> due.Window | None:
        """When the present cycle ends. Lost hours, and time between two ovens, put it off."""
        stays = [stay for stay in group.stays if stay.cycle == group.cycle]
        return self._window(group, stays) if stays and group.hours is not None else None

    def missed_windows(self, group: GroupRow) -> dict[int, tuple[float, due.Window]]:
        """The withdrawal and the window of each cycle that ended outside it."""
        return self.once(("missed", group), lambda: self._missed_windows(group))

    def _missed_windows(self, group: GroupRow) -> dict[int, tuple[float, due.Window]]:
        missed = {}
        for cycle, some in groupby(group.stays, lambda stay: stay.cycle):
            stays = list(some)
            withdrawn = stays[-1].withdrawn
            window = self._window(group, stays)
            if withdrawn is not None and window.hours_outside(withdrawn):
                missed[cycle] = withdrawn, window
        return missed

    def real_hours(self, group: GroupRow, cycles: int | None = None) -> float:
        """The time in the oven less the lost hours, in the first `cycles` cycles or in all."""
        exposure = self.exposure(group, cycles)
        return round(exposure.tally.elapsed - exposure.tally.lost, 2) if exposure else 0.0

    def aged_hours(self, stay: StayRow, hic: float) -> float:
        """Σ r·dt over a stay, for a material with this halving interval."""
        key = (stay, stay.loaded, self._end(stay), hic)
        if key not in self._aged:
            exposure = self._of_stay(stay.group, stay)
            known = self._log(stay).known(exposure.aim._replace(hic=hic))
            self._aged[key] = ledger.total([known, *map(ledger.weigh_unknown, exposure.gaps)]).aged
        return self._aged[key]

    def spent(self, stay: StayRow) -> Summary:
        """How long the stay was at each temperature."""
        return self._log(stay).spent

    def _log(self, stay: StayRow, summaries: list[Summary] | None = None) -> StayLog:
        """`summaries` are the stay's, if they are at hand."""
        chamber, start, end = key = (stay.chamber, stay.loaded, self._end(stay))
        if key not in self._logs:
            summaries = summaries or self.history.summaries(chamber, start, end)
            summaries = summaries or [Summary(start, end, (), (), ())]
            add_up = StayLog if stay.withdrawn is None else remembered_log
            self._logs[key] = add_up(summaries)
        return self._logs[key]

    def sparse_hours(self, stay: StayRow) -> float:
        """The time of the stay that rests on readings which were held for over an hour."""
        chamber, start, end = key = (stay.chamber, stay.loaded, self._end(stay))
        if key not in self._sparse:
            slow = [
                (max(start, row.first), min(end, row.last or end))
                for row in self.history.sources.get(chamber, ())
                if row.hold > _SPARSE_SECONDS
            ]
            long_held: set[Segment] = set()
            for first, last in slow:
                while first < last:
                    stop = min(last, first + 16 * DAY)  # Bounds the readings in memory.
                    known = self.history.known([chamber], first, stop, self.now)[chamber]
                    long_held.update(s for s in known if s[1] - s[0] > 1000 * _SPARSE_SECONDS)
                    first = stop
            inside = within(sorted(long_held), round(start * 1000), round(end * 1000))
            self._sparse[key] = sum(b - a for a, b, _ in inside) / 1000 / HOUR
        return self._sparse[key]

    def of_period(
        self, chamber: str, start: float, end: float, aim: Aim
    ) -> tuple[Exposure, list[Summary]]:
        summaries = self.history.summaries(chamber, start, end)
        tallies = []
        for summary in summaries:
            key = (id(summary), aim)
            if key not in self._tallies:  # For speed: groups share most summaries.
                self._tallies[key] = summary, ledger.weigh(summary, aim)
            tallies.append(self._tallies[key][1])
        return self._with_gaps(chamber, summaries, end, aim, tallies), summaries

    def _with_gaps(
        self, chamber: str, summaries: list[Summary], end: float, aim: Aim, known: list[Tally]
    ) -> Exposure:
        then = self._next_temperature(chamber, summaries, end)
        gaps = ledger.unknowns(chamber, summaries, aim, self._rulings[chamber], then)
        tally = ledger.total([*known, *map(ledger.weigh_unknown, gaps)])
        return Exposure(aim, tally, gaps)

    @cached_property
    def _rulings(self) -> dict[str, list[Ruling]]:
        rulings = defaultdict(list)
        for row in self.session.scalars(select(RulingRow).order_by(RulingRow.id)):
            rulings[row.chamber].append(Ruling(row.start, row.end, row.held))
        return rulings

    def _end(self, stay: StayRow) -> float:
        return max(stay.loaded, self.now if stay.withdrawn is None else stay.withdrawn)

    def _window(self, group: GroupRow, stays: list[StayRow]) -> due.Window:
        """That of the cycle which these stays make up."""
        hours = group.placement.hours
        lost = sum(self._of_stay(group, stay).tally.lost for stay in stays)
        before = sum((stay.withdrawn or stay.loaded) - stay.loaded for stay in stays[:-1])
        begun = stays[-1].loaded - before + lost * HOUR
        # By the settings of the time at which it was due, or came out if that was sooner.
        judged_at = min(begun + hours * HOUR, stays[-1].withdrawn or inf)
        percent = self.limits.at(judged_at).window_percent
        return due.window(group.kind, begun, hours, percent, self._least_hours(group))

    def _least_hours(self, group: GroupRow) -> float:
        """The longest groups of a fixed-time test must reach a quarter of the index time."""
        spec = self.spec(group)
        hours = group.placement.hours
        least = spec.index_hours / 4
        if spec.method != "fixed-time" or group.kind != "ageing" or hours < least:
            return 0
        is_outlasted = any(
            (other.hours or 0) > hours and not other.is_void
            for other in self.of_letter(group.programme, group.letter)
        )
        return 0 if is_outlasted else least

    def _of_stay(self, group: GroupRow, stay: StayRow) -> Exposure:
        hic = next(m.expected_hic for m in self.spec(group).materials if m.name == group.material)
        aim = Aim(group.placement.celsius, stay.tolerance, hic)
        end = self._end(stay)
        key = (stay.chamber, stay.loaded, end, aim, group.kept_until)
        if key not in self._stays:
            if stay.withdrawn is None:
                exposure = self.of_period(stay.chamber, stay.loaded, end, aim)[0]
            else:
                summaries = self.history.summaries(stay.chamber, stay.loaded, end)
                known = self._log(stay, summaries).known(aim)
                exposure = self._with_gaps(stay.chamber, summaries, end, aim, [known])
            if exposure.tally.capped * HOUR > self._shortest_delay(stay.loaded, end):
                start = max(stay.loaded, group.kept_until or 0)
                exposure = replace(
                    exposure, overheated=self._overheat(stay.chamber, start, end, aim)
                )
            self._stays[key] = exposure
        return self._stays[key]

    def _next_temperature(self, chamber: str, summaries: list[Summary], end: float) -> float | None:
        """The first reading after a gap that outlasts the period, if it came within a day."""
        if not summaries or not summaries[-1].gaps or summaries[-1].gaps[-1].then is not None:
            return None
        later = self.history.summaries(chamber, end, min(self.now, end + DAY), self.now)
        return joined_gaps([summaries[-1], *later])[len(summaries[-1].gaps) - 1].then

    def _overheat(self, chamber: str, start: float, end: float, aim: Aim) -> float | None:
        """When the first overheating began. It narrows down from days to hours to readings."""
        for a, b in self._hot_spells(chamber, start, end, aim, DAY):
            for c, d in self._hot_spells(chamber, a, b, aim, int(HOUR)):
                known = self.history.known([chamber], c, d, end)[chamber]
                for first, last, limits in self.limits.between(c, d):
                    spell = within(known, round(first * 1000), round(d * 1000))
                    since = ledger.first_overheat(spell, aim, limits.delay)
                    if since is not None and since < last:
                        return since
        return None

    def _shortest_delay(self, start: float, end: float) -> float:
        return min((limits.delay for _, _, limits in self.limits.between(start, end)), default=0)

    def _hot_spells(
        self, chamber: str, start: float, end: float, aim: Aim, longest: int
    ) -> Iterator[tuple[float, float]]:
        """Runs of summaries with enough heat in them to be worth a closer look."""
        summaries = self.history.summaries(chamber, start, end, self.now, longest)
        for is_hot, run in groupby(
            summaries, lambda s: (s.high or 0) > aim.celsius + ledger.CAP_KELVIN
        ):
            spell = list(run)
            hours = sum(ledger.weigh(summary, aim).capped for summary in spell) if is_hot else 0
            if hours * HOUR > self._shortest_delay(start, end):
                yield spell[0].start, spell[-1].end
