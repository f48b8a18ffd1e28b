"""The ways in which a group's ageing departs from the plan and the standard, in words.

`docs/ledger.md` lists them. Figures are rounded, so that groups with one cause share one line.
"""

from collections.abc import Iterable, Iterator

from ovenroom.errors import listing
from ovenroom.programmes.cycle_ends import curves
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.values import fates, series_of, values_of
from ovenroom.store.schema import GroupRow, StayRow
from ovenroom.times import duration
from scheduler.due import Window
from scheduler.ledger import Exposure
from scheduler.summary import median_celsius
from scheduler.units import HOUR

_OFFSET_KELVIN = 1.0
_ABOVE_HOURS = 24.0
_ABOVE_SHARE = 0.02
_BELOW_SHARE = 0.25  # It is larger, since time below the band is made up.
_BURST_HOURS = 1.0
_UNMEASURED_SHARE = 0.02
_SPARSE_SHARE = 0.1
_TOGETHER_SHARE = 0.95
_CYCLES_NAMED = 3


def flags(ledgers: Ledgers, group: GroupRow) -> list[str]:
    """What a reader of this group's results should know."""
    return ledgers.once(("flags", group), lambda: _flags(ledgers, group))


def _flags(ledgers: Ledgers, group: GroupRow) -> list[str]:
    if group.is_void:
        return []
    exposure = ledgers.exposure(group)
    if exposure is None:
        return list(_specimens(ledgers, group))
    return [
        *_times(ledgers, group),
        *_temperature(ledgers, group, exposure),
        *_log(ledgers, group, exposure),
        *_company(ledgers, group),
        *_conditioning(group),
        *_specimens(ledgers, group),
    ]


def flagged(ledgers: Ledgers, groups: Iterable[GroupRow]) -> list[str]:
    """Each flag once, with the groups that carry it."""
    alike: dict[str, list[str]] = {}
    for group in groups:
        for text in flags(ledgers, group):
            alike.setdefault(text, []).append(group.label)
    return [f"{', '.join(labels)}: {text}." for text, labels in alike.items()]


def untimeliness(ledgers: Ledgers, group: GroupRow) -> str | None:
    """How the latest cycle's withdrawal missed its window, if it did."""
    missed = ledgers.missed_windows(group).get(group.cycle)
    return _miss(*missed) if missed else None


def _miss(withdrawn: float, window: Window) -> str:
    off = withdrawn - window.due
    slack = window.closes - window.due
    how = f"{duration(off)} {'late' if off > 0 else 'early'}"
    if -slack <= off < 0:
        return f"{how}, short of a quarter of the index time"
    return f"{how}, outside the window of ±{slack / HOUR:.3g} h"


def _times(ledgers: Ledgers, group: GroupRow) -> Iterator[str]:
    missed = ledgers.missed_windows(group)
    if len(missed) > _CYCLES_NAMED:
        worst = max(missed.values(), key=lambda miss: abs(miss[0] - miss[1].due))
        yield f"withdrawn off time in {len(missed)} cycles, at worst {_miss(*worst)}"
        return
    for cycle, miss in missed.items():
        which = f", in cycle {cycle}" if ledgers.spec(group).cycles else ""
        yield f"withdrawn {_miss(*miss)}{which}"


def _temperature(ledgers: Ledgers, group: GroupRow, exposure: Exposure) -> Iterator[str]:
    aim = exposure.aim
    tally = exposure.tally
    if exposure.overheated:
        when = ledgers.lab.spoken(exposure.overheated)
        yield f"overheated by more than 10 K on {when}, and neither kept nor voided"
    elif group.kept_until is None and tally.capped > _BURST_HOURS:
        # Each burst was too short to count, and the ledger leaves out its heat beyond 10 K.
        yield f"over 10 K too hot in short bursts, for {duration(tally.capped * HOUR)} in all"
    usual = ledgers.once(
        ("median", *((stay.chamber, stay.loaded, stay.withdrawn) for stay in group.stays)),
        lambda: median_celsius([ledgers.spent(stay) for stay in group.stays]),
    )
    if usual is None or tally.elapsed <= 1:  # An oven needs time to recover from its loading.
        return
    offset = round(usual - aim.celsius, 3)
    usual_side = None
    if abs(offset) > min(_OFFSET_KELVIN, aim.tolerance):
        usual_side = "above" if offset > 0 else "below"
        kelvin = round(2 * abs(offset)) / 2 if abs(offset) > 1 else round(abs(offset), 1)
        yield f"the oven ran about {kelvin:g} K {usual_side} the planned temperature"
    for side, hours, limit in (
        ("above", tally.above, min(_ABOVE_HOURS, _ABOVE_SHARE * tally.elapsed)),
        ("below", tally.below, _BELOW_SHARE * tally.elapsed),
    ):
        is_told = side == usual_side and abs(offset) > aim.tolerance
        if hours > max(1, limit) and not is_told:
            yield f"the oven was {side} its band for {duration(hours * HOUR)}"


def _log(ledgers: Ledgers, group: GroupRow, exposure: Exposure) -> Iterator[str]:
    tally = exposure.tally
    much = max(1, _UNMEASURED_SHARE * tally.elapsed)
    unconfirmed = sum(gap.end - gap.start for gap in exposure.gaps if gap.needs_ruling)
    if unconfirmed:
        yield f"{duration(unconfirmed)} without readings, unconfirmed"
    if not tally.known and (group.withdrawn is not None or tally.elapsed > 1):
        yield "no measured temperature at all"
    elif (assumed := tally.unknown - unconfirmed / HOUR) > much:
        yield f"no measured temperature for {duration(assumed * HOUR)}"
    if sum(ledgers.sparse_hours(stay) for stay in group.stays) > max(
        1, _SPARSE_SHARE * tally.elapsed
    ):
        yield "the log is sparse, with fewer than one reading an hour"


def _company(ledgers: Ledgers, group: GroupRow) -> Iterator[str]:
    """Control and candidate share each oven load: Part 6, 11.3 and Part 5, 4.3."""
    spec = ledgers.spec(group)
    if group.kind != "ageing" or spec.control() is None:
        return
    hours, celsius, _ = group.placement
    partners = [
        [
            other
            for other in ledgers.of_letter(group.programme, series.letter)
            if other.celsius == celsius and other.hours == hours
            if other.kind == "ageing" and other.stays
        ]
        for series in spec.partners_of(series_of(group))
    ]
    others = [other for some in partners for other in some]
    if not partners or (not others and group.withdrawn is None):
        return  # The other may be about to go in.
    if not any(_were_together(group, other, ledgers.now) for other in others):
        yield "control and candidate were not aged together, in one oven at one time"


def _were_together(one: GroupRow, other: GroupRow, now: float) -> bool:
    """It goes by the shorter of their times, since in cycles one material ends first."""

    def end(stay: StayRow) -> float:
        return now if stay.withdrawn is None else stay.withdrawn

    shared = sum(
        max(0.0, min(end(a), end(b)) - max(a.loaded, b.loaded))
        for a in one.stays
        for b in other.stays
        if a.chamber == b.chamber
    )
    shorter = min(sum(end(stay) - stay.loaded for stay in g.stays) for g in (one, other))
    return shared >= _TOGETHER_SHARE * shorter


def _conditioning(group: GroupRow) -> Iterator[str]:
    """The initial specimens are conditioned at the lowest ageing temperature: Part 6, 5.6."""
    if group.kind != "initial":
        return
    ageing = [
        other.placement.celsius
        for other in group.programme.groups
        if other.letter == group.letter and other.kind == "ageing" and not other.is_void
    ]
    if ageing and min(ageing) < group.placement.celsius:
        yield (
            f"conditioned at {group.celsius:g} °C, not at the lowest ageing temperature, "
            f"{min(ageing):g} °C"
        )


def _specimens(ledgers: Ledgers, group: GroupRow) -> Iterator[str]:
    gone = fates(group)
    for specimen, fate in gone.items():
        yield f"specimen {specimen} was {fate}"
    properties = series_of(group).properties
    for measured in properties:
        of = f" of {measured.name}" if len(properties) > 1 else ""
        count = len(values_of(group, measured))
        if not count:
            continue
        if ledgers.spec(group).cycles:
            specimens = curves(group, measured).values()
            count = len(specimens)
            tested = {cycle for curve in specimens for cycle in curve}
            if skipped := [str(cycle) for cycle in range(1, max(tested)) if cycle not in tested]:
                yield f"no results{of} after cycle {listing(skipped)}"
        if count < group.specimens:
            yield f"results{of} for only {count} of {group.specimens} specimens"
