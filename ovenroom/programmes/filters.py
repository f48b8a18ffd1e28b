"""Picking a programme's groups by time, temperature, id or material."""

from dataclasses import dataclass

from ovenroom.errors import InputError, listing, quoted, suggest
from ovenroom.store.schema import GroupRow, ProgrammeRow
from scheduler.matching import same_celsius


@dataclass(frozen=True)
class Filter:
    hours: float | None = None
    celsius: float | None = None
    labels: tuple[str, ...] = ()
    material: str | None = None

    def __str__(self) -> str:
        parts = []
        if self.hours is not None:
            parts.append(f"{self.hours:g} h")
        if self.celsius is not None:
            parts.append(f"{self.celsius:g} °C")
        parts += self.labels
        if self.material:
            parts.append(self.material)
        return ", ".join(parts)

    def require_some(self) -> None:
        if self == Filter(material=self.material):
            raise InputError("say which groups, with --hours, --celsius or --group")

    def pick(self, programme: ProgrammeRow) -> list[GroupRow]:
        """The matching groups, whatever their state. Spares have no oven, so they never match."""
        known = {group.label.casefold(): group for group in programme.groups}
        for label in self.labels:
            if label.casefold() not in known:
                hint = suggest(label, (group.label for group in programme.groups))
                raise InputError(f"{quoted(programme.name)} has no group {quoted(label)}; {hint}")
            if known[label.casefold()].is_spare:
                raise InputError(
                    f"{label} is a spare; give it a time and temperature with `ovenroom extend`"
                )
        groups = [group for group in programme.groups if not group.is_spare]
        found = [group for group in groups if self._matches(group)]
        if not found:
            hours = listing((f"{h:g}" for h in sorted({g.placement.hours for g in groups})), 30)
            celsius = listing((f"{c:g}" for c in sorted({g.placement.celsius for g in groups})), 30)
            raise InputError(
                f"{quoted(programme.name)} has no group of {self}. Its times are {hours} h, its "
                f"temperatures {celsius} °C, its materials {listing({g.material for g in groups})}"
            )
        return found

    def _matches(self, group: GroupRow) -> bool:
        return (
            self.hours in (None, group.hours)
            and (self.celsius is None or same_celsius(self.celsius, group.placement.celsius))
            and (not self.labels or group.label.casefold() in map(str.casefold, self.labels))
            and self.material in (None, group.material)
        )
