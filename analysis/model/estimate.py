"""`fit_model`: from specimens to an estimate of TI with its limits."""

from collections.abc import Iterable, Sequence
from math import hypot

import numpy as np
from scipy.special import ndtr

from analysis.data import (
    CELSIUS_RANGE,
    HOURS_RANGE,
    INDEX_HOURS,
    KELVIN,
    Measurement,
    measurements,
    require,
    require_value,
)
from analysis.model import notes
from analysis.model.curves import parameters
from analysis.model.means import Array, NoEstimate, means_of, ovens, time_groups
from analysis.model.results import Curve, Model
from analysis.model.sampling import NOT_CONVERGED, Posterior, sample
from analysis.relative import thermal_class

_WIDEST_KELVIN = 150.0
_LEAST_BLUR_KELVIN = 0.01
_CLASS_STEP = 25.0  # The widest step between two thermal classes.


def fit_model(
    rows: Iterable[tuple[float, float, float]],
    end_point: float,
    *,
    index_hours: float = INDEX_HOURS,
    thermometer_uncertainty: float = 0.0,
) -> Model:
    """An estimate of TI from all the (hours, °C, value) rows of a destructive test.

    The ageing curve may have any smooth shape, and only the end-point is taken to follow the
    Arrhenius law. `end_point` is in the property's unit. Rows of 0 hours are not used.
    `thermometer_uncertainty` is a standard uncertainty in K. It is taken as an error that all the
    ovens share, and widens the limits.
    """
    require_value("the end-point", end_point)
    require("the index time", index_hours, HOURS_RANGE)
    require("the thermometers' uncertainty", thermometer_uncertainty, (0, 20))
    aged = measurements((hours, celsius, value) for hours, celsius, value in rows if hours != 0)
    try:
        posterior = sample(means_of(aged, end_point))
        return _estimate(posterior, aged, index_hours, thermometer_uncertainty)
    except NoEstimate as why:
        return no_model(str(why))
    except np.linalg.LinAlgError:
        return no_model(NOT_CONVERGED)


def no_model(why: str) -> Model:
    return Model(notes=(f"The fit gives no estimate: {why}.",))


def _estimate(
    posterior: Posterior, rows: Sequence[Measurement], index_hours: float, thermometers: float
) -> Model:
    tis = posterior.curves.kelvin_at(posterior.points, index_hours) - KELVIN
    hotter = posterior.curves.kelvin_at(posterior.points, index_hours / 2) - KELVIN
    ti = posterior.quantile(tis, 0.5)
    blur = hypot(thermometers, _unseen_fall(posterior), _LEAST_BLUR_KELVIN)
    lower = _limit(posterior, tis, blur, 0.05)
    upper = _limit(posterior, tis, blur, 0.95)
    if abs(posterior.centre[1]) > 3:  # B, in widths of its prior
        raise NoEstimate("time and temperature do not trade off as they do in thermal ageing")
    if upper - lower > _WIDEST_KELVIN or not CELSIUS_RANGE[0] < ti < CELSIUS_RANGE[1]:
        raise NoEstimate("the data leave it almost wholly open")
    nearest = _nearest_class(ti) if index_hours == INDEX_HOURS else None
    chance = None if nearest is None else 1 - _below(posterior, tis, blur, nearest)
    return Model(
        ti=ti,
        lower=lower,
        upper=upper,
        hic=posterior.quantile(hotter - tis, 0.5),
        notes=tuple(notes.on_the_fit(posterior, ti, index_hours)),
        class_celsius=nearest,
        class_chance=chance,
        thermometer_uncertainty=thermometers,
        by_time=_curves(posterior, rows, by_time=True),
        by_oven=_curves(posterior, rows, by_time=False),
    )


def _unseen_fall(posterior: Posterior) -> float:
    """A standard deviation in K, for an end-point that was passed only by breaking.

    It then lies anywhere between the last measured group and the first broken one, however smooth
    the curve is up to there.
    """
    means = posterior.curves.means
    if not means.only_broken_are_past:
        return 0.0
    p = parameters(posterior.centre)
    ages = posterior.curves.age(p, means.log_hours, means.kelvin)[0]
    gap = max(0.0, ages[means.broken].min() - ages[~means.broken].max())
    return float(gap * (p.kelvin**2 / p.slope).item() / np.sqrt(12))


def _below(posterior: Posterior, tis: Array, blur: float, celsius: float) -> float:
    """The probability that the true figure is below `celsius`.

    `blur` is the standard deviation, in K, of an error that is added to each of `tis`.
    """
    return min(1.0, float(posterior.weights @ ndtr((celsius - tis) / blur)))


def _limit(posterior: Posterior, tis: Array, blur: float, share: float) -> float:
    """The temperature that the true figure is below with this probability, by bisection."""
    low = float(tis.min()) - 5 * blur
    high = float(tis.max()) + 5 * blur
    while high - low > 1e-7:
        middle = (low + high) / 2
        if _below(posterior, tis, blur, middle) < share:
            low = middle
        else:
            high = middle
    return low


def _nearest_class(ti: float) -> float | None:
    """The temperature at which the nearest thermal class begins, if there is one nearby."""
    nearby = range(round(ti - _CLASS_STEP), round(ti + _CLASS_STEP) + 1)
    starts = [float(c) for c in nearby if thermal_class(c) != thermal_class(c - 1)]
    return min(starts, key=lambda celsius: abs(celsius - ti), default=None)


def _curves(
    posterior: Posterior, rows: Sequence[Measurement], *, by_time: bool
) -> tuple[Curve, ...]:
    """The fitted curve of each time group, or of each oven, over the range of its specimens."""
    means = posterior.curves.means
    hours, celsius, values = np.array(rows).T
    labels = time_groups(np.log(hours)) if by_time else ovens(celsius)
    own, other = (hours, celsius) if by_time else (celsius, hours)
    found = []
    for label in np.unique(labels):
        inside = labels == label
        at = np.full(30, np.median(own[inside]))
        spaced = np.linspace if by_time else np.geomspace
        along = spaced(other[inside].min(), other[inside].max(), len(at))
        times, temperatures = (at, along) if by_time else (along, at)
        y = posterior.curves.predicted(posterior.centre, np.log(times), temperatures + KELVIN)
        fitted = means.end_point + means.unit * y
        specimens = zip(other[inside].tolist(), values[inside].tolist(), strict=True)
        found.append(
            Curve(float(at[0]), tuple(along.tolist()), tuple(fitted.tolist()), tuple(specimens))
        )
    return tuple(found)
