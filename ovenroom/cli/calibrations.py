"""Commands that record sensors' calibrations, by which their readings are corrected."""

import click

from ovenroom.chambers import calibrations
from ovenroom.chambers.calibrations import every_calibration
from ovenroom.cli.common import (
    CELSIUS,
    Number,
    by_option,
    confirm,
    emit,
    json_option,
    one_line_option,
    warn,
    why_option,
)
from ovenroom.cli.room import the_lab, time_option
from ovenroom.errors import InputError, quoted
from ovenroom.maintenance.summaries import catch_up
from ovenroom.reports.blocks import Text
from ovenroom.reports.oven_tables import calibration_table
from ovenroom.reports.room_json import calibration_json


@click.group()
def calibration() -> None:
    """Corrections to sensors' readings."""


@calibration.command()
@click.argument("sensor")
@click.option(
    "--point",
    "points",
    multiple=True,
    required=True,
    metavar="READING=TRUE",
    help="In °C. Repeatable.",
)
@one_line_option("--certificate", required=True, help="The certificate's number.")
@click.option("--from", "start", metavar="DATE", help="When it applies from. Default: now.")
@click.option("--expires", metavar="DATE", help="Staff are reminded 30 days before.")
@click.option(
    "--uncertainty",
    type=Number(0.001, calibrations.LARGEST_KELVIN),
    metavar="K",
    help="The certificate's expanded uncertainty (k = 2), in kelvin.",
)
@by_option
@json_option
def add(
    sensor: str,
    points: tuple[str, ...],
    certificate: str,
    start: str | None,
    expires: str | None,
    uncertainty: float | None,
    who: str,
    as_json: bool,
) -> None:
    """Record a calibration of a chamber's sensor, or of CHAMBER:REFERENCE."""
    pairs = [_point(text) for text in points]
    with the_lab() as lab:
        first = time_option("--from", start, lab.room, whole_day_ok=True)
        last = time_option("--expires", expires, lab.room, whole_day_ok=True)
        row = calibrations.add_calibration(
            lab, sensor, pairs, certificate, first, last, who, uncertainty
        )
        with lab.store.read() as session:
            doubts = calibrations.doubts(lab, session, [row])[row.id]
        data = calibration_json(lab, row) | {"warnings": doubts}
        emit(as_json, data, [calibration_table(lab, [row])])
        warn(doubts)
        catch_up(lab)


def _point(text: str) -> tuple[float, float]:
    """The reading and the true value that a --point gives."""
    if text.count("=") != 1:
        raise InputError(
            f"--point {quoted(text)}: write the reading and the true value, as in 180=180.6"
        )
    reading, true = text.split("=")
    return CELSIUS.convert(reading, None, None), CELSIUS.convert(true, None, None)


@calibration.command("list")
@json_option
def list_calibrations(as_json: bool) -> None:
    """List the calibrations."""
    with the_lab() as lab, lab.store.read() as session:
        rows = every_calibration(session)
        doubts = calibrations.doubts(lab, session, rows)
    data = [calibration_json(lab, row) | {"warnings": doubts[row.id]} for row in rows]
    emit(as_json, data, [calibration_table(lab, rows) if rows else Text("No calibrations.")])
    warn(text for texts in doubts.values() for text in texts)


@calibration.command()
@click.argument("number", type=int)
@why_option
@by_option
@json_option
def void(number: int, why: str, who: str, as_json: bool) -> None:
    """Withdraw a calibration that was entered wrongly."""
    with the_lab() as lab:
        calibrations.void_calibration(lab, number, why, who)
        confirm(as_json, f"Calibration {number} is void.")
        catch_up(lab)
