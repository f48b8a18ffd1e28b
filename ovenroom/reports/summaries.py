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
    "shortest": "Shortest time",
    "specimens": "Specimens",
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
_RTE_VERDICTS = {
    "RTE": "All three criteria are met.",
    "lower-limit": "One criterion is not met, so the result is the lower confidence limit of RTE.",
    "not-validated": "Two or more criteria are not met, so there is no valid result.",
    "provisional": "A material has fewer than three usable groups, so there is no result yet.",
}
_OBJECTION = (
    "The test does not meet the standard, so there is no valid result, whatever the criteria."
)
_ALLOWANCES = {
    "linearity": "test of linearity is not met. The standard allows for that by widening its "
    "confidence interval, which is still narrow enough for a TI.",
    "regions": "test of its selected regions is not met, which bars TIa but not a TI.",
    "confidence": "confidence interval is too wide for a TI, but narrow enough for TIa.",
}
# What stands behind a figure that is calculated, but is not the result.
_STANDING = {
    "TIa": "not the value to quote",
    "lower-limit": "not the value to quote",
    "TIg": "graphical only",
    "not-validated": "not validated",
    "provisional": "provisional",
}


def with_standing(figure: str, verdict: str) -> str:
    """A figure as calculated, with what the verdict makes of it."""
    standing = _STANDING.get(verdict)
    return f"{figure} ({standing})" if standing and figure != fixed(None) else figure


def quoted_index(index: Index) -> str:
    """The value to quote, with its verdict, in a few words."""
    if index.ti is None:
        return "no index"
    if index.reported is None:
        return f"a provisional {index.ti:.1f}, not a result"
    return f"{index.verdict} {index.reported:.1f}"


def _of_the_line(figure: str, verdict: str) -> str:
    """A limit or a halving interval, which stands even where the index itself is lowered."""
    return figure if verdict in ("TIa", "lower-limit") else with_standing(figure, verdict)


def index_blocks(index: Index, level: int = 2, unit: str | None = None) -> list[Block]:
    """An index in full. The first block is its statement.

    `level` is that of the headings, and `unit` the property's.
    """
    blocks: list[Block] = [Text(index.statement, "result")]
    if index.ti is not None:
        blocks += [Text(_VERDICTS[index.verdict]), Table((), _figures(index, unit))]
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
    verdict = result.verdict
    facts = [
        ("RTE as calculated", with_standing(fixed(result.rte, 1, "°C"), verdict)),
        ("Lower 95 % confidence limit", _of_the_line(fixed(result.lower, 1, "°C"), verdict)),
        ("ATE of the control", f"{result.ate:g} °C"),
        ("Correlation time", _of_the_line(fixed(result.correlation_hours, 0, "h"), verdict)),
        ("HIC of the candidate there", _of_the_line(fixed(result.hic, 1, "K"), verdict)),
        ("Thermal class (IEC 60216-5, Table B.1)", result.thermal_class or "none"),
    ]
    blocks: list[Block] = [Text(result.statement, "result")]
    if result.rte is not None:
        is_objected_to = result.objection and verdict != "provisional"
        blocks += [Text(_OBJECTION if is_objected_to else _RTE_VERDICTS[verdict]), Table((), facts)]
    return [*blocks, *map(Text, result.notes), Heading("Criteria", level), _criteria(result)]


def _criteria(result: Rte) -> Table:
    """The first criterion is not a material's own test of linearity (IEC 60216-5, 6.1 a)."""
    rows = []
    for check in result.checks:
        title = _CHECKS[check.name]
        outcome = "met" if check.passed else "NOT MET"
        text = check.text
        if check.name == "linearity":
            title = "Both indices valid (linearity and confidence)"
            allowances = _allowances(result) if check.passed else []
            if allowances:
                outcome = "met, with an allowance"
            text = " ".join([text, *allowances])
            is_cut_down = any("temperatures common to both" in note for note in result.notes)
            if is_cut_down and result.rte is not None:
                text += (
                    " These verdicts are for the common temperatures alone, so a material's own "
                    "tests, on all of its temperatures, may come out otherwise."
                )
        rows.append((title, outcome, text))
    return Table(("Criterion", "Outcome", "Value and limit"), rows)


def _allowances(result: Rte) -> list[str]:
    """Why a material's index stands although one of its own tests is not met."""
    return [
        f"The {role}'s own {_ALLOWANCES[check.name]}"
        for role, index in (("control", result.control), ("candidate", result.candidate))
        for check in index.checks
        if not check.passed and check.name in _ALLOWANCES
    ]


def _figures(index: Index, unit: str | None) -> list[tuple[str, str]]:
    verdict = index.verdict
    calculated = with_standing(fixed(index.ti, 1, "°C"), verdict)
    facts = [
        (f"TI as calculated, at {plain(index.index_hours)} h", calculated),
        ("Halving interval, HIC", _of_the_line(fixed(index.hic, 1, "K"), verdict)),
        ("Lower 95 % confidence limit, TC", _of_the_line(fixed(index.tc, 1, "°C"), verdict)),
        ("Specimens used, N", str(index.n)),
    ]
    if index.end_point is not None:
        facts.append(("End-point", f"{index.end_point:.6g} {unit or ''}".strip()))
    if index.tep:
        profile = with_standing(str(index.tep), verdict)
        facts.append(("Thermal endurance profile (IEC 216-3:1980)", profile))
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
        "verdict": result.verdict,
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
