"""Chambers' qualifications: recording them, voiding them, and what is in doubt about each."""

from collections import defaultdict
from collections.abc import Iterable
from math import isfinite
from typing import TYPE_CHECKING, NamedTuple

from sqlalchemy.orm import Session

from ovenroom.chambers.targets import temperatures_of_use
from ovenroom.errors import InputError
from ovenroom.lab import Lab
from ovenroom.programmes.fitness import Fitness, breaches, every_qualification, of_another_oven
from ovenroom.programmes.groups import audit_chamber
from ovenroom.store.equipment import Identity
from ovenroom.store.schema import QualificationRow
from scheduler.matching import same_celsius

if TYPE_CHECKING:  # It brings the readers of files, which the service does not need.
    from ovenroom.chambers.surveys import Survey


class Figures(NamedTuple):
    """In °C, K, K, air changes an hour and seconds."""

    celsius: float | None = None
    fluctuation: float | None = None
    difference: float | None = None
    ventilation: float | None = None
    time_constant: float | None = None


def add_qualification(
    lab: Lab,
    chamber: str,
    figures: Figures,
    certificate: str,
    made: float | None,
    due: float,
    who: str,
    survey: "Survey | None" = None,
) -> QualificationRow:
    """Records a qualification, which counts from `made`: by default the survey's end, or now.

    A `survey` gives the fluctuation and the difference, and the temperature if `figures` do not.
    """
    tolerance = lab.room.chamber(chamber).tolerance
    now = lab.clock.now()
    if survey:
        figures = _with_survey(figures, survey, tolerance)
    _check(figures)
    if made is None:
        made = survey.end if survey else now
    if made > now + 1:
        raise InputError(f"--date {lab.iso(made)} is in the future")
    if due <= made:
        raise InputError(f"--due {lab.iso(due)} is not after the qualification was made")
    row = QualificationRow(
        chamber=chamber,
        certificate=certificate,
        made=made,
        due=due,
        entered=now,
        oven=list(Identity.of(lab.room.chamber(chamber))),
        basis=" ".join([survey.basis, *survey.warnings]) if survey else None,
        **figures._asdict(),
    )
    with lab.store.write() as session:
        for other in every_qualification(session):
            is_same_time = other.chamber == chamber and abs(other.made - made) < 0.001
            if is_same_time and same_celsius(other.celsius, row.celsius):
                raise InputError(
                    f"{chamber} already has qualification {other.id} at {other.celsius:g} °C from "
                    f"{lab.spoken(made)}; if that is wrong, void it first"
                )
        session.add(row)
        _record(lab, session, row, who, f"Qualified {_words(lab, row)}. {row.basis or ''}".strip())
    return row


def void_qualification(lab: Lab, number: int, why: str, who: str) -> None:
    with lab.store.write() as session:
        row = next((row for row in every_qualification(session) if row.id == number), None)
        if row is None:
            raise InputError(
                f"there is no qualification {number}; see `ovenroom qualification list`"
            )
        row.void = True
        text = f"Voided the qualification of {_words(lab, row)}. Why: {why}"
        _record(lab, session, row, who, text)


def current(fitness: Fitness, session: Session) -> dict[QualificationRow, list[float | None]]:
    """The qualifications in force now, each with the temperatures of use that it must cover."""
    now = fitness.lab.clock.now()
    uses = temperatures_of_use(fitness.lab.room, session)
    found: dict[QualificationRow, list[float | None]] = defaultdict(list)
    for chamber in fitness.lab.room.chambers:
        for celsius in uses.get(chamber) or (None,):
            for row in fitness.in_force(chamber, celsius, now):
                found[row].append(celsius)
    return dict(found)


def doubts(lab: Lab, session: Session, rows: Iterable[QualificationRow]) -> dict[int, list[str]]:
    """What is wrong with each qualification, by its number.

    One that is not in force is held against the limits of its day, and the present oven.
    """
    fitness = Fitness(lab, session)
    now = lab.clock.now()
    uses = {row.id: temperatures for row, temperatures in current(fitness, session).items()}
    found = {}
    for row in rows:
        if row.id in uses:
            texts = [text for one in uses[row.id] for text in fitness.shortcomings(row, one, now)]
        else:
            texts = list(breaches(row, fitness.history.requirements(row.chamber, row.entered)))
            if not fitness.is_of_oven(row, now):
                texts.append(of_another_oven(row))
        found[row.id] = list(dict.fromkeys(texts))
    return found


def room_doubts(lab: Lab, session: Session) -> list[str]:
    """What is in doubt about every chamber's calibrations and qualifications, as it is used now."""
    fitness = Fitness(lab, session)
    now = lab.clock.now()
    uses = temperatures_of_use(lab.room, session)
    found = fitness.warnings(((name, one) for name in uses for one in uses[name]), now)
    for name in lab.room.chambers:
        if name not in uses:
            found += fitness.qualification_doubts(name, None, now)
    return found


def _with_survey(figures: Figures, survey: "Survey", tolerance: float) -> Figures:
    if figures.fluctuation is not None or figures.difference is not None:
        raise InputError("give --fluctuation and --difference, or --from and --to, not both")
    celsius = round(survey.celsius, 1) if figures.celsius is None else figures.celsius
    if abs(celsius - survey.celsius) > tolerance:
        raise InputError(
            f"--celsius is {celsius:g}, but the sensors' mean was {survey.celsius:.1f} °C, which "
            f"is outside the chamber's tolerance of {tolerance:g} K"
        )
    return figures._replace(
        celsius=celsius, fluctuation=survey.fluctuation, difference=survey.difference
    )


def _check(figures: Figures) -> None:
    celsius, *results = figures
    if celsius is None or not isfinite(celsius):
        raise InputError("give --celsius, the temperature at which the chamber was qualified")
    given = [value for value in results if value is not None]
    if not given:
        raise InputError(
            "give at least one of --fluctuation, --difference, --ventilation and --time-constant, "
            "or a period to measure with --from and --to"
        )
    if not all(isfinite(value) and value >= 0 for value in given):
        raise InputError("a qualification's figures must be numbers, and not negative")


def _words(lab: Lab, row: QualificationRow) -> str:
    figures = {
        "fluctuation {:g} K": row.fluctuation,
        "difference {:g} K": row.difference,
        "{:g} air changes an hour": row.ventilation,
        "time constant {:g} s": row.time_constant,
    }
    stated = ", ".join(form.format(value) for form, value in figures.items() if value is not None)
    return (
        f"{row.chamber} at {row.celsius:g} °C on {lab.iso(row.made)}, certificate "
        f"{row.certificate}: {stated}; next due {lab.iso(row.due)}"
    )


def _record(lab: Lab, session: Session, row: QualificationRow, who: str, text: str) -> None:
    period = (row.made, lab.clock.now())
    audit_chamber(lab, session, who, "qualification", text, row.chamber, period)
