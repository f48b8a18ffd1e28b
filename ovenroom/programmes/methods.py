"""The three forms that results take, and the calculation for each.

A file and a programme both come through here, so the same results give the same index.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import analysis
from analysis.data import Method
from analysis.model.notes import beside
from analysis.selection import Selections
from ovenroom.files.results.specimens import Lifetime
from ovenroom.programmes.memo import remembered


@dataclass(frozen=True)
class Destructive:
    """Each specimen was measured once. A row is (hours, °C, value)."""

    rows: Sequence[tuple[float, float, float]]
    end_point: float
    selections: Selections = field(default_factory=dict)
    rising: bool | None = None  # Whether the end-point lies above the initial value, if known.


@dataclass(frozen=True)
class Repeated:
    """Each specimen was measured again and again. A row is (°C, specimen, hours, value)."""

    rows: Sequence[tuple[float, str, float, float]]
    end_point: float
    rising: bool | None = None


@dataclass(frozen=True)
class Times:
    """Each specimen has a time. A row is (°C, hours, whether it had reached the end-point)."""

    rows: Sequence[tuple[float, float, bool]]
    proof_test: bool = True  # Only a file can hold times that were found in another way.
    left_out: Sequence[float] = ()  # temperatures at which the first cycle was too long


def times_of(lifetimes: Sequence[Lifetime], proof_test: bool = True) -> Times:
    """A life that ended in the first cycle may have been any fraction of it.

    So a temperature at which most did has no mean time, and half a cycle would overstate it.
    """
    counts = Counter(life.celsius for life in lifetimes)
    early = Counter(life.celsius for life in lifetimes if life.in_first_cycle)
    left_out = sorted(celsius for celsius in early if 2 * early[celsius] > counts[celsius])
    rows = [(c, hours, failed) for c, hours, failed, _ in lifetimes if c not in left_out]
    return Times(rows, proof_test, left_out)


Results = Destructive | Repeated | Times


def index_of(
    results: Results, method: Method, index_hours: float, expected_hic: float
) -> analysis.Index:
    """Only destructive results can be worked by either method."""
    # A copy, since callers tell the planned index from the received one by identity.
    return replace(remembered(_index_of, results, method, index_hours, expected_hic))


def _index_of(
    results: Results, method: Method, index_hours: float, expected_hic: float
) -> analysis.Index:
    match results:
        case Times(times):
            index = analysis.ti_from_times(
                times,
                index_hours=index_hours,
                expected_hic=expected_hic,
                proof_test=results.proof_test,
            )
            notes = [
                f"{celsius:g} °C is left out: most of its specimens failed in the first cycle, so "
                "their lives are not known. Repeat it with shorter cycles."
                for celsius in results.left_out
            ]
            return replace(index, notes=(*index.notes, *notes))
        case Repeated(measurements, end_point):
            return analysis.ti_non_destructive(
                measurements,
                end_point,
                index_hours=index_hours,
                expected_hic=expected_hic,
                rising=results.rising,
            )
        case Destructive(rows, end_point, selections):
            by_time = method == "fixed-time"
            calculate = analysis.ti_fixed_time if by_time else analysis.ti_destructive
            return calculate(
                rows,
                end_point,
                index_hours=index_hours,
                selections=selections,
                expected_hic=expected_hic,
                rising=results.rising,
            )


def model_of(
    results: Results | None, index: analysis.Index, thermometers: float = 0.0
) -> analysis.Model | None:
    """The fit to all the data, to stand beside `index`. Only destructive results have one.

    It takes about 0.1 s, so ask for it only where it is shown.
    """
    if not isinstance(results, Destructive):
        return None
    model = remembered(
        analysis.fit_model,
        results.rows,
        results.end_point,
        index_hours=index.index_hours,
        thermometer_uncertainty=thermometers,
    )
    return beside(model, index)
