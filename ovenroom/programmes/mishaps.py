"""Recording that one specimen was lost or broken, and taking that back."""

from collections.abc import Sequence

from ovenroom.errors import InputError, listing, quoted
from ovenroom.lab import Lab
from ovenroom.programmes import life_cycle
from ovenroom.programmes.falling import falls
from ovenroom.programmes.filters import Filter
from ovenroom.programmes.groups import find_programme
from ovenroom.programmes.values import expected_count, fates, results_of, series_of
from ovenroom.store.schema import Fate, GroupRow, MishapRow


def record_fate(
    lab: Lab,
    name: str,
    label: str,
    specimen: str,
    fate: Fate | None,
    why: str,
    who: str,
    values: Sequence[float] = (),
) -> GroupRow:
    """No `fate` makes the specimen count again.

    `values` say which of the stored values are this specimen's, where they have no numbers.
    """
    with lab.store.write() as session:
        programme = find_programme(session, name)
        [group] = Filter(labels=(label,)).pick(programme)
        _require_specimen(group, specimen)
        if fates(group).get(specimen) == fate:
            standing = fate or "neither lost nor broken"
            raise InputError(
                f"specimen {specimen} of {group.label} is already on record as {standing}"
            )
        if fate == Fate.BROKEN_BY_AGEING:
            _require_that_zero_suits(group)
        group.mishaps.append(MishapRow(specimen=specimen, fate=fate))
        if not expected_count(group):
            raise InputError(f"that is the last specimen of {group.label}; void the group instead")
        if fate and not programme.spec["cycles"]:
            _claim_values(group, specimen, values)
        life_cycle.settle_all(programme)
        text = f"Specimen {specimen} of {group.label} {_consequence(group, specimen, fate)}."
        lab.audit(session, who, "specimen", f"{text} Why: {why}", programme)
    return group


def _require_specimen(group: GroupRow, specimen: str) -> None:
    """In cycles, a specimen goes by whatever name its results gave it."""
    named = [row.specimen for row in group.results if row.specimen]
    known = list(dict.fromkeys([*named, *map(str, group.numbers)]))
    if group.programme.spec["cycles"] and len(set(named)) >= group.specimens:
        known = list(dict.fromkeys(named))
    if specimen not in known:
        raise InputError(
            f"{group.label} has no specimen {quoted(specimen)}; it has {listing(known, 30)}"
        )


def _require_that_zero_suits(group: GroupRow) -> None:
    if group.programme.spec["cycles"]:
        raise InputError("in a test of cycles, give that as the specimen's result for its cycle")
    if group.kind == "initial" or not group.stays:
        raise InputError(f"{group.label} has not been aged, so ageing cannot have broken it")
    for measured in series_of(group).properties:
        if not falls(group, measured, {}):
            raise InputError(
                f"a specimen that ageing broke counts as 0, and {measured.name} does not fall to "
                "an end-point above 0; give it a value past the end-point instead"
            )


def _claim_values(group: GroupRow, specimen: str, values: Sequence[float]) -> None:
    """Gives the specimen's number to its values, so that they are set aside with it."""
    left = list(values)
    gone = fates(group)
    for measured in series_of(group).properties:
        counting = [row for row in results_of(group, measured) if row.value is not None]
        if any(row.specimen == specimen for row in counting):
            continue
        unnumbered = [row for row in counting if row.specimen is None]
        if own := next((row for row in unnumbered if row.value in left), None):
            own.specimen = specimen
            left.remove(own.value or 0)
        elif sum(row.specimen not in gone for row in counting) + len(gone) > group.specimens:
            figures = listing((f"{row.value:.10g}" for row in unnumbered), 30)
            raise InputError(
                f"the values of {measured.name} in {group.label} have no specimen numbers; say "
                f"with --value which of {figures} is that of specimen {specimen}"
            )
    if left:
        raise InputError(f"{group.label} has no value {left[0]:.10g} without a specimen number")


def _consequence(group: GroupRow, specimen: str, fate: Fate | None) -> str:
    if fate is None:
        return "counts again"
    if group.programme.spec["cycles"]:
        return f"was {fate}, and is tested no further"
    text = f"was {fate}, and {'counts as 0' if fate == Fate.BROKEN_BY_AGEING else 'is left out'}"
    own = [f"{row.value:.10g}" for row in group.results if row.specimen == specimen and row.value]
    return f"{text}; it had given {', '.join(own)}" if own else text
