"""The fit to all the data, in words and as JSON."""

from typing import Any

from analysis import Model
from analysis.relative import thermal_class
from ovenroom.reports.blocks import Block, Heading, Table, Text, fixed

_TITLE = "Fit to all the data"
_STANDING = (
    "This second estimate uses every value. It is not a temperature index according to "
    "IEC 60216, and does not replace the standard's result."
)


def model_line(model: Model | None) -> list[Block]:
    """One sentence to stand beneath the standard's figure, where there is an estimate."""
    if model is None or model.ti is None:
        return []
    text = (
        f"{_TITLE} (not an IEC 60216 result): {fixed(model.ti, 1, '°C')}, "
        f"with limits of {fixed(model.lower)} and {fixed(model.upper)}."
    )
    return [Text(text)]


def with_model(index: list[Block], model: Model | None, level: int) -> list[Block]:
    """An index's blocks, with the fit's section after its figures and before its tests.

    Only destructive tests have a fit.
    """
    if model is None:
        return index
    section: list[Block] = [Heading(_TITLE, level)]
    if model.ti is not None:
        section += [Text(_STANDING, "note"), Table((), _figures(model))]
    section += map(Text, model.notes)
    place = next((n for n, block in enumerate(index) if isinstance(block, Heading)), len(index))
    return [*index[:place], *section, *index[place:]]


def model_json(model: Model | None) -> dict[str, Any] | None:
    if model is None:
        return None
    numbers = ("ti", "lower", "upper", "hic", "class_celsius", "class_chance")
    return {key: getattr(model, key) for key in numbers} | {
        "thermometer_uncertainty": model.thermometer_uncertainty,
        "notes": list(model.notes),
    }


def _figures(model: Model) -> list[tuple[str, str]]:
    thermometers = "not included"
    if model.thermometer_uncertainty:
        thermometers = f"{model.thermometer_uncertainty:.3g} K, included in the limits"
    facts = [
        ("Estimate", fixed(model.ti, 1, "°C")),
        ("Limits, 5 % and 95 %", f"{fixed(model.lower)} to {fixed(model.upper, 1, '°C')}"),
        ("Halving interval", fixed(model.hic, 1, "K")),
        ("Thermometers' standard uncertainty", thermometers),
    ]
    if model.class_celsius is not None and model.class_chance is not None:
        name = thermal_class(model.class_celsius)
        facts.append(
            (f"Chance of reaching class {name} by its own TI", _percent(model.class_chance))
        )
    return facts


def _percent(chance: float) -> str:
    """Never 0 % or 100 %, since the model itself may be wrong."""
    if chance > 0.99:
        return "over 99 %"
    if chance < 0.01:
        return "under 1 %"
    return f"{100 * chance:.0f} %"
