"""A person's override of a time group's linear region."""

from analysis import DataError
from ovenroom.errors import InputError, listing
from ovenroom.lab import Lab
from ovenroom.programmes.estimates import Estimate, estimate_subject
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.filters import Scope
from ovenroom.programmes.groups import find_programme, spec_of
from ovenroom.programmes.rows import place, planned_place
from ovenroom.settings.end_point import EndPoint
from ovenroom.store.schema import SelectionRow


def select_region(
    lab: Lab,
    name: str,
    scope: Scope,
    end_point: EndPoint | None,
    at: float,
    levels: tuple[float, ...] | None,
    why: str,
    who: str,
) -> None:
    """No levels leaves the group out; None gives the choice back to ovenroom."""
    with lab.store.write() as session:
        programme = find_programme(session, name)
        spec = spec_of(programme)
        chosen = scope.subject(spec, end_point)
        ledgers = Ledgers(lab, session)
        if spec.cycles:
            raise InputError("a selection is for destructive tests, and this is not one")
        found = estimate_subject(ledgers, programme, chosen)
        before = _regions(found)
        if at not in before:  # A time group is also known by the real time that is shown for it.
            at = {f"{real:g}": plan for real, plan in found.planned_at.items()}.get(f"{at:g}", at)
        if at not in before:
            known = listing(f"{key:g}" for key in before) or "none yet"
            raise InputError(f"{at:g} has no results to select from; the groups are: {known}")
        programme.selections.append(
            SelectionRow(
                material=chosen.series.material.name,
                letter=chosen.series.letter,
                property_name=chosen.property.name,
                end_point=str(chosen.end_point),
                at=at,
                levels=None if levels is None else list(levels),
            )
        )
        try:
            after = _regions(estimate_subject(ledgers, programme, chosen, strict=True))
        except DataError as error:
            raise InputError(str(error)) from None
        how = "ovenroom's own choice" if levels is None else "chosen"
        change = f"{after[at]} ({how}), in place of {before[at]}"
        text = f"Selection for {chosen.title} at {at:g}: {change}."
        lab.audit(session, who, "select", f"{text} Why: {why}", programme)


def _regions(found: Estimate) -> dict[float, str]:
    """Each group's selected levels in words, by its planned time or temperature."""
    method = found.index.method
    regions = {
        group.at: listing((f"{level:g}" for level in group.selected), 60) or "none"
        for group in found.shown.groups
    }
    return {
        planned_place(method, group)[0]: regions[at]
        for group, cell in found.used.items()
        if (at := place(method, *cell)[0]) in regions
    }
