"""TI and RTE in words and as JSON: the verdict first, then each test."""

from collections.abc import Sequence
from typing import Any

from analysis import Comparison, Index, Rte
from analysis.results import Check, Group, Tier
from ovenroom.reports.blocks import Block, Heading, Table, Text, fixed, plain

_CHECKS = {
    "groups": "Enough groups",
    "variances": "Equal scatter (Bartlett)",
    "linearity": "Linearity",
    "testable": "Linearity",
    "regions": "Selected regions",
    "selection": "Selected regions",
    "duration": "Longest time",
    "extrapolation": "Extrapolation",
    "confidence": "Confidence interval",
}
_TIERS = {
    Tier.LINEAR: "passes at 0.05",
    Tier.NEARLY_LINEAR: "passes only at 0.005",
    Tier.EXTRAPOLATED: "extrapolated",
    Tier.FAILED: "fails 6.3.3",
}
_VERDICTS = {
    "TI": "The confidence interval is narrow enough for TI to be reported as calculated.",
    "TIa": "The confidence interval is wide, so the value reported is TIa = TC + 0.6 HIC.",
    "TIg": "The data do not meet the statistical conditions, so this is only a graphical index.",
    "provisional": "The data do not allow a result; the tests below say why.",
}


def index_blocks(index: Index, level: int = 2) -> list[Block]:
    """An index in full. The first block is its statement; `level` is that of the headings."""
    blocks: list[Block] = [Text(index.statement, "result")]
    if index.ti is not None:
        blocks += [Text(_VERDICTS[index.verdict]), Table((), _figures(index))]
    if index.graphical:
        text = (
            "Graphical estimate, from where the means cross the end-point and with no statistical "
            f"support: TI about {index.graphical.ti:.0f}, HIC about {index.graphical.hic:.0f}."
        )
        blocks.append(Text(text, "warning"))
    blocks += [Text(note) for note in index.notes]
    if index.checks:
        blocks += [Heading("Tests", level), _checks(index.checks)]
    if index.groups:
        blocks += _groups(index, level)
    return blocks


def rte_blocks(result: Rte, level: int = 2) -> list[Block]:
    """An RTE: its statement, its figures and the three criteria."""
    facts = [
        ("RTE as calculated", fixed(result.rte, 1, "°C")),
        ("Lower 95 % confidence limit", fixed(result.lower, 1, "°C")),
        ("ATE of the control", f"{result.ate:g} °C"),
        ("Correlation time", fixed(result.correlation_hours, 0, "h")),
        ("HIC of the candidate there", fixed(result.hic, 1, "K")),
        ("Thermal class (IEC 60216-5, Table B.1)", result.thermal_class or "none"),
    ]
    blocks: list[Block] = [Text(result.statement, "result")]
    if result.rte is not None:
        if not result.failed:
            meaning = "All three criteria are met."
        elif len(result.failed) == 1:
            meaning = (
                "One criterion is not met, so the result is the lower confidence limit of RTE."
            )
        else:
            meaning = "Two or more criteria are not met, so there is no valid result."
        blocks += [Text(meaning), Table((), facts)]
    return [*blocks, *map(Text, result.notes), Heading("Criteria", level), _checks(result.checks)]


def _figures(index: Index) -> list[tuple[str, str]]:
    facts = [
        (f"TI as calculated, at {plain(index.index_hours)} h", fixed(index.ti, 1, "°C")),
        ("Halving interval, HIC", fixed(index.hic, 1, "K")),
        ("Lower 95 % confidence limit, TC", fixed(index.tc, 1, "°C")),
        ("Specimens used, N", str(index.n)),
    ]
    if index.end_point is not None:
        facts.append(("End-point", f"{index.end_point:.6g}"))
    if index.tep:
        facts.append(("Thermal endurance profile (IEC 216-3:1980)", str(index.tep)))
    return facts


def _checks(checks: Sequence[Check]) -> Table:
    rows = [(_CHECKS[c.name], "met" if c.passed else "NOT MET", c.text) for c in checks]
    return Table(("Test", "Outcome", "Value and limit"), rows)


def _groups(index: Index, level: int) -> list[Block]:
    """Each group's linear region and end-point, and why any was left out."""
    by_time = index.method == "fixed-time"
    own = "h" if by_time else "°C"
    other = "°C" if by_time else "h"
    heading = Heading("Time groups" if by_time else "Temperature groups", level)
    if not any(group.fit or group.problem for group in index.groups):
        return [heading, _lifetimes(index)]
    titles = (
        f">Group ({own})",
        f"Selected ({other})",
        f">End-point ({other})",
        ">F",
        ">Limit",
        "Region",
    )
    rows = [
        (
            f"{group.at:g}",
            ", ".join(f"{level:g}" for level in group.selected) or "–",
            fixed(group.end, 1 if by_time else 0),
            fixed(group.f, 3),
            fixed(group.fit.f_limit() if group.fit and group.f is not None else None, 3),
            _region(group),
        )
        for group in index.groups
    ]
    problems = [
        Text(f"{group.at:g} {own} is left out. {group.problem}", "warning")
        for group in index.groups
        if group.problem
    ]
    return [heading, Table(titles, rows), *problems]


def _lifetimes(index: Index) -> Table:
    """The groups of a test in which each specimen has its own time to end-point."""
    rows = [
        (f"{g.at:g}", str(len(g.ends)), str(len(g.unfinished)), str(len(g.early)), fixed(g.end, 0))
        for g in index.groups
    ]
    titles = (
        ">°C",
        ">With a time",
        ">Unfinished",
        ">Past it when first measured",
        ">Mean time (h)",
    )
    return Table(titles, rows)


def _region(group: Group) -> str:
    text = _TIERS[group.tier] if group.tier else "left out"
    return f"{text}; chosen by a person" if group.overridden else text


def index_json(index: Index) -> dict[str, Any]:
    graphical = index.graphical
    by_time = index.method == "fixed-time"
    groups = [
        {
            "hours" if by_time else "celsius": group.at,
            "selected": list(group.selected),
            "f": group.f,
            "end_point_celsius" if by_time else "end_point_hours": group.end,
            "overridden": group.overridden,
            "problem": group.problem,
        }
        for group in index.groups
    ]
    return {
        "method": index.method,
        "verdict": index.verdict,
        "statement": index.statement,
        "reported": index.reported,
        "ti": index.ti,
        "hic": index.hic,
        "tc": index.tc,
        "n": index.n,
        "chi2": index.chi2,
        "f": index.f,
        "index_hours": index.index_hours,
        "end_point": index.end_point,
        "time_groups": groups if by_time else [],
        "temperature_groups": [] if by_time else groups,
        "tep": vars(index.tep) if index.tep else None,
        "graphical": {"ti": graphical.ti, "hic": graphical.hic} if graphical else None,
        "checks": _checks_json(index.checks),
        "notes": list(index.notes),
    }


def rte_json(result: Rte) -> dict[str, Any]:
    return {
        "statement": result.statement,
        "reported": result.reported,
        "rte": result.rte,
        "lower": result.lower,
        "correlation_hours": result.correlation_hours,
        "hic": result.hic,
        "failed": list(result.failed),
        "thermal_class": result.thermal_class,
        "checks": _checks_json(result.checks),
        "notes": list(result.notes),
    }


def comparison_json(test: Comparison) -> dict[str, Any]:
    return {
        "significant": test.significant,
        "t": test.t,
        "t_limit": test.t_limit,
        "df": test.error.freedom,
        "p": test.p,
        "f": test.error.f,
        "f_limit": test.error.f_limit,
        "pooled": test.error.pooled,
    }


def _checks_json(checks: Sequence[Check]) -> list[dict[str, Any]]:
    keys = ("name", "passed", "value", "limit", "text")
    return [{key: getattr(check, key) for key in keys} for check in checks]
