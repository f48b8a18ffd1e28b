"""Finds the group of one row of results, and holds it against all else that is said of the row."""

from dataclasses import dataclass, field, replace
from itertools import product

from ovenroom.errors import InputError, listing, quoted, suggest
from ovenroom.files.results.measures import name_and_unit
from ovenroom.files.results.options import typed
from ovenroom.files.results.records import INITIAL_HOURS
from ovenroom.files.results.table import Record, Table
from ovenroom.files.sheets.numbers import written
from ovenroom.programmes.filters import Scope, options_to_choose
from ovenroom.programmes.groups import spec_of
from ovenroom.programmes.values import series_of
from ovenroom.settings.series import Series
from ovenroom.store.schema import GroupRow, ProgrammeRow

_NEAR_KELVIN = 3.0
_NEAR_SHARE = 0.05
_NEAR_THICKNESS = 0.25  # A testing machine gives each specimen's measured thickness.
_MILLIMETRES = {"": 1, "mm": 1, "µm": 0.001, "μm": 0.001, "um": 0.001, "in": 25.4, "mil": 0.0254}
_KEEP_APART = "keep each group in a file of its own, or give the columns hours and celsius"


@dataclass(frozen=True)
class Stated:
    """What a person says that a file does not."""

    group: str | None = None
    hours: float | None = None
    celsius: float | None = None
    scope: Scope = field(default_factory=Scope)

    @property
    def names_a_group(self) -> bool:
        return self.group is not None or self.hours is not None or self.celsius is not None


class RowGroups:
    """`named` is the group whose id stands in the file's name or title, if there is one."""

    def __init__(
        self, programme: ProgrammeRow, table: Table, stated: Stated, named: GroupRow | None
    ) -> None:
        self._programme = programme
        self._spec = spec_of(programme)
        self._table = table
        self._stated = stated
        self._named = named
        self._series = stated.scope.series(self._spec)

    @property
    def can_tell(self) -> bool:
        """Whether anything says which groups the rows belong to."""
        has_columns = bool(self._table.roles & {"group", "hours", "celsius"})
        return has_columns or self._stated.names_a_group or self._named is not None

    def completed(self, record: Record) -> Record:
        """The row, with the stated time and temperature where it has none."""
        numbers = dict(record.numbers)
        for role, stated, is_near in (
            ("hours", self._stated.hours, _is_near_hours),
            ("celsius", self._stated.celsius, _is_near_celsius),
        ):
            if stated is not None and not is_near(numbers.setdefault(role, stated), stated):
                text = f"it says {numbers[role]:g}, where --{role} says {stated:g}"
                raise self._table.error(record, text)
        return replace(record, numbers=numbers)

    def group_of(self, record: Record) -> GroupRow:
        record = self.completed(record)
        letters = {series.letter for series in self._series_for(record)}
        groups = [group for group in self._programme.groups if group.letter in letters]
        own = record.labels.get("group")
        stated = self._stated.group
        if own and stated and own.casefold() != stated.casefold():
            raise self._table.error(record, f"its group is {quoted(own)}, not {quoted(stated)}")
        if label := own or stated:
            group = self._by_id(groups, record, label)
            if self._stated.names_a_group:
                self._require_fit(group, record)
            return group
        if self._named and self._named in groups and self._fits(self._named, record):
            return self._named
        if self._named and not record.numbers.keys() >= {"hours", "celsius"}:
            self._require_fit(self._by_id(groups, record, self._named.label), record)
        return self._nearest(groups, record)

    def against_its_words(self, record: Record, group: GroupRow) -> list[str]:
        """Holds a row's group against the ageing that the file states in words.

        Words that plainly speak of ageing refuse the file. Others give the warnings returned.
        """
        warnings = []
        for said in self._table.ageing:
            if said.rows is not None and record.row not in said.rows:
                continue
            # A title may speak of a part of the table, so a row's own numbers come before it.
            roles = [r for r in said.amounts if said.rows or r not in record.numbers]
            if group.kind == "initial" and said.rows is None and "hours" not in roles:
                continue  # It may be the temperature of the series that they begin.
            readings = product(*(said.amounts[role] for role in roles))
            records = (Record(record.row, dict(zip(roles, one, strict=True))) for one in readings)
            if any(self._fits(group, one) for one in records):
                continue
            text = f"{said} does not fit the group {group.label}"
            if said.is_plain:
                mend = "name the group that it is of" if said.rows is None else _KEEP_APART
                raise InputError(f"{self._table.path}: {text}; {mend}")
            warnings.append(f"{self._table.path.name}: {text}.")
        return warnings

    def property_of(self, record: Record, group: GroupRow) -> str:
        if name := record.labels.get("property"):
            return name
        wanted = self._stated.scope.measured(self._spec)
        names = [one.name for one in series_of(group).properties if one in wanted]
        if len(names) > 1:
            raise InputError(
                f"{self._table.path}: {group.label} is tested for {listing(names)}, and the file "
                "does not say which it holds; choose with --property"
            )
        return names[0]

    def _series_for(self, record: Record) -> list[Series]:
        """Those that fit the row's material, property and thickness."""
        found = self._of_material(record)
        if name := record.labels.get("property"):
            found = [series for series in found if series.measures(name)]
        if thickness := self._thickness(record):
            found = [series for series in found if is_nearest_thickness(series, thickness)]
            if not found:
                text = f"{thickness:g} mm is not the thickness of the specimens that it is for"
                raise self._table.error(record, text)
        return found

    def _thickness(self, record: Record) -> float | None:
        """In mm."""
        if "thickness" not in record.labels:
            return None
        [column] = self._table.columns["thickness"]
        thickness = millimetres(record.labels["thickness"], name_and_unit(column.title)[1])
        if thickness is None:
            given = quoted(record.labels["thickness"])
            mend = typed(self._table.ignoring("thickness"))
            raise self._table.error(
                record, f"{given} is no thickness in mm; leave it out with {mend}"
            )
        return thickness

    def _of_material(self, record: Record) -> list[Series]:
        material = record.labels.get("material")
        if material is None:
            return self._series
        known = [one.name for one in self._spec.materials]
        same = [name for name in known if name.casefold() == material.casefold()]
        if not same:
            hint = suggest(material, known)
            raise self._table.error(record, f"no material {quoted(material)}; {hint}")
        option = self._stated.scope.material
        if option is not None and option not in same:
            text = f"its material is {quoted(material)}, not {quoted(option)}"
            raise self._table.error(record, text)
        names = [material] if material in same else same
        return [series for series in self._series if series.material.name in names]

    def _by_id(self, groups: list[GroupRow], record: Record, label: str) -> GroupRow:
        for group in self._programme.groups:
            if group.label.casefold() != label.casefold():
                continue
            if group in groups:
                return group
            stated = self._stated.scope
            other = Scope(
                record.labels.get("material", stated.material),
                self._thickness(record) or stated.thickness,
                record.labels.get("property", stated.property_name),
            )
            series = series_of(group)
            own = Scope(series.material.name, series.thickness, series.properties[0].name)
            text = f"group {group.label} is {own}, but this row is for {other}"
            raise self._table.error(record, text)
        hint = suggest(label, (group.label for group in groups))
        raise self._table.error(record, f"there is no group {quoted(label)}; {hint}")

    def _fits(self, group: GroupRow, record: Record) -> bool:
        """Whether the row's time and temperature, as far as it has them, are the group's."""
        hours = record.numbers.get("hours")
        celsius = record.numbers.get("celsius")
        if group.kind == "initial" and hours in INITIAL_HOURS:
            return True
        if not group.is_placed:
            return hours is None
        place = group.placement
        # In cycles, the hours are the total of several.
        is_as_long = hours is None or bool(self._spec.cycles) or _is_near_hours(hours, place.hours)
        return is_as_long and (celsius is None or _is_near_celsius(celsius, place.celsius))

    def _require_fit(self, group: GroupRow, record: Record) -> None:
        if not self._fits(group, record):
            text = f"{_conditions(record)} does not fit the group {group.label}"
            raise self._table.error(record, text)

    def _nearest(self, groups: list[GroupRow], record: Record) -> GroupRow:
        if "hours" not in self._table.roles and self._stated.hours is None:
            raise InputError(f"{self._table.path}: it names no ageing time; give it with --hours")
        hours = self._table.number(record, "hours")
        celsius = record.numbers.get("celsius")
        near = [
            group
            for group in groups
            if celsius is not None and group.is_placed
            if _is_near_celsius(celsius, group.placement.celsius)
            if self._spec.cycles or _is_near_hours(hours, group.placement.hours)
        ]
        if not near and hours in INITIAL_HOURS:  # Whatever temperature is written beside it.
            near = [group for group in groups if group.kind == "initial"]
        near = [group for group in near if not group.is_void] or near
        if len(near) == 1:
            return near[0]
        raise self._none_or_several(near, record)

    def _none_or_several(self, near: list[GroupRow], record: Record) -> InputError:
        table = self._table
        if near:
            mend = options_to_choose([series_of(group) for group in near]) or "a group column"
            labels = listing(group.label for group in near)
            return table.error(record, f"{_conditions(record)} fits {labels}; choose with {mend}")
        if record.numbers["hours"] in INITIAL_HOURS and not self._spec.cycles:
            return table.error(record, "an initial value, but this programme has no initial group")
        if "celsius" not in table.roles and self._stated.celsius is None:
            return InputError(f"{table.path}: it names no temperature; give it with --celsius")
        table.number(record, "celsius")
        return table.error(record, f"no group is within 3 K and 5 % of {_conditions(record)}")


def _conditions(record: Record) -> str:
    units = {"hours": "h", "celsius": "°C"}
    known = [role for role in units if role in record.numbers]
    return " at ".join(f"{record.numbers[role]:g} {units[role]}" for role in known)


def millimetres(cell: str, usual_unit: str) -> float | None:
    text = written(cell)
    number = text.as_decimal() if text else None
    unit = ((text.unit if text else "") or usual_unit).lower()
    return number * _MILLIMETRES[unit] if number is not None and unit in _MILLIMETRES else None


def is_nearest_thickness(series: Series, measured: float) -> bool:
    if series.thickness is None:
        return True
    nearest = min(series.material.thicknesses, key=lambda planned: abs(planned - measured))
    return series.thickness == nearest and abs(measured - nearest) <= _NEAR_THICKNESS * nearest


def _is_near_celsius(celsius: float, planned: float) -> bool:
    return abs(celsius - planned) <= _NEAR_KELVIN + 1e-9


def _is_near_hours(hours: float, planned: float) -> bool:
    return abs(hours - planned) <= _NEAR_SHARE * planned + 1e-9
