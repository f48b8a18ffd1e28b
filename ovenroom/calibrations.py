"""Sensors' calibrations, as they stand in the database."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.lab import Lab
from ovenroom.reports.blocks import Table
from ovenroom.store.schema import CalibrationRow


def every_calibration(session: Session) -> Sequence[CalibrationRow]:
    rows = select(CalibrationRow).filter_by(void=False)
    return session.scalars(rows.order_by(CalibrationRow.start, CalibrationRow.id)).all()


def in_force(session: Session, at: float) -> dict[str, CalibrationRow]:
    return {row.sensor: row for row in every_calibration(session) if row.start <= at}


def points_text(row: CalibrationRow) -> str:
    return ", ".join(f"{true - reading:+.4g} K at {reading:g} °C" for reading, true in row.points)


def calibration_table(lab: Lab, rows: Sequence[CalibrationRow]) -> Table:
    return Table(
        (">No.", "Sensor", "Certificate", "From", "Valid until", "Correction"),
        [
            (
                str(r.id),
                r.sensor,
                r.certificate,
                lab.spoken(r.start),
                lab.spoken(r.expires),
                points_text(r),
            )
            for r in rows
        ],
    )
