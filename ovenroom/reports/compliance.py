"""The chambers' compliance and excursions over a period, as tables, CSV and a document."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ovenroom.alerts.rules.excursions import KINDS
from ovenroom.chambers.compliance import Compliance, compliance_of
from ovenroom.chambers.excursions import every_excursion, excursions_of
from ovenroom.errors import counted
from ovenroom.files.csv_out import csv_text
from ovenroom.programmes.exposures import Ledgers
from ovenroom.reports.blocks import Block, Document, Heading, Letterhead, Table, Text, fixed, plain
from ovenroom.reports.causes import Causes
from ovenroom.reports.logo import load_logo
from ovenroom.reports.oven_tables import compliance_table, percent_text
from ovenroom.store.schema import ExcursionRow
from ovenroom.times import duration

BASIS = (
    "Each chamber is judged against the target and tolerance that it had at the time, with its "
    "calibration applied. Time without readings counts against it; time without a target does not "
    "count. An excursion that touches the period is listed whole."
)
_MOST_PRINTED = 2000


@dataclass(frozen=True)
class RoomCompliance:
    """Of one `chamber`, or else of all. It is valid for the transaction of its ledgers."""

    ledgers: Ledgers
    start: float
    end: float
    chamber: str | None = None

    @cached_property
    def chambers(self) -> list[Compliance]:
        """With those that have left the settings, if they had a target in the period."""
        present = self.ledgers.lab.room.chambers
        names = [self.chamber] if self.chamber else [*present, *self.ledgers.history.sources]
        found = []
        for name in dict.fromkeys(names):
            one = compliance_of(self.ledgers, name, self.start, self.end)
            self.ledgers.history.release()
            if name in present or one.targets or one.excursions:
                found.append(one)
        return found

    @cached_property
    def excursions(self) -> list[ExcursionRow]:
        """The oldest first."""
        if self.chamber:
            return excursions_of(self.ledgers, self.chamber, self.start, self.end)
        return every_excursion(self.ledgers, self.start, self.end)

    @cached_property
    def causes(self) -> Causes:
        return Causes(self.ledgers.session)

    @property
    def percent(self) -> float | None:
        """The share of all the chambers' time with a target that was in band."""
        elapsed = sum(one.tally.elapsed for one in self.chambers)
        return 100 * sum(one.tally.in_band for one in self.chambers) / elapsed if elapsed else None

    @property
    def hours_outside(self) -> float:
        return sum(one.tally.above + one.tally.below for one in self.chambers)

    @property
    def hours_unknown(self) -> float:
        return sum(one.tally.unknown for one in self.chambers)

    def excursion_table(self, rows: Sequence[ExcursionRow]) -> Table:
        cells = [
            (
                row.chamber,
                KINDS[row.kind].words,
                self.ledgers.lab.spoken(row.start),
                "still open" if row.end is None else duration(row.end - row.start),
                f"{plain(row.target)} °C ± {plain(row.tolerance)} K",
                fixed(row.peak, 1, "°C") if row.reason is None else row.reason,
                self.causes.in_words(row),
            )
            for row in rows
        ]
        titles = ("Chamber", "Excursion", "From", "Lasted", "Band", "Peak or reason")
        return Table((*titles, "Cause and what was done"), cells)


def compliance_csv(found: RoomCompliance) -> str:
    iso = found.ledgers.lab.iso
    rows = [
        (
            one.chamber,
            iso(found.start),
            iso(found.end),
            " ".join(map(plain, one.targets)),
            *_rounded(one.percent, one.tally.in_band, one.tally.above, one.tally.below),
            *_rounded(one.tally.unknown, one.idle, one.low, one.mean, one.high),
            one.excursions,
        )
        for one in found.chambers
    ]
    header = (
        "chamber,from,to,targets_celsius,in_band_percent,in_band_hours,above_hours,below_hours,"
        "unknown_hours,idle_hours,min_celsius,mean_celsius,max_celsius,excursions"
    )
    return csv_text(header, rows)


def excursions_csv(found: RoomCompliance) -> str:
    iso = found.ledgers.lab.iso
    rows = [
        (
            row.chamber,
            row.kind,
            iso(row.start),
            iso(row.end),
            *_rounded(row.peak, row.target, row.tolerance),
            row.reason,
            found.causes.in_words(row),
        )
        for row in found.excursions
    ]
    header = "chamber,kind,start,end,peak_celsius,target_celsius,tolerance_kelvin,reason,remarks"
    return csv_text(header, rows)


def _rounded(*figures: float | None) -> list[float | None]:
    return [None if figure is None else round(figure, 6) for figure in figures]


def compliance_document(found: RoomCompliance) -> Document:
    lab = found.ledgers.lab
    laboratory = lab.room.file.laboratory
    name = laboratory.name or lab.room.site.name
    letterhead = Letterhead(name, (laboratory.address or "").strip(), load_logo(lab.room))
    facts = [
        ("Room", lab.room.site.name),
        ("Time in band", percent_text(found.percent, "%")),
        ("Out of band", fixed(found.hours_outside, 1, "h")),
        ("Without readings", fixed(found.hours_unknown, 1, "h")),
        ("Excursions", str(len(found.excursions))),
        ("Printed", lab.spoken(found.ledgers.now)),
    ]
    blocks = [
        Table((), facts),
        Heading("Compliance"),
        Text(BASIS, "note"),
        compliance_table(found.chambers),
        Heading("Excursions"),
        *_excursion_blocks(found),
        Text("End of the record", "end"),
    ]
    title = f"Compliance and excursions of {found.chamber or 'all chambers'}"
    period = f"{lab.spoken(found.start)} to {lab.spoken(found.end)}"
    return Document(title, period, blocks, letterhead=letterhead)


def _excursion_blocks(found: RoomCompliance) -> list[Block]:
    if not found.excursions:
        return [Text("None was logged.")]
    blocks: list[Block] = [found.excursion_table(found.excursions[:_MOST_PRINTED])]
    if left_out := found.excursions[_MOST_PRINTED:]:
        text = f"Left out: {counted(len(left_out), 'later excursion')}. The CSV file has them all."
        blocks.append(Text(text, "warning"))
    return blocks
