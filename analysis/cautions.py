"""Checks and notes that are reported with an index, but do not decide its verdict."""

from dataclasses import replace
from statistics import geometric_mean

from analysis.results import Check, Group, Index

SHORTEST_HOURS = 100.0
PROOF_SPECIMENS = 11


def with_cautions(index: Index, *, proof_test: bool = False) -> Index:
    added = [*_shortest(index), *(_proof_size(index) if proof_test else [])]
    checks = (*index.checks[:1], *added, *index.checks[1:])
    return replace(index, checks=checks, notes=(*_broken(index), *index.notes))


def _shortest(index: Index) -> list[Check]:
    """1990 text, A3. A fixed-time test chooses its times, so there only a failure is reported."""
    groups = [group for group in index.groups if group.ends or group.early]
    if not groups:
        return []
    if index.method == "fixed-time":
        hours = min(group.at for group in groups)
        if hours > SHORTEST_HOURS:
            return []
        text = f"The shortest ageing time is {hours:g} h."
    else:
        hottest = max(groups, key=lambda group: group.at)
        hours = _mean_hours(hottest, index)
        text = f"The hottest group, at {hottest.at:g} °C, has a mean time of {hours:.1f} h."
    text += f" It should be over {SHORTEST_HOURS:g} h."
    if hours <= SHORTEST_HOURS:
        text += " Such fast ageing may follow another mechanism; compare the result without it."
    return [Check("shortest", hours > SHORTEST_HOURS, hours, SHORTEST_HOURS, text)]


def _mean_hours(group: Group, index: Index) -> float:
    """Where some times are only bounds, the fitted line stands in for the mean."""
    if group.end is not None:
        return group.end
    bound = geometric_mean(group.ends + group.early + group.unfinished)
    fitted = index.endurance.hours_at(group.at) if index.endurance else None
    if fitted is None:
        return bound
    return fitted if group.unfinished else min(fitted, bound)


def _proof_size(index: Index) -> list[Check]:
    """Part 1, 5.3.2.3."""
    if not index.groups:
        return []
    smallest = min(index.groups, key=lambda group: group.specimens)
    count = smallest.specimens
    text = (
        f"Specimens in the smallest group, at {smallest.at:g} °C: {count}. A proof test should "
        f"have at least {PROOF_SPECIMENS} at each temperature."
    )
    return [Check("specimens", count >= PROOF_SPECIMENS, count, PROOF_SPECIMENS, text)]


def _broken(index: Index) -> list[str]:
    own, other = ("h", "°C") if index.method == "fixed-time" else ("°C", "h")
    notes = []
    for group in index.groups:
        if not group.broken:
            continue
        levels = ", ".join(f"{level:g}" for level in group.broken)
        text = (
            f"At {group.at:g} {own}, specimens were broken (entered as 0) at {levels} {other}. "
            "They are past the end-point, but are no points on a line"
        )
        if set(group.broken) & set(group.selected):
            text += ". A person selected them all the same, which may overstate TI."
        elif group.fit or group.problem:
            text += ", so no value from there is used."
        else:
            text += ", so their times are at most halfway from the measurement before."
        notes.append(text)
    return notes
