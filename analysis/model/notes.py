"""What a reader should know before trusting the fit, in plain words."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis.data import KELVIN
from analysis.model.curves import parameters
from analysis.model.means import time_groups
from analysis.model.results import Model
from analysis.model.sampling import Posterior
from analysis.results import Index

_NOTABLE_DRIFT = 0.1
_NOTABLE_GROUP_SD = 0.6  # In standard errors of a mean.
_NOTABLE_OVEN_KELVIN = 1.0
_NOTABLE_BEND = 2.5  # In its own standard errors.
_NOTABLE_DIFFERENCE_KELVIN = 2.0


def on_the_fit(posterior: Posterior, ti: float, index_hours: float) -> Iterator[str]:
    yield from _on_the_data(posterior)
    yield from _on_the_scatter(posterior)
    bend = _bend(posterior)
    if abs(bend) > _NOTABLE_BEND:
        lives, error = ("shorter", "high") if bend > 0 else ("longer", "low")
        yield (
            f"The Arrhenius line bends: towards the cool end, lives are {lives} than a straight "
            f"line gives. The estimate may be too {error}, and its limits do not allow for that."
        )
    yield _extrapolation(posterior, ti, index_hours)


def beside(model: Model, index: Index) -> Model:
    """The model, with a note if the standard's figure for the same data disagrees with it."""
    figure = index.ti if index.reported is None else index.reported
    if figure is None or model.ti is None or model.lower is None or model.upper is None:
        return model
    difference = figure - model.ti
    if model.lower <= figure <= model.upper or abs(difference) < _NOTABLE_DIFFERENCE_KELVIN:
        return model
    whose = "provisional estimate" if index.reported is None else "figure"
    note = (
        f"The fit and the standard's route disagree: the standard's {whose}, {figure:.1f} °C, is "
        f"{abs(difference):.1f} K {'higher' if difference > 0 else 'lower'} and lies outside the "
        "fit's limits. Look at the graphs before relying on the higher of the two."
    )
    return replace(model, notes=(note, *model.notes))


def _on_the_data(posterior: Posterior) -> Iterator[str]:
    means = posterior.curves.means
    if means.y.min() > 0:
        yield "The end-point was not reached, so the curve is followed beyond the data."
    if means.y.max() < 0:
        yield "Every group is past the end-point, so the curve is followed back beyond the data."
    if means.broken_specimens:
        yield (
            f"Values of 0 ({means.broken_specimens} of them) were taken as specimens too brittle "
            "to test. They count as past the end-point, not as measurements."
        )
    if means.only_broken_are_past:
        yield (
            "The end-point was passed only by groups that broke, so the curve cannot show where. "
            "The limits are wider for that, and less sure."
        )


def _on_the_scatter(posterior: Posterior) -> Iterator[str]:
    p = parameters(posterior.points)
    if posterior.quantile(p.drift, 0.5) > _NOTABLE_DRIFT:
        yield (
            "The shape of the ageing curve drifts from short times to long ones, so more than one "
            "process may be at work."
        )
    if posterior.quantile(p.group_sd, 0.5) > _NOTABLE_GROUP_SD:
        yield (
            "The groups scatter about the curves more than their specimens explain. "
            "The limits allow for that."
        )
    if (kelvin := posterior.quantile(p.oven_sd, 0.5)) > _NOTABLE_OVEN_KELVIN:
        yield (
            f"The ovens scatter: they act as if about {kelvin:.1f} K off their stated "
            "temperatures. The limits allow for that, but check the thermometers."
        )


def _bend(posterior: Posterior) -> float:
    """The line's curvature over its standard error; positive if both ends have shorter lives.

    This is a score test: would a shift of the groups by a parabola in ln(hours) fit them better
    than one by a straight line, which is all that Tₑ and B can do?
    """
    curves = posterior.curves
    means = curves.means
    if time_groups(means.log_hours).max() < 2 or means.only_broken_are_past:
        return 0.0
    lateness = means.log_hours - means.log_hours.mean()
    shifts = curves.per_kelvin[:, None] * np.vander(lateness, 3)
    inverse = np.linalg.inv(curves.covariance(parameters(posterior.centre))[0])
    variances = np.linalg.pinv(shifts.T @ inverse @ shifts)
    curvature = (variances @ shifts.T @ inverse @ means.y)[0]
    return float(curvature / np.sqrt(variances[0, 0])) if variances[0, 0] > 0 else 0.0


def _extrapolation(posterior: Posterior, ti: float, index_hours: float) -> str:
    """How far the index time lies beyond the longest time to end-point that the test covers."""
    curves = posterior.curves
    means = curves.means
    past = means.y <= 0
    log_hours = means.log_hours[past].max() if past.any() else means.log_hours.max()
    kelvin = curves.kelvin_at(posterior.centre, np.exp(log_hours))[0]
    # Where even the coolest oven is past the end-point by then, its own life is the longest.
    kelvin = max(kelvin, means.kelvin.min())
    longest = np.exp(log_hours - curves.age(parameters(posterior.centre), log_hours, kelvin).item())
    covered = f"the longest time to end-point that the test covers ({longest:.0f} h)"
    if index_hours <= longest:
        return f"It does not extrapolate: the index time is within {covered}."
    return (
        f"It extrapolates by {kelvin - KELVIN - ti:.0f} K, "
        f"to {index_hours / longest:.1f} times {covered}."
    )
