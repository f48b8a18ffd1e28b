"""TI by the fixed time frame method: IEC 60216-6, clauses 6 and 7."""

from collections.abc import Iterable

from analysis import grouped, verdict
from analysis.cautions import with_cautions
from analysis.data import INDEX_HOURS, measurements, require_value
from analysis.endurance import Endurance
from analysis.results import Index
from analysis.selection import TEMPERATURE, Selections, select


def ti_fixed_time(
    rows: Iterable[tuple[float, float, float]],
    end_point: float,
    *,
    index_hours: float = INDEX_HOURS,
    selections: Selections | None = None,
    expected_hic: float = 10.0,
    rising: bool | None = None,
) -> Index:
    """TI from (hours, °C, value) rows, one a specimen.

    `end_point` is in the property's unit. `selections` overrides the temperatures used at a time:
    {552: (210, 241)} takes that range, and an empty entry leaves the time out. `expected_hic` is
    used only where a single time group is usable. `rising` says whether the end-point lies above
    the initial value; without it, the rows decide.
    """
    require_value("the end-point", end_point)
    groups = select(measurements(rows), TEMPERATURE, end_point, selections or {}, rising)
    index = Index("fixed-time", index_hours, end_point=end_point, groups=groups)
    return with_cautions(grouped.regress(index, expected_hic))


def ti_from_line(endurance: Endurance, index_hours: float = INDEX_HOURS) -> Index:
    """TI from the coefficients of Part 6, 12.2, as an .ftc file holds them."""
    note = (
        "Only the regression's coefficients are known, not the data or their tests. The verdict "
        "rests on (TI − TC)/HIC alone, if the longest time is long enough."
    )
    index = Index(endurance.method, index_hours, n=endurance.line.n, notes=(note,))
    return verdict.conclude(index, endurance, [])
