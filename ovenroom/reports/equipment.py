"""The ovens that a programme used: which they were, their qualifications, and what is in doubt."""

from collections.abc import Iterator, Sequence
from typing import Any

from ovenroom.chambers.surveys import Survey
from ovenroom.errors import listing
from ovenroom.files.csv_out import csv_text
from ovenroom.lab import Lab
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.fitness import Fitness
from ovenroom.reports.blocks import Block, Heading, Table, Text, fixed, plain
from ovenroom.reports.history import Use
from ovenroom.store.equipment import Tenure
from ovenroom.store.schema import QualificationRow

_ALL = 5000  # A report leaves no chamber out of a list.
_DEFINITIONS = (
    "Fluctuation is the range of the temperature at one place over time, and difference the spread "
    "between places. The ovens are judged by the laboratory's own limits, where it has set any. No "
    "conformity with IEC 60216-4 is claimed."
)


def equipment_blocks(ledgers: Ledgers, used: list[Use]) -> list[Block]:
    """A table of the ovens' identities, and one of the qualifications in force during the use."""
    if not used:
        return []
    fitness = Fitness(ledgers.lab, ledgers.session)
    blocks: list[Block] = [_identity_table(fitness, used)]
    late = [
        use.chamber
        for use in used
        for tenure in _tenures(fitness, use)
        if any(tenure.identity) and tenure.entered > max(use.first, tenure.start)
    ]
    if late:
        text = (
            f"The identity of {_names(late)} was entered after the use began. It is taken to have "
            "been the same oven before."
        )
        blocks.append(Text(text, "note"))
    blocks.append(Heading("Qualification", 3))
    rows = _qualifications(fitness, used)
    blocks.append(qualification_table(ledgers.lab, rows) if rows else Text("None was in force."))
    blocks += [Text(f"No. {row.id}: {row.basis}", "note") for row in rows if row.basis]
    return [*blocks, *_limit_notes(fitness, used), Text(_DEFINITIONS, "note")]


def equipment_doubts(ledgers: Ledgers, used: list[Use]) -> list[str]:
    """Sentences for the report's list of deviations."""
    fitness = Fitness(ledgers.lab, ledgers.session)
    found: list[str] = []
    nameless = []
    unqualified = []
    for use in used:
        tenures = _tenures(fitness, use)
        if not all(tenure.identity.serial_number for tenure in tenures):
            nameless.append(use.chamber)
        found += [
            f"The oven recorded as {use.chamber} changed on {ledgers.lab.spoken(tenure.start)}, "
            "during its use."
            for tenure in tenures[1:]
        ]
        made = [row.made for row in fitness.qualifications[use.chamber] if row.made < use.last]
        if not made:
            unqualified.append(use.chamber)
        elif made[0] > use.first:
            found.append(f"{use.chamber} had no qualification until {ledgers.lab.spoken(made[0])}.")
        sources = ledgers.history.sources.get(use.chamber, ())
        sensors = sorted({one.name for one in sources if one.first < use.last}) or [use.chamber]
        for at in fitness.moments(use.chamber, use.first, use.last):
            found += fitness.calibration_doubts(sensors, use.aim.celsius, at)
            found += fitness.qualification_doubts(use.chamber, use.aim.celsius, at)
        found += fitness.later_doubts(use.chamber, sensors, use.aim, use.last)
    if nameless:
        found.append(f"No serial number is on record for {_names(nameless)}.")
    if unqualified:
        found.append(f"No qualification is on record for the use of {_names(unqualified)}.")
    return list(dict.fromkeys(found))


def qualifications_csv(ledgers: Ledgers, used: list[Use]) -> str | None:
    """The export's file, if any qualification was in force."""
    rows = _qualifications(Fitness(ledgers.lab, ledgers.session), used)
    records = [qualification_json(ledgers.lab, row) for row in rows]
    return csv_text(",".join(records[0]), (one.values() for one in records)) if records else None


def qualification_table(lab: Lab, qualifications: Sequence[QualificationRow]) -> Table:
    rows = []
    for row in qualifications:
        figures = (row.celsius, row.fluctuation, row.difference, row.ventilation, row.time_constant)
        dates = (_date(lab, row.made), _date(lab, row.due))
        cells = [plain(figure) or "–" for figure in figures]
        rows.append((str(row.id), row.chamber, row.certificate, *dates, *cells))
    titles = (">At (°C)", ">Fluctuation (K)", ">Difference (K)", ">Air changes (1/h)")
    return Table(
        (">No.", "Chamber", "Certificate", "Made", "Next due", *titles, ">Time constant (s)"), rows
    )


def qualification_json(lab: Lab, row: QualificationRow) -> dict[str, Any]:
    return {
        "id": row.id,
        "chamber": row.chamber,
        "certificate": row.certificate,
        "date": lab.iso(row.made),
        "due": lab.iso(row.due),
        "celsius": row.celsius,
        "fluctuation": row.fluctuation,
        "difference": row.difference,
        "ventilation": row.ventilation,
        "time_constant": row.time_constant,
        "basis": row.basis,
    }


def survey_blocks(survey: Survey) -> list[Block]:
    rows = [
        (one.name, str(one.readings), fixed(one.low, 2), fixed(one.mean, 2), fixed(one.high, 2))
        for one in survey.sensors
    ]
    result = (
        f"At {survey.celsius:.1f} °C: fluctuation {survey.fluctuation:.2f} K, difference "
        f"{survey.difference:.2f} K."
    )
    return [
        *(Text(note, "note") for note in survey.notes),
        Table(("Sensor", ">Readings", ">Min (°C)", ">Mean (°C)", ">Max (°C)"), rows),
        Text(result, "result"),
        Text(survey.basis, "note"),
    ]


def survey_json(lab: Lab, survey: Survey) -> dict[str, Any]:
    return {
        "from": lab.iso(survey.start),
        "to": lab.iso(survey.end),
        "celsius": survey.celsius,
        "fluctuation": survey.fluctuation,
        "difference": survey.difference,
        "sensors": [sensor._asdict() for sensor in survey.sensors],
        "warnings": survey.warnings,
    }


def _tenures(fitness: Fitness, use: Use) -> list[Tenure]:
    """The ovens that had the chamber's name during a use."""
    every = fitness.history.tenures(use.chamber)
    return [
        one for one in every if one.end > use.first and one.start < max(use.last, use.first + 0.001)
    ]


def _identity_table(fitness: Fitness, used: list[Use]) -> Table:
    rows = []
    for use in used:
        tenures = _tenures(fitness, use)
        for tenure in tenures:
            chamber = use.chamber
            if tenure.start > use.first:
                chamber += f", from {fitness.lab.spoken(tenure.start)}"
            if tenure is not tenures[-1]:
                chamber += f", until {fitness.lab.spoken(tenure.end)}"
            identity = [text or "not recorded" for text in tenure.identity]
            rows.append((chamber, plain(use.aim.celsius), *identity))
    titles = ("Chamber", ">Used at (°C)", "Maker", "Model", "Serial number")
    return Table(titles, list(dict.fromkeys(rows)))


def _qualifications(fitness: Fitness, used: list[Use]) -> list[QualificationRow]:
    found = (
        row
        for use in used
        for at in fitness.moments(use.chamber, use.first, use.last)
        for row in fitness.in_force(use.chamber, use.aim.celsius, at)
    )
    return list(dict.fromkeys(found))


def _limit_notes(fitness: Fitness, used: list[Use]) -> Iterator[Text]:
    """The limits that applied, once for all the chambers that shared them."""
    chambers: dict[str, list[str]] = {}
    for use in used:
        for at in fitness.moments(use.chamber, use.first, use.last):
            asked = fitness.history.requirements(use.chamber, at)
            limits = {
                "fluctuation at most {:g} K": asked.max_fluctuation,
                "difference at most {:g} K": asked.max_difference,
                "at least {:g} air changes an hour": asked.min_ventilation,
                "at most {:g} air changes an hour": asked.max_ventilation,
                "time constant at most {:g} s": asked.max_time_constant,
            }
            if text := ", ".join(form.format(value) for form, value in limits.items() if value):
                chambers.setdefault(text, []).append(use.chamber)
    for text, names in chambers.items():
        yield Text(f"The laboratory's limits for {_names(names)}: {text}.", "note")


def _names(chambers: list[str]) -> str:
    return listing(dict.fromkeys(chambers), _ALL)


def _date(lab: Lab, moment: float) -> str:
    return str(lab.iso(moment)).partition("T")[0]
