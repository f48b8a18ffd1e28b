"""What is known of the results' uncertainty, and what is not."""

from math import sqrt

from ovenroom.programmes.retention import Retention
from ovenroom.reports import history
from ovenroom.reports.blocks import Block, Table, Text, fixed
from ovenroom.reports.programme.draft import Draft, full_title
from ovenroom.reports.summaries import with_standing

_OF_INDICES = (
    "Each index is shown as calculated, with its lower limit. The limits are one-sided, at 95 % "
    "confidence, as IEC 60216 defines them. They cover "
    "the scatter of the specimens and of the groups about the line. They assume that one ageing "
    "mechanism holds down to the temperature of the index. All figures in the table are in °C."
)
_OF_THE_FIT = (
    "The last column gives the 5 % and 95 % limits of a second estimate, from a fit to all the "
    "data. It is not an IEC 60216 result."
)
_OF_RETENTIONS = (
    "The standard error of each aged mean follows from the scatter of its specimens alone. It "
    "leaves out the scatter of the unaged values."
)
_NOT_EVALUATED = (
    "This report gives no figure for the effect of the test equipment, of differences of "
    "temperature within an oven, or of variation between batches."
)


def uncertainty_blocks(draft: Draft) -> list[Block]:
    blocks = _retentions(draft) if draft.spec.is_plain() else _indices(draft)
    blocks += [
        Text(_thermometers(draft)),
        Text(draft.spec.report.uncertainty.strip() or _NOT_EVALUATED),
    ]
    conformity = "No statement of conformity with a specification is made."
    if any(one.thermal_class for one in draft.found.rtes.values()):
        conformity += " A thermal class is read from the stated result, with no further allowance."
    return [*blocks, Text(conformity)]


def _indices(draft: Draft) -> list[Block]:
    rows = []
    for subject, one in draft.found.indices.items():
        relative = draft.found.rtes.get(subject)
        model = one.model
        has_fit = model is not None and model.ti is not None
        rows.append(
            {
                "Index": full_title(subject),
                ">TI": with_standing(fixed(one.index.ti), one.index.verdict),
                ">TI limit": fixed(one.index.tc),
                ">RTE": (with_standing(fixed(relative.rte), relative.verdict) if relative else ""),
                ">RTE limit": fixed(relative.lower) if relative else "",
                ">Second estimate": (
                    f"{fixed(model.lower)} to {fixed(model.upper)}" if model and has_fit else ""
                ),
            }
        )
    titles = [title for title in rows[0] if any(row[title] for row in rows)]
    text = f"{_OF_INDICES} {_OF_THE_FIT}" if ">Second estimate" in titles else _OF_INDICES
    return [Table(titles, [[row[title] for title in titles] for row in rows]), Text(text)]


def _retentions(draft: Draft) -> list[Block]:
    rows = [
        (one.group.label, one.measured.label(), f"{one.mean:.4g}", _standard_error(one))
        for one in draft.found.retentions
    ]
    titles = ("Group", "Property", ">Aged mean", ">Standard error")
    return [Table(titles, rows), Text(_OF_RETENTIONS)] if rows else []


def _standard_error(one: Retention) -> str:
    return "–" if one.deviation is None else f"{one.deviation / sqrt(len(one.values)):.2g}"


def _thermometers(draft: Draft) -> str:
    calibrations = history.calibrations_during(draft.ledgers, draft.used)
    stated = [row.uncertainty for row in calibrations if row.uncertainty is not None]
    if not stated:
        return "No uncertainty is on record for the ovens' thermometers."
    text = (
        f"The thermometers' calibrations state an uncertainty of up to {max(stated):g} K (k = 2)."
    )
    if len(stated) < len(calibrations) or history.calibration_doubts(draft.ledgers, draft.used):
        text += " That figure does not cover every thermometer for all of its use."
    if not draft.spec.is_plain():
        text += " It is not included in the lower limits."
    return text
