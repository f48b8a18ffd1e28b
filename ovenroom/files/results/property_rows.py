"""Which rows hold a wanted property, in a table that names several properties row by row."""

from functools import cached_property

from ovenroom.errors import InputError, listing, quoted
from ovenroom.files.results.measures import clashes, factor, name_and_unit
from ovenroom.files.results.model import Layout
from ovenroom.files.results.quantities import Fit, Quantity, fit, is_rival_at_yield, kind_of


class PropertyRows:
    def __init__(self, layout: Layout, quantities: tuple[Quantity, ...]) -> None:
        self._layout = layout
        self._quantities = quantities
        self._best: dict[Quantity, list[str]] = {}

    @cached_property
    def names(self) -> list[str]:
        return [
            name.removeprefix("'") for name in self._layout.texts(self._layout.roles["property"])
        ]

    def properties_of(self, name: str) -> list[Quantity]:
        """Those that the rows of this name hold."""
        for quantity in self._quantities:
            if quantity not in self._best:
                self._best[quantity] = self._best_names(quantity)
        return [one for one in self._quantities if name in self._best[one]]

    @property
    def _is_across(self) -> bool:
        """Whether the table is of one group, with its specimens side by side."""
        layout = self._layout
        has_keys = layout.roles.keys() & {"hours", "group"} or layout.values[0].is_placed
        return len(layout.values) > 1 and not has_keys

    def _best_names(self, quantity: Quantity) -> list[str]:
        """Across, that is one row. Down, the same property may be spelt in several ways."""
        ranks = {}
        for name in self.names:
            unit = name_and_unit(name)[1]
            how_well = fit(name, quantity)
            is_anothers = any(fit(name, other) > how_well for other in self._quantities)
            # Under a name that is not known, the unit must fit.
            is_open = how_well == Fit.NEUTRAL and unit and factor(unit, quantity.unit)
            if (how_well >= Fit.LOOSE or (is_open and self._is_across)) and not is_anothers:
                rank = how_well if self._is_across else min(how_well, Fit.SYNONYM)
                ranks[name] = (not clashes(unit, quantity.unit), rank)
        top = max(ranks.values(), default=None)
        best = [name for name, rank in ranks.items() if rank == top]
        at_yield = [n for n in self.names if best and is_rival_at_yield(n, best[0], quantity)]
        is_one = len(best) < 2 or (not self._is_across and len(set(map(kind_of, best))) == 1)
        is_sure = not self._is_across and top == (True, Fit.SYNONYM)
        if at_yield or not (is_one or is_sure):
            raise InputError(
                f"the rows {listing(map(quoted, best + at_yield))} could each be "
                f"{quoted(quantity.name)}; give one of them that name"
            )
        return best
