"""Forms for a chamber's certificates: its sensors' calibrations, and its qualifications."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ovenroom.chambers import calibrations, qualifications
from ovenroom.chambers.qualifications import Figures
from ovenroom.chambers.surveys import Survey, survey
from ovenroom.errors import InputError
from ovenroom.lab import Lab
from ovenroom.maintenance.summaries import catch_up
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.fitness import every_qualification
from ovenroom.reports.blocks import Block, Text
from ovenroom.reports.equipment import qualification_table, survey_blocks
from ovenroom.reports.oven_tables import calibration_table
from ovenroom.store.schema import CalibrationRow
from ovenroom.web.context import lab, who
from ovenroom.web.forms import log_fields
from ovenroom.web.forms.chambers import ChamberForm
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.log_fields import LOG_FIELDS, MISREAD, on_disk, without_folder
from ovenroom.web.forms.model import WHY, Choice, Field, Input, Preview, Receipt, undo
from ovenroom.web.forms.rehearsal import rehearsal

_CERTIFICATE = Field("certificate", "Certificate", hint="its number", required=True)
_REMINDER = "staff are reminded 30 days before"


class Calibrate(ChamberForm):
    slug = "calibration"
    title = "Enter a calibration"
    button = "Save the calibration"
    commands = ("calibration add",)

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        text = (
            "Give the certificate's points in the same order in both fields, with a space between "
            "them. Readings are corrected by them; the raw readings stay as they are."
        )
        return [Text(text)]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        names = dict.fromkeys([self.chamber, *lab().room.chamber(self.chamber).sensors])
        sensors = [Choice(name, name) for name in names]
        return (
            Field("sensor", "Sensor", Input.CHOICE, required=True, choices=sensors),
            _CERTIFICATE,
            Field(
                "readings",
                "The sensor read (°C)",
                hint="such as 150 200",
                required=True,
                option="--point",
            ),
            Field("true", "The truth was (°C)", hint="such as 150.4 200.7", required=True),
            Field("from", "Applies from", Input.DATE, "if not from now", option="--from"),
            Field("expires", "Valid until", Input.DATE, _REMINDER, option="--expires"),
            Field(
                "uncertainty",
                "Uncertainty (K)",
                Input.NUMBER,
                "expanded, k = 2",
                lowest=0.001,
                highest=calibrations.LARGEST_KELVIN,
            ),
        )

    def _points(self, entries: Entries) -> list[tuple[float, float]]:
        readings = entries.numbers("readings")
        truths = entries.numbers("true")
        if len(readings) != len(truths):
            raise entries.error("true", f"give one for each of the {len(readings)} readings")
        return list(zip(readings, truths, strict=True))

    def preview(self, entries: Entries) -> Preview:
        tolerance = lab().room.chamber(self.chamber).tolerance
        with rehearsal() as rehearsed:
            _, doubts = self._add(rehearsed, entries)
        large = [
            f"A reading of {read:g}\xa0°C will count as {true:g}\xa0°C. That correction "
            f"is larger than the chamber's tolerance of {tolerance:g} K."
            for read, true in self._points(entries)
            if tolerance < abs(true - read)
        ]
        return Preview(doubts=[*large, *doubts])

    def _add(self, into: Lab, entries: Entries) -> tuple[CalibrationRow, list[str]]:
        row = calibrations.add_calibration(
            into,
            entries.text("sensor"),
            self._points(entries),
            entries.text("certificate"),
            entries.time("from"),
            entries.time("expires"),
            who(),
            entries.number("uncertainty"),
        )
        with into.store.read() as session:
            return row, calibrations.doubts(into, session, [row])[row.id]

    def save(self, entries: Entries) -> Receipt:
        row, doubts = self._add(lab(), entries)
        catch_up(lab())
        way_back = undo(VoidCalibration.slug, {"number": [str(row.id)]}, chamber=self.chamber)
        table = calibration_table(lab(), [row])
        return Receipt(f"Saved calibration {row.id}.", [table], doubts, way_back)


class VoidCalibration(ChamberForm):
    slug = "void-calibration"
    title = "Void a calibration"
    button = "Void it"
    commands = ("calibration void",)

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        choices = [
            Choice(str(row.id), f"No. {row.id}: {row.sensor}, certificate {row.certificate}")
            for row in calibrations.every_calibration(ledgers.session)
            if row.chamber == self.chamber
        ]
        if not choices:
            raise InputError(f"{self.chamber} has no calibration.")
        return Field("number", "Calibration", Input.CHOICE, required=True, choices=choices), WHY

    def save(self, entries: Entries) -> Receipt:
        number = int(entries.text("number"))
        calibrations.void_calibration(lab(), number, entries.text("why"), who())
        catch_up(lab())
        return Receipt(f"Calibration {number} is void.")


def _figure(name: str, label: str, highest: float, hint: str = "") -> Field:
    option = "--" + name.replace("_", "-")
    return Field(name, label, Input.NUMBER, hint, option=option, lowest=0, highest=highest)


_LETTERS = re.compile(r"[A-Za-z](?:[,;\s]+[A-Za-z])+[,;]?")
_MEASURE = "Work fluctuation and difference out from reference sensors"
_SURVEY_FIELDS = (
    Field("from", "Measure from", Input.TIME, option="--from", folded=_MEASURE),
    Field("to", "Measure to", Input.TIME, option="--to", folded=_MEASURE),
    Field(
        "file",
        "A reference logger's file",
        Input.FILE,
        "if the sensors are not polled",
        option="--file",
        folded=_MEASURE,
    ),
    Field(
        "columns",
        "Columns",
        Input.LONG,
        "each sensor's letter, such as B, C, D; or its header, one a line",
        option="--column",
        folded=MISREAD,
    ),
    *LOG_FIELDS,
)


def _columns(entries: Entries) -> list[str]:
    """A header may have a comma in it. But a survey has several columns, so one line is a list."""
    lines = entries.lines("columns")
    columns = []
    for line in lines:
        if _LETTERS.fullmatch(line):
            columns += re.split(r"[,;\s]+", line)
        elif len(lines) == 1:
            columns += re.split("[,;]", line)
        else:
            columns.append(line)
    return [column.strip() for column in columns if column.strip()]


class Qualify(ChamberForm):
    slug = "qualification"
    title = "Enter a qualification"
    button = "Save the qualification"
    commands = ("qualification add", "qualification measure")
    previews_first = True
    most_bytes = log_fields.MOST_BYTES

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        return (
            _CERTIFICATE,
            Field("date", "Made on", Input.DATE, "if not now", option="--date"),
            Field("due", "Next due", Input.DATE, _REMINDER, required=True, option="--due"),
            _figure("celsius", "Temperature (°C)", 1000),
            _figure("fluctuation", "Fluctuation (K)", 1000, "the range at one place"),
            _figure("difference", "Difference (K)", 1000, "between places"),
            _figure("ventilation", "Air changes (1/h)", 100_000),
            _figure("time_constant", "Time constant (s)", 100_000),
            *_SURVEY_FIELDS,
        )

    def _survey(self, entries: Entries) -> Survey | None:
        start = entries.time("from")
        end = entries.time("to")
        files = entries.files("file")
        if start is None and end is None and not files:
            return None
        if start is None or end is None:
            raise entries.error("to" if start else "from", "give the period to measure")
        if not files:
            return survey(lab(), self.chamber, start, end)
        options = replace(log_fields.log_options(entries), columns=_columns(entries))
        with on_disk(files[0]) as path:
            found = survey(lab(), self.chamber, start, end, path, options)
        [basis, *warnings] = without_folder([found.basis, *found.warnings], path)
        return found._replace(basis=basis, warnings=warnings)

    def _add(
        self, into: Lab, entries: Entries, measured: Survey | None
    ) -> tuple[int, list[Block], list[str]]:
        """Its number, what it states, and the doubts about it."""
        due = entries.time("due")
        assert due is not None  # The field is required.
        row = qualifications.add_qualification(
            into,
            self.chamber,
            Figures(*(entries.number(name) for name in Figures._fields)),
            entries.text("certificate"),
            entries.time("date"),
            due,
            who(),
            measured,
        )
        blocks = [*(survey_blocks(measured) if measured else ()), qualification_table(lab(), [row])]
        with into.store.read() as session:
            doubts = qualifications.doubts(into, session, [row])[row.id]
        return row.id, blocks, [*(measured.warnings if measured else ()), *doubts]

    def preview(self, entries: Entries) -> Preview:
        measured = self._survey(entries)  # Reading a file must not hold up the log of the ovens.
        with rehearsal() as rehearsed:
            _, blocks, doubts = self._add(rehearsed, entries, measured)
        return Preview(blocks, doubts)

    def save(self, entries: Entries) -> Receipt:
        number, blocks, doubts = self._add(lab(), entries, self._survey(entries))
        way_back = undo(VoidQualification.slug, {"number": [str(number)]}, chamber=self.chamber)
        return Receipt(f"Saved qualification {number}.", blocks[-1:], doubts, way_back)


class VoidQualification(ChamberForm):
    slug = "void-qualification"
    title = "Void a qualification"
    button = "Void it"
    commands = ("qualification void",)

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        choices = [
            Choice(str(row.id), f"No. {row.id}: certificate {row.certificate}, {row.celsius:g} °C")
            for row in every_qualification(ledgers.session)
            if row.chamber == self.chamber
        ]
        if not choices:
            raise InputError(f"{self.chamber} has no qualification.")
        return Field("number", "Qualification", Input.CHOICE, required=True, choices=choices), WHY

    def save(self, entries: Entries) -> Receipt:
        number = int(entries.text("number"))
        qualifications.void_qualification(lab(), number, entries.text("why"), who())
        return Receipt(f"Qualification {number} is void.")


FORMS = (Calibrate, VoidCalibration, Qualify, VoidQualification)
