"""Tables about the ovens: compliance, excursions and calibrations."""

from collections.abc import Iterable, Sequence

from ovenroom.chambers.calibrations import points_text
from ovenroom.chambers.compliance import Compliance
from ovenroom.lab import Lab
from ovenroom.reports.blocks import Table, fixed, plain
from ovenroom.store.schema import CalibrationRow, ExcursionRow
from ovenroom.times import duration


def compliance_table(found: list[Compliance]) -> Table:
    titles = (">Target", ">In band (%)", ">In band (h)", ">Above (h)", ">Below (h)", ">Unknown (h)")
    rows = [
        (
            c.chamber,
            ", ".join(f"{celsius:g}" for celsius in c.targets) or "–",
            # Rounded down, so that only a perfect record reads 100.
            fixed(c.percent and int(c.percent * 100 + 1e-6) / 100, 2),
            *map(fixed, (*c.tally[:4], c.low, c.mean, c.high)),
            str(c.excursions),
        )
        for c in found
    ]
    return Table(("Chamber", *titles, ">Min", ">Mean", ">Max", ">Excursions"), rows)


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
