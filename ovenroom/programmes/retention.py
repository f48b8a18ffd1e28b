"""How much of each property the aged groups kept. It is the result of plain ageing."""

from dataclasses import dataclass
from statistics import fmean, stdev

from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.flags import flagged, usual_offset
from ovenroom.programmes.groups import spec_of
from ovenroom.programmes.values import groups_of, values_of
from ovenroom.settings.series import Property, Series
from ovenroom.store.schema import GroupRow, ProgrammeRow


@dataclass(frozen=True)
class Retention:
    """One property of one aged group. `initial` is the mean of the series' initial values.

    `hours` and `celsius` are the planned ones, unless the ageing clearly departed from them.
    """

    series: Series
    measured: Property
    group: GroupRow
    values: list[float]
    initial: float | None
    hours: float
    celsius: float
    flags: tuple[str, ...]

    @property
    def mean(self) -> float:
        return fmean(self.values)

    @property
    def deviation(self) -> float | None:
        return stdev(self.values) if len(self.values) > 1 else None

    @property
    def percent(self) -> float | None:
        return 100 * self.mean / self.initial if self.initial else None

    @property
    def is_as_planned(self) -> bool:
        return (self.hours, self.celsius) == (self.group.hours, self.group.celsius)

    @property
    def planned(self) -> str:
        return f"{self.group.hours:g} h at {self.group.celsius:g} °C"

    @property
    def statement(self) -> str:
        ageing = f"{self.hours:g} h at {self.celsius:g} °C"
        if not self.is_as_planned:
            ageing += f", in place of {self.planned}"
        kept = f"{self.mean:.4g} {self.measured.unit}".strip()
        if self.percent is not None:
            kept = f"{self.percent:.1f} % retained ({kept})"
        series = self.series.title.removesuffix(f", {self.series.properties[0].name}")
        return f"{series}, {self.measured.name}, after {ageing}: {kept}"


def retentions(ledgers: Ledgers, programme: ProgrammeRow) -> list[Retention]:
    found = []
    for series in spec_of(programme).series:
        groups = [group for group in groups_of(programme, series) if not group.is_void]
        unaged = [group for group in groups if group.kind == "initial"]
        for measured in series.properties:
            before = [value for group in unaged for value in values_of(group, measured)]
            initial = fmean(before) if before else None
            for group in groups:
                if group.kind == "ageing" and (values := values_of(group, measured)):
                    hours = _hours(ledgers, group)
                    celsius = group.placement.celsius + (usual_offset(ledgers, group) or 0)
                    flags = tuple(flagged(ledgers, [*unaged, group]))
                    found.append(
                        Retention(series, measured, group, values, initial, hours, celsius, flags)
                    )
    return found


def _hours(ledgers: Ledgers, group: GroupRow) -> float:
    exposure = ledgers.exposure(group)
    if exposure and ledgers.missed_windows(group):
        return round(exposure.tally.elapsed, 1)
    return group.placement.hours
