"""Whether control and candidate shared each oven load: Part 6, 11.3 and Part 5, 4.3."""

from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.values import series_of
from ovenroom.store.schema import GroupRow, StayRow

_TOGETHER_SHARE = 0.95


def was_aged_apart(ledgers: Ledgers, group: GroupRow) -> bool:
    return ledgers.once(("apart", group), lambda: _was_aged_apart(ledgers, group))


def _was_aged_apart(ledgers: Ledgers, group: GroupRow) -> bool:
    spec = ledgers.spec(group)
    if group.kind != "ageing" or spec.control() is None:
        return False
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
        return False  # The other may be about to go in.
    return not any(_were_together(group, other, ledgers.now) for other in others)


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
