"""Sensors' calibrations, as they stand in the database."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.store.schema import CalibrationRow


def every_calibration(session: Session) -> Sequence[CalibrationRow]:
    rows = select(CalibrationRow).filter_by(void=False)
    return session.scalars(rows.order_by(CalibrationRow.start, CalibrationRow.id)).all()


def in_force(session: Session, at: float) -> dict[str, CalibrationRow]:
    return {row.sensor: row for row in every_calibration(session) if row.start <= at}


def points_text(row: CalibrationRow) -> str:
    return ", ".join(f"{true - reading:+.4g} K at {reading:g} °C" for reading, true in row.points)
