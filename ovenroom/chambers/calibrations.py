"""Sensors' calibrations, as they stand in the database."""

from collections.abc import Sequence
from itertools import pairwise

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.chambers.targets import Use, temperatures_of_use
from ovenroom.errors import InputError, quoted, suggest
from ovenroom.lab import Lab
from ovenroom.programmes.fitness import Fitness
from ovenroom.programmes.groups import audit_chamber
from ovenroom.store import history
from ovenroom.store.schema import CalibrationRow

LARGEST_KELVIN = 20.0
MOST_POINTS = 50


def every_calibration(session: Session) -> Sequence[CalibrationRow]:
    """The calibrations that are not void, oldest first."""
    rows = select(CalibrationRow).filter_by(void=False)
    return session.scalars(rows.order_by(CalibrationRow.start, CalibrationRow.id)).all()


def in_force(session: Session, at: float) -> dict[str, CalibrationRow]:
    """Each sensor's calibration at one time."""
    return {row.sensor: row for row in every_calibration(session) if row.start <= at}


def points_text(row: CalibrationRow) -> str:
    return ", ".join(f"{true - reading:+.4g} K at {reading:g} °C" for reading, true in row.points)


def doubts(lab: Lab, session: Session, rows: Sequence[CalibrationRow]) -> dict[int, list[str]]:
    """For each calibration, by its number: the uses in its time that were or are far from it."""
    fitness = Fitness(lab, session)
    now = lab.clock.now()
    present = temperatures_of_use(lab.room, session)
    loads = Use.since(session, min((row.start for row in rows), default=now)).loads
    found = {}
    for row in rows:
        uses = [(celsius, now) for celsius in present.get(row.chamber, ())]
        for load in loads.get(row.chamber, ()):
            at = max(load.start, row.start)
            if load.celsius is not None and load.holds(at):
                uses.append((load.celsius, at))
        texts = (
            fitness.far_calibration(row, celsius, at)
            for celsius, at in uses
            if (applied := fitness.calibration(row.sensor, at)) and applied.id == row.id
        )
        found[row.id] = list(dict.fromkeys(filter(None, texts)))
    return found


def add_calibration(
    lab: Lab,
    sensor: str,
    points: Sequence[tuple[float, float]],
    certificate: str,
    start: float | None,
    expires: float | None,
    who: str,
    uncertainty: float | None = None,
) -> CalibrationRow:
    """Records a calibration, which corrects the sensor's readings from `start` (default: now).

    `points` are (reading, true). A chamber's own name stands for its controller or logger.
    `uncertainty` is the certificate's expanded uncertainty (k = 2), in K.
    """
    owners = lab.room.chambers | lab.room.owners
    if sensor not in owners:
        raise InputError(
            f"{lab.room.path} has no sensor {quoted(sensor)}; {suggest(sensor, owners)}"
        )
    now = lab.clock.now()
    ordered = _checked(points)
    if start is None:
        start = now
    if start > now + 1:
        raise InputError(f"--from {lab.iso(start)} is in the future")
    if expires is not None and expires <= start:
        raise InputError(f"--expires {lab.iso(expires)} is not after the calibration begins")
    row = CalibrationRow(
        sensor=sensor,
        chamber=owners[sensor].name,
        certificate=certificate,
        start=start,
        expires=expires,
        points=[list(point) for point in ordered],
        uncertainty=uncertainty,
    )
    with lab.store.write() as session:
        for other in every_calibration(session):
            if other.sensor == sensor and abs(other.start - start) < 0.001:
                raise InputError(
                    f"{sensor} already has calibration {other.id} from {lab.spoken(start)}; "
                    "if that is wrong, void it first"
                )
        session.add(row)
        _record(lab, session, row, who, f"Calibrated {_words(lab, row)}.")
    return row


def void_calibration(lab: Lab, number: int, why: str, who: str) -> None:
    with lab.store.write() as session:
        row = next((row for row in every_calibration(session) if row.id == number), None)
        if row is None:
            raise InputError(f"there is no calibration {number}; see `ovenroom calibration list`")
        row.void = True
        _record(lab, session, row, who, f"Voided the calibration of {_words(lab, row)}. Why: {why}")


def _checked(points: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """The points in order, if they can be a calibration."""
    if not 1 <= len(points) <= MOST_POINTS:
        raise InputError(f"give 1 to {MOST_POINTS} points, as in --point 180=180.6")
    for reading, true in points:
        if abs(true - reading) > LARGEST_KELVIN:
            raise InputError(
                f"the point {reading:g}={true:g} is a correction of over {LARGEST_KELVIN:g} K; "
                "give the sensor's reading and the true temperature, not their difference"
            )
    ordered = sorted(points)
    for (reading, true), (next_reading, next_true) in pairwise(ordered):
        if reading >= next_reading or true >= next_true:
            raise InputError(
                f"the points {reading:g}={true:g} and {next_reading:g}={next_true:g} "
                "contradict each other"
            )
    return ordered


def _words(lab: Lab, row: CalibrationRow) -> str:
    text = (
        f"{row.sensor} from {lab.iso(row.start)}, certificate {row.certificate}: {points_text(row)}"
    )
    if row.uncertainty is not None:
        text += f", uncertainty {row.uncertainty:g} K (k = 2)"
    return text


def _record(lab: Lab, session: Session, row: CalibrationRow, who: str, text: str) -> None:
    """Audits a change, and deletes the summaries that it puts out of date."""
    history.forget(session, row.chamber, row.start)
    audit_chamber(lab, session, who, "calibration", text, row.chamber, (row.start, lab.clock.now()))
