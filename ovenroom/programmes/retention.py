"""How much of each property the aged groups kept. It is the result of plain ageing."""

from dataclasses import dataclass
from statistics import fmean, stdev

from ovenroom.programmes.groups import spec_of
from ovenroom.programmes.values import groups_of, values_of
from ovenroom.settings.series import Property, Series
from ovenroom.store.schema import GroupRow, ProgrammeRow


@dataclass(frozen=True)
class Retention:
    """One property of one aged group. `initial` is the mean of the series' initial values."""

    series: Series
    measured: Property
    group: GroupRow
    values: list[float]
    initial: float | None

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
    def statement(self) -> str:
        hours, celsius, _ = self.group.placement
        kept = f"{self.mean:.4g} {self.measured.unit}".strip()
        if self.percent is not None:
            kept = f"{self.percent:.1f} % retained ({kept})"
        series = self.series.title.removesuffix(f", {self.series.properties[0].name}")
        return f"{series}, {self.measured.name}, after {hours:g} h at {celsius:g} °C: {kept}"


def retentions(programme: ProgrammeRow) -> list[Retention]:
    found = []
    for series in spec_of(programme).series:
        groups = [group for group in groups_of(programme, series) if not group.is_void]
        for measured in series.properties:
            unaged = [v for g in groups if g.kind == "initial" for v in values_of(g, measured)]
            initial = fmean(unaged) if unaged else None
            for group in groups:
                if group.kind == "ageing" and (values := values_of(group, measured)):
                    found.append(Retention(series, measured, group, values, initial))
    return found
