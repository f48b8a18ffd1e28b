"""A person's override of a time group's linear region."""

from analysis import DataError
from ovenroom.errors import InputError, listing, quoted, suggest
from ovenroom.lab import Lab
from ovenroom.programmes.estimates import estimate_material
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import find_programme, spec_of
from ovenroom.store.schema import SelectionRow


def select_region(
    lab: Lab,
    name: str,
    material: str | None,
    at: float,
    levels: tuple[float, ...] | None,
    why: str,
    who: str,
) -> None:
    """No levels leaves the group out; None gives the choice back to ovenroom."""
    with lab.store.write() as session:
        programme = find_programme(session, name)
        spec = spec_of(programme)
        materials = {m.name: m for m in spec.materials}
        if material is None and len(materials) > 1:
            raise InputError(f"choose with --material: {listing(materials)}")
        material = material or spec.materials[0].name
        if material not in materials:
            raise InputError(f"no material {quoted(material)}; {suggest(material, materials)}")
        ledgers, chosen = Ledgers(lab, session), materials[material]
        if spec.cycles:
            raise InputError("a selection is for destructive tests, and this is not one")
        before = {g.at: g for g in estimate_material(ledgers, programme, chosen).shown.groups}
        if at not in before:
            known = listing(f"{key:g}" for key in before) or "none yet"
            raise InputError(f"{at:g} has no results to select from; the groups are: {known}")
        programme.selections.append(
            SelectionRow(material=material, at=at, levels=None if levels is None else list(levels))
        )
        try:
            after = {
                g.at: g
                for g in estimate_material(ledgers, programme, chosen, strict=True).shown.groups
            }
        except DataError as error:
            raise InputError(str(error)) from None
        old, new = (
            listing((f"{x:g}" for x in g[at].selected), 60) or "none" for g in (before, after)
        )
        how = "ovenroom's own choice" if levels is None else "chosen"
        text = f"Selection for {material} at {at:g}: {new} ({how}), in place of {old}. Why: {why}"
        lab.audit(session, who, "select", text, programme)
