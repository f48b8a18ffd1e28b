"""Forms for the holes in a chamber's log: a logger's file, or a ruling."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from flask import request
from sqlalchemy import select

from ovenroom.chambers import rulings
from ovenroom.chambers.import_preview import preview_import
from ovenroom.chambers.imports import import_readings, void_import
from ovenroom.errors import InputError, counted
from ovenroom.files.loggers.log_file import LogFile
from ovenroom.maintenance.seals import seal_imports
from ovenroom.maintenance.summaries import catch_up
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import open_gaps
from ovenroom.reports.blocks import Block, Text
from ovenroom.reports.group_tables import gap_table
from ovenroom.reports.imports import imported_table, preview_blocks
from ovenroom.store.schema import Base, ImportRow, RulingRow, SensorRow
from ovenroom.times import duration
from ovenroom.web.context import lab, who
from ovenroom.web.forms import log_fields
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.log_fields import LOG_FIELDS, MISREAD, on_disk, without_folder
from ovenroom.web.forms.model import WHY, Choice, Field, Form, Input, Preview, Receipt, undo
from ovenroom.web.forms.picking import chamber_choices
from scheduler.ledger import Unknown

_PART = "Only a part of the gap"


class RuleGap(Form):
    slug = "rule-gap"
    title = "Rule on a gap"
    button = "Record the ruling"
    commands = ("gaps rule",)

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        text = (
            "Groups were in the chamber, but no readings came. Time at temperature counts towards "
            "their ageing, and cold time does not. If the oven has a log, import that instead."
        )
        return [Text(text), gap_table(ledgers, self._gaps.values())]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        if "chamber" in request.args:
            gaps = rulings.long_gaps(ledgers, self.chamber)
        else:
            gaps = open_gaps(ledgers)
        if not gaps:
            raise InputError("No gap waits for a ruling.")
        # A gap that is still open grows, so it is known by its start.
        self._gaps = {f"{gap.start:.0f} {gap.chamber}": gap for gap in gaps}
        choices = [Choice(key, _in_words(gap)) for key, gap in self._gaps.items()]
        usual = list(self._gaps) if len(gaps) == 1 else []
        verdicts = Choice("held", "It held its temperature"), Choice("cold", "It was cold")
        return (
            Field("gap", "Gaps", Input.TICKS, required=True, usual=usual, choices=choices),
            Field("verdict", "What the oven did", Input.CHOICE, required=True, choices=verdicts),
            replace(WHY, hint="how you know"),
            Field("from", "From", Input.TIME, option="--from", folded=_PART),
            Field("to", "To", Input.TIME, option="--to", folded=_PART),
        )

    def rests_on(self, ledgers: Ledgers, entries: Entries) -> Iterable[Base]:
        gaps = [self._gaps[key] for key in entries.ticks("gap")]
        return [
            row
            for row in ledgers.session.scalars(select(RulingRow))
            for gap in gaps
            if row.chamber == gap.chamber and row.start < gap.end and gap.start < row.end
        ]

    def save(self, entries: Entries) -> Receipt:
        periods = []
        for key in entries.ticks("gap"):
            gap = self._gaps[key]
            start = max(gap.start, entries.time("from") or gap.start)
            end = min(gap.end, entries.time("to") or gap.end)
            if start >= end:
                raise entries.error(
                    "from", f"that period is no part of the gap in {_in_words(gap)}"
                )
            periods.append((gap.chamber, start, end))
        is_held = entries.text("verdict") == "held"
        why = entries.text("why")
        ruled = [
            gap
            for chamber, start, end in periods
            for gap in rulings.rule_on_gaps(lab(), chamber, is_held, start, end, why, who())
        ]
        hours = duration(sum(gap.end - gap.start for gap in ruled))
        verdict = "at temperature" if is_held else "cold"
        return Receipt(f"Ruled on {counted(len(ruled), 'gap')}: {hours} count as {verdict}.")


def _in_words(gap: Unknown) -> str:
    words = f"{gap.chamber}: {duration(gap.end - gap.start)} from {lab().spoken(gap.start)}"
    return f"{words} (ruled on before)" if gap.ruled else words


class ImportLog(Form):
    slug = "import-log"
    title = "Import a logger's file"
    button = "Import it"
    commands = ("readings import",)
    previews_first = True
    most_bytes = log_fields.MOST_BYTES

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        chambers = [Choice("", "As the file says"), *chamber_choices()]
        usual = request.args.get("chamber", "")
        return (
            Field("file", "File", Input.FILE, "up to 20 MB", required=True),
            Field(
                "chamber",
                "Chamber",
                Input.CHOICE,
                usual=usual,
                choices=chambers,
                option="--chamber",
            ),
            Field(
                "columns",
                "Columns",
                Input.LONG,
                "the one with the temperature; or CHAMBER=COLUMN, one a line",
                option="--column",
                folded=MISREAD,
            ),
            Field(
                "sensors",
                "Sensors",
                Input.LONG,
                "if several share a column: NAME, or CHAMBER=NAME, one a line",
                option="--sensor",
                folded=MISREAD,
            ),
            *LOG_FIELDS,
        )

    def _log(self, entries: Entries, path: Path) -> LogFile:
        chamber = entries.text("chamber") or None
        columns = [
            line if "=" in line else f"{chamber or 'temperature'}={line}"
            for line in entries.pairs("columns")
        ]
        options = replace(
            log_fields.log_options(entries),
            chamber=chamber,
            columns=columns,
            sensors=entries.pairs("sensors"),
        )
        room = lab().room
        return LogFile(path, room.chambers, room.zone, options, lab().clock.now())

    def preview(self, entries: Entries) -> Preview:
        with on_disk(entries.files("file")[0]) as path:
            found = preview_import(lab(), self._log(entries, path), lambda _: None)
        return Preview(preview_blocks(lab(), found), without_folder(found.warnings, path))

    def save(self, entries: Entries) -> Receipt:
        with on_disk(entries.files("file")[0]) as path:
            log = self._log(entries, path)
            number, found, warnings = import_readings(lab(), log, who(), lambda _: None)
        catch_up(lab())
        seal_imports(lab())
        blocks = [imported_table(lab(), found)]
        warnings = without_folder(warnings, path)
        if number is None:
            return Receipt("Nothing was new, so nothing was stored.", blocks, warnings)
        way_back = undo(VoidImport.slug, {"number": [str(number)]})
        return Receipt(f"Stored as import {number}.", blocks, warnings, way_back)


class VoidImport(Form):
    slug = "void-import"
    title = "Void an import"
    button = "Void it"
    commands = ("readings void",)

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        return [Text("Its readings stay in the database, but count for nothing in any chamber.")]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        query = select(ImportRow).filter_by(state="done").order_by(ImportRow.id.desc())
        if "chamber" in request.args:
            own = select(SensorRow.import_id).filter_by(chamber=self.chamber)
            query = query.where(ImportRow.id.in_(own))
        choices = [
            Choice(str(row.id), f"No. {row.id}: {row.file}, imported on {lab().spoken(row.at)}")
            for row in ledgers.session.scalars(query)
        ]
        if not choices:
            raise InputError("There is no import to void.")
        return Field("number", "Import", Input.CHOICE, required=True, choices=choices), WHY

    def save(self, entries: Entries) -> Receipt:
        number = int(entries.text("number"))
        void_import(lab(), number, entries.text("why"), who())
        catch_up(lab())
        return Receipt(f"Import {number} is void.")


FORMS = (RuleGap, ImportLog, VoidImport)
