"""The ways in which a group's ageing departs from the plan and the standard, in words.

`docs/ledger.md` lists them. Figures are rounded, so that groups with one cause share one line.
"""

from collections.abc import Iterable, Iterator

from ovenroom.errors import listing
from ovenroom.programmes.company import was_aged_apart
from ovenroom.programmes.cycle_ends import curves
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.values import fates, series_of, standing_apart, values_of
from ovenroom.store.schema import GroupRow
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
        yield f"withdrawn {_miss(*miss)}{which}{_cold_spell(ledgers, group, cycle, *miss)}"


def _cold_spell(
    ledgers: Ledgers, group: GroupRow, cycle: int, withdrawn: float, window: Window
) -> str:
    """Staff are not to blame for a group that was inside for its planned time."""
    stays = [stay for stay in group.stays if stay.cycle == cycle]
    inside = sum((stay.withdrawn or withdrawn) - stay.loaded for stay in stays)
    slack = window.closes - window.due
    if withdrawn > window.due or inside < group.placement.hours * HOUR - slack:
        return ""
    return "; it was inside for the planned time, but what a cold oven lost was not made up"


def usual_offset(ledgers: Ledgers, group: GroupRow) -> float | None:
    """How far the oven's median temperature was from the planned one, rounded, if that matters."""
    exposure = ledgers.exposure(group)
    if exposure is None or exposure.tally.known <= 1:
        return None
    usual = ledgers.once(
        ("median", *((stay.chamber, stay.loaded, stay.withdrawn) for stay in group.stays)),
        lambda: median_celsius([ledgers.spent(stay) for stay in group.stays]),
    )
    offset = 0 if usual is None else round(usual - exposure.aim.celsius, 3)
    if abs(offset) <= min(_OFFSET_KELVIN, exposure.aim.tolerance):
        return None
    return round(2 * offset) / 2 if abs(offset) > 1 else round(offset, 1)


def _temperature(ledgers: Ledgers, group: GroupRow, exposure: Exposure) -> Iterator[str]:
    aim = exposure.aim
    tally = exposure.tally
    if exposure.overheated:
        when = ledgers.lab.spoken(exposure.overheated)
        yield f"overheated by more than 10 K on {when}, and neither kept nor voided"
    elif group.kept_until is None and tally.capped > _BURST_HOURS:
        # Each burst was too short to count, and the ledger leaves out its heat beyond 10 K.
        yield f"over 10 K too hot in short bursts, for {duration(tally.capped * HOUR)} in all"
    if tally.elapsed <= 1:  # An oven needs time to recover from its loading.
        return
    offset = usual_offset(ledgers, group) or 0
    usual_side = None
    if offset:
        usual_side = "above" if offset > 0 else "below"
        text = f"the oven ran about {abs(offset):g} K {usual_side} the planned temperature"
        if tally.known < tally.elapsed / 2:
            text += ", as far as it was measured"
        yield text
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
    if was_aged_apart(ledgers, group):
        yield "control and candidate were not aged together, in one oven at one time"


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
        if group.kind == "initial" and (apart := standing_apart(values_of(group, measured))):
            figures = listing(f"{value:.10g}" for value in apart)
            yield f"among the initial values{of}, {figures} is far from the others"
        if count < group.specimens:
            yield f"results{of} for only {count} of {group.specimens} specimens"
