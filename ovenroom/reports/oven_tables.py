"""Tables about the ovens: compliance, excursions and calibrations."""

from collections.abc import Iterable, Sequence

from ovenroom.chambers.calibrations import points_text
from ovenroom.chambers.compliance import Compliance
from ovenroom.lab import Lab
from ovenroom.reports.blocks import Table, fixed, plain
from ovenroom.store.schema import CalibrationRow, ExcursionRow
from ovenroom.times import duration


def compliance_table(found: list[Compliance]) -> Table:
    rows = []
    for one in found:
        targets = ", ".join(f"{celsius:g}" for celsius in one.targets) or "–"
        hours = (one.tally.in_band, one.tally.above, one.tally.below, one.tally.unknown)
        figures = [fixed(figure) for figure in (*hours, one.low, one.mean, one.high)]
        rows.append(
            (one.chamber, targets, percent_text(one.percent), *figures, str(one.excursions))
        )
    times = (">In band (%)", ">In band (h)", ">Above (h)", ">Below (h)", ">Unknown (h)")
    temperatures = (">Min (°C)", ">Mean (°C)", ">Max (°C)")
    return Table(("Chamber", ">Target (°C)", *times, *temperatures, ">Excursions"), rows)


def percent_text(percent: float | None, unit: str = "") -> str:
    """Two decimals, rounded down, so that only a perfect record reads 100."""
    if percent is not None:
        percent = int(percent * 100 + 1e-6) / 100
    return fixed(percent, 2, unit)


def excursion_table(lab: Lab, excursions: Iterable[ExcursionRow]) -> Table:
    rows = [
        (
            row.chamber,
            row.kind,
            lab.spoken(row.start),
            "still open" if row.end is None else duration(row.end - row.start),
            f"{plain(row.target)} ± {plain(row.tolerance)}",
            fixed(row.peak) if row.reason is None else row.reason,
        )
        for row in excursions
    ]
    return Table(
        ("Chamber", "Excursion", "From", "Lasted", "Band (°C)", "Peak (°C) or reason"), rows
    )


def calibration_table(lab: Lab, calibrations: Sequence[CalibrationRow]) -> Table:
    rows = [
        (
            str(row.id),
            row.sensor,
            row.certificate,
            lab.spoken(row.start),
            lab.spoken(row.expires),
            points_text(row),
            "–" if row.uncertainty is None else f"{row.uncertainty:g} K",
        )
        for row in calibrations
    ]
    titles = (">No.", "Sensor", "Certificate", "From", "Valid until", "Correction")
    return Table((*titles, ">Uncertainty (k = 2)"), rows)
