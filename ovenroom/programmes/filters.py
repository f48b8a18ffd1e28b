"""Picking a programme's series, subjects and groups by what a person says of them."""

from dataclasses import dataclass, field

from ovenroom.errors import InputError, listing, quoted, suggest
from ovenroom.settings.end_point import EndPoint
from ovenroom.settings.programme import Programme, stored_programme
from ovenroom.settings.series import Property, Series, Subject
from ovenroom.store.schema import GroupRow, ProgrammeRow
from scheduler.matching import same_celsius


@dataclass(frozen=True)
class Scope:
    """Some of a programme's series. What is None narrows nothing."""

    material: str | None = None
    thickness: float | None = None
    property_name: str | None = None

    def __str__(self) -> str:
        thickness = f"{self.thickness:g} mm" if self.thickness else None
        return ", ".join(filter(None, (self.material, thickness, self.property_name)))

    def measured(self, spec: Programme) -> list[Property]:
        """The property that it names, or else all."""
        if self.property_name is None:
            return spec.measured()
        wanted = self.property_name.casefold()
        if found := [one for one in spec.measured() if one.name.casefold() == wanted]:
            return found
        hint = suggest(self.property_name, (one.name for one in spec.measured()))
        raise InputError(f"--property {quoted(self.property_name)} is unknown; {hint}")

    def series(self, spec: Programme) -> list[Series]:
        """At least one."""
        names = [material.name for material in spec.materials]
        if self.material is not None and self.material not in names:
            hint = suggest(self.material, names)
            raise InputError(f"--material {quoted(self.material)} is unknown; {hint}")
        measured = self.measured(spec)
        found = [
            series
            for series in spec.series
            if self.material in (None, series.material.name)
            and any(series.measures(one.name) for one in measured)
        ]
        known = sorted({series.thickness for series in found if series.thickness})
        if self.thickness is not None and self.thickness not in known:
            hint = suggest("", (f"{thickness:g}" for thickness in known))
            raise InputError(f"--thickness {self.thickness:g} is unknown; {hint}")
        return [series for series in found if self.thickness in (None, series.thickness)]

    def subject(self, spec: Programme, end_point: EndPoint | None) -> Subject:
        """The one index that is meant."""
        series = self.series(spec)
        measured = self.measured(spec)
        found = [one for one in spec.subjects if one.series in series and one.property in measured]
        if not found:
            raise InputError(f"{quoted(spec.name)} is plain ageing, and has no index")
        if end_point and not any(one.end_point == end_point for one in found):
            known = listing(dict.fromkeys(one.written for one in found))
            raise InputError(f"--end-point {end_point} is unknown; choose from {known}")
        found = [one for one in found if end_point in (None, one.end_point)]
        if len(found) > 1:
            options = _options_for([one.series for one in found])
            if len({one.property.name for one in found}) > 1 and "--property" not in options:
                options.append("--property")
            if len({(one.series, one.property.name) for one in found}) < len(found):
                options.append("--end-point")
            titles = "; ".join(one.title for one in found[:8])
            raise InputError(f"choose with {' and '.join(options)}: {titles}")
        return found[0]


def options_to_choose(series: list[Series]) -> str:
    """The options that tell these series apart, or "" if they are all one."""
    return " and ".join(_options_for(series))


def _options_for(series: list[Series]) -> list[str]:
    materials = {one.material.name for one in series}
    options = []
    if len(materials) > 1:
        options.append("--material")
    if len({(one.material.name, one.thickness) for one in series}) > len(materials):
        options.append("--thickness")
    if len({one.properties[0].name for one in series}) > 1:
        options.append("--property")
    return options


@dataclass(frozen=True)
class Filter:
    hours: float | None = None
    celsius: float | None = None
    labels: tuple[str, ...] = ()
    scope: Scope = field(default_factory=Scope)

    def __str__(self) -> str:
        parts = []
        if self.hours is not None:
            parts.append(f"{self.hours:g} h")
        if self.celsius is not None:
            parts.append(f"{self.celsius:g} °C")
        parts += self.labels
        if scope := str(self.scope):
            parts.append(scope)
        return ", ".join(parts)

    def require_some(self) -> None:
        if self == Filter(scope=self.scope):
            raise InputError("say which groups, with --hours, --celsius or --group")

    def pick(self, programme: ProgrammeRow) -> list[GroupRow]:
        """The matching groups, whatever their state. One with no oven matches only by its id."""
        known = {group.label.casefold(): group for group in programme.groups}
        for label in self.labels:
            if label.casefold() not in known:
                hint = suggest(label, (group.label for group in programme.groups))
                raise InputError(f"{quoted(programme.name)} has no group {quoted(label)}; {hint}")
            if known[label.casefold()].is_spare:
                raise InputError(
                    f"{label} is a spare; give it a time and temperature with `ovenroom extend`"
                )
        letters = {series.letter for series in self.scope.series(stored_programme(programme.spec))}
        found = [g for g in programme.groups if g.letter in letters and self._matches(g)]
        if not found:
            places = [group.placement for group in programme.groups if group.is_placed]
            hours = listing((f"{h:g}" for h in sorted({place.hours for place in places})), 30)
            celsius = listing((f"{c:g}" for c in sorted({place.celsius for place in places})), 30)
            raise InputError(
                f"{quoted(programme.name)} has no group of {self}. Its times are {hours} h, and "
                f"its temperatures {celsius} °C"
            )
        return found

    def _matches(self, group: GroupRow) -> bool:
        if self.labels and group.label.casefold() not in map(str.casefold, self.labels):
            return False
        if not group.is_placed:
            return bool(self.labels) and self.hours is None and self.celsius is None
        is_as_hot = self.celsius is None or same_celsius(self.celsius, group.placement.celsius)
        return is_as_hot and self.hours in (None, group.hours)
