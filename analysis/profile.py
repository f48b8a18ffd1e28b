"""The thermal endurance profile (TEP): IEC 216-3:1980, 4.8 to 4.11, 5.2 and 5.4."""

from dataclasses import replace
from math import log, sqrt

from analysis import grouped
from analysis.endurance import Endurance
from analysis.regression import fit
from analysis.results import Index, Tep


def with_tep(index: Index) -> Index:
    """Add the TEP, or a note on why the 1980 text allows none."""
    if index.endurance is None:
        return index
    found = _tep(index, index.endurance)
    if isinstance(found, str):
        return replace(index, notes=(*index.notes, f"No thermal endurance profile: {found}."))
    return replace(index, tep=found)


def _tep(index: Index, endurance: Endurance) -> Tep | str:
    means = {group.at: group.end for group in index.groups if group.end is not None}
    if len(means) < 3:
        return "it needs three temperatures"
    if any(group.fit for group in index.groups):  # Destructive: one time at each temperature.
        line = fit([grouped.sample(index.method, at, [end]) for at, end in means.items()]).line
    else:  # The 1980 text pools the variances as they are, with no adjustment for F.
        samples = [grouped.sample(index.method, g.at, g.ends) for g in index.groups if g.ends]
        line = fit(samples, adjust=False).line
    if line.b <= 0:
        return "its line does not rise"
    own = replace(endurance, line=line)
    at_20, at_5, lower = own.celsius_at(20_000), own.celsius_at(5000), own.lower_celsius_at(5000)
    spread = line.spread(line.u(log(5000)))
    if endurance.longest_hours < 5000:
        return "the longest mean time is under 5000 h"
    if at_20 is None or at_5 is None or min(means) - at_20 > 25:
        return "it would lie more than 25 K below the lowest ageing temperature"
    if lower is None or spread is None:
        return "the data give no confidence limit at 5000 h"
    if (variation := sqrt(spread / line.n) / log(5000)) > 0.015:
        return f"the coefficient of variation at 5000 h is {100 * variation:.2f} %, over 1.5 %"
    return Tep(at_20, at_5, lower, variation)
