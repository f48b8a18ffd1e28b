"""From a thermal endurance line to a verdict: Part 6, clause 7 and Annex B."""

from collections.abc import Sequence
from dataclasses import replace
from math import floor
from typing import get_args

from analysis import quantiles
from analysis.cautions import SHORTEST_HOURS
from analysis.endurance import Endurance
from analysis.regression import Fit
from analysis.results import Check, Index, Tier, Verdict

MOST_REACH_KELVIN = 25  # Part 1, 5.1.3
WRONG_SLOPE = (
    "The line slopes the wrong way: hotter ageing does not bring the end-point sooner, so there is "
    "no index. Check that the times and temperatures belong to the right groups."
)
LINEARITY = {
    True: "The groups lie on a straight line.",
    False: "The groups stray from the line, so TC is widened to allow for it and TIa is barred.",
}
UNTESTABLE = Check(
    "testable",
    False,
    None,
    None,
    "There is no scatter within the groups, so linearity cannot be tested and the result is at "
    "best TIg. Give each specimen's own value, for several specimens a group.",
)


def conclude(index: Index, endurance: Endurance, tests: Sequence[Check]) -> Index:
    """Read TI, HIC and TC from the line, and judge them with `tests` and the common ones."""
    hours = index.index_hours
    ti = endurance.celsius_at(hours) if endurance.line.b > 0 else None
    hic = endurance.hic_at(hours) if ti is not None else None
    if ti is None or hic is None or hic <= 0:
        return replace(index, checks=tuple(tests), notes=(*index.notes, WRONG_SLOPE))
    tc = endurance.lower_celsius_at(hours)
    ratio = None if tc is None else (ti - tc) / hic
    checks = (
        *tests,
        *_regions(index),
        _duration(index, endurance),
        *_reach(index, ti),
        _confidence(ratio),
    )
    failed = {check.name for check in checks if not check.passed}
    if not index.groups:  # Only a line is known, with its longest time.
        failed &= {"duration"}
    verdict = _decide(failed, ratio)
    return replace(
        index, verdict=verdict, ti=ti, hic=hic, tc=tc, checks=checks, endurance=endurance
    )


def of_lifetime(index: Index, celsius: float) -> Verdict:
    """The verdict on the time to end-point at `celsius`.

    It is what an index for that time would get, and never better than the index's own.
    """
    line = index.endurance
    hours = line.hours_at(celsius) if line else None
    if line is None or hours is None or not SHORTEST_HOURS <= hours <= 4 * line.longest_hours:
        return "provisional"
    tests = [check for check in index.checks if check.name in ("groups", "linearity", "testable")]
    there = conclude(replace(index, index_hours=hours, verdict="provisional"), line, tests)
    return max(index.verdict, there.verdict, key=get_args(Verdict).index)


def _decide(failed: set[str], ratio: float | None) -> Verdict:
    if failed & {"groups", "duration"}:
        return "provisional"
    if ratio is None or failed & {"testable", "selection", "extrapolation"}:
        return "TIg"
    if ratio <= 0.6:
        return "TI"
    return "TIa" if ratio <= 1.6 and not failed & {"linearity", "regions"} else "TIg"


def count_check(count: int, noun: str) -> Check:
    text = f"Usable {noun} groups: {count}. A result needs at least 3."
    return Check("groups", count >= 3, count, 3, text)


def variance_check(chi2: float | None, k: int) -> list[Check]:
    """Bartlett's test, 6.5.1. It is reported, but decides nothing."""
    if chi2 is None:
        return []
    limit = quantiles.chi2_limit(k - 1)
    meaning = (
        "The scatter is alike in all groups."
        if chi2 <= limit
        else "The scatter differs between groups. Report χ² and P; the result stands."
    )
    text = (
        f"χ² = {chi2:.4f} with {k - 1} degrees of freedom, limit {limit:.3f}, "
        f"P = {quantiles.chi2_tail(chi2, k - 1):.3g}. {meaning}"
    )
    return [Check("variances", chi2 <= limit, chi2, limit, text)]


def linearity_check(fitted: Fit) -> list[Check]:
    """The F test, 6.5.2."""
    if fitted.k < 3:
        return []
    if fitted.f is None:
        return [UNTESTABLE]
    text = (
        f"F = {fitted.f:.3f} with {fitted.k - 2} and {fitted.line.n - fitted.k} degrees of "
        f"freedom, limit {fitted.f_limit():.3f}. {LINEARITY[fitted.is_linear()]}"
    )
    return [Check("linearity", fitted.is_linear(), fitted.f, fitted.f_limit(), text)]


def _regions(index: Index) -> list[Check]:
    """Annex B steps 11 and 12."""
    unit = "h" if index.method == "fixed-time" else "°C"
    tiers = {group.at: group.tier for group in index.groups if group.tier}

    def named(*wanted: Tier) -> str:
        return ", ".join(f"{at:g} {unit}" for at, tier in tiers.items() if tier in wanted)

    if failed := named(Tier.FAILED):
        text = f"The selection made for {failed} fails the conditions of 6.3.3: at best TIg."
        return [Check("selection", False, None, None, text)]
    if weak := named(Tier.NEARLY_LINEAR, Tier.EXTRAPOLATED):
        text = f"At {weak} the region is extrapolated or passes F only at 0.005, so TIa is barred."
        return [Check("regions", False, None, None, text)]
    text = "Every selected region straddles the end-point and passes F at 0.05."
    return [Check("regions", True, None, None, text)] if tiers else []


def _duration(index: Index, endurance: Endurance) -> Check:
    longest, least = endurance.longest_hours, index.index_hours / 4
    if index.groups and not any(group.counts for group in index.groups):
        text = "In no group have half of the specimens reached the end-point. Age for longer."
        return Check("duration", False, None, least, text)
    # A time just short of the limit must not be printed as the limit.
    shown = floor(longest) if longest < least <= round(longest) else round(longest)
    text = (
        f"The longest time to end-point is {shown} h. A result needs a quarter of the "
        f"index time, {least:.10g} h."
    )
    if longest < least:
        text += " A longer time, at lower temperatures, would mend it."
    return Check("duration", longest >= least, longest, least, text)


def lowest_celsius(index: Index) -> float:
    """At fixed temperatures. A group in which few failed does not shorten the extrapolation."""
    counting = [group.at for group in index.groups if group.counts]
    return min(counting or [group.at for group in index.groups if group.ends])


def _reach(index: Index, ti: float) -> list[Check]:
    if index.method == "fixed-time":
        return []
    lowest = lowest_celsius(index)
    reach = max(0.0, lowest - ti)
    text = (
        f"TI lies {reach:.1f} K below {lowest:g} °C, the lowest temperature with a mean time "
        f"to end-point. The limit is {MOST_REACH_KELVIN} K."
    )
    if reach > MOST_REACH_KELVIN:
        text += f" Beyond it the result is TIg; a group at {ti + 24:.0f} °C or less would mend it."
    return [Check("extrapolation", reach <= MOST_REACH_KELVIN, reach, MOST_REACH_KELVIN, text)]


def _confidence(ratio: float | None) -> Check:
    if ratio is None:
        text = (
            "The slope is too uncertain to give a confidence limit, so the result is at best TIg. "
            "More specimens or a wider range of times would mend it."
        )
    else:
        text = (
            f"(TI − TC)/HIC = {ratio:.3f}. TI is reported as it is up to 0.6, may be lowered to "
            "TIa up to 1.6, and is TIg beyond."
        )
    return Check("confidence", ratio is not None and ratio <= 0.6, ratio, 0.6, text)
