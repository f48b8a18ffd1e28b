"""What a programme's report would state now, and how that stands to those that were issued."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from sqlalchemy.orm import Session

from ovenroom.errors import InputError
from ovenroom.files.disk import read_bytes
from ovenroom.lab import Lab
from ovenroom.programmes.estimates import Estimates, estimate
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import find_programme, spec_of
from ovenroom.reports import history, issued, logo
from ovenroom.reports.equipment import equipment_blocks
from ovenroom.reports.lost import newest_lost_revision
from ovenroom.reports.programme.reservations import Reservation, reservations
from ovenroom.settings.programme import Programme
from ovenroom.settings.series import Subject
from ovenroom.store.chain import digest_of
from ovenroom.store.schema import AuditRow, ProgrammeRow, ReportRow


class Approval(NamedTuple):
    """Unless `is_person`, `who` is only a login of the computer."""

    who: str
    is_person: bool
    at: float
    why: str | None


@dataclass(frozen=True)
class Draft:
    """It is valid for the transaction of its `ledgers`."""

    ledgers: Ledgers
    row: ProgrammeRow
    found: Estimates

    @property
    def lab(self) -> Lab:
        return self.ledgers.lab

    @property
    def spec(self) -> Programme:
        return spec_of(self.row)

    @cached_property
    def used(self) -> list[history.Use]:
        return history.uses(self.ledgers, self.row)

    @cached_property
    def entries(self) -> list[AuditRow]:
        return history.entries_of(self.ledgers, self.row)

    @cached_property
    def reservations(self) -> list[Reservation]:
        return reservations(self.ledgers, self.row, self.found, self.used)

    @property
    def reservation_lines(self) -> list[str]:
        return [line for one in self.reservations for line in one.lines()]

    @cached_property
    def results(self) -> dict[str, str]:
        """Each result as it is stated, by what it is about."""
        stated = {}
        for subject, one in self.found.indices.items():
            if relative := self.found.rtes.get(subject):
                stated[f"{full_title(subject)}: RTE"] = relative.statement
            stated[f"{full_title(subject)}: TI"] = one.index.statement
        for kept in self.found.retentions:
            about, _, result = kept.statement.rpartition(": ")
            stated[f"{about} ({kept.group.label})"] = result
        return stated

    @cached_property
    def replaces(self) -> ReportRow | None:
        """The newest report that was issued."""
        reports = issued.issued_reports(self.ledgers.session, self.row)
        return reports[-1] if reports else None

    @property
    def standing(self) -> ReportRow | None:
        """The issued report, while nothing that bears on it has changed.

        Readings that arrive late leave no entry on a programme, but show in results or flags.
        """
        report = self.replaces
        if report is None:
            return None
        # To close a programme that was complete changes nothing, and any other has reservations.
        if any(one.id > report.last_entry and one.action != "close" for one in self.entries):
            return None
        is_same = report.results == self.results and report.reservations == self.reservation_lines
        return report if is_same else None

    @property
    def number(self) -> str:
        """Once issued, it stays, whatever becomes of the settings."""
        if self.spec.report.number:
            return self.spec.report.number
        if self.replaces:
            return self.replaces.number
        year = datetime.fromtimestamp(self.row.started, self.lab.room.zone).year
        return self.lab.room.file.laboratory.report_number(year, self.row.id)

    @property
    def lost_revision(self) -> int:
        return newest_lost_revision(self.entries)

    @property
    def revision(self) -> int:
        return max(self.replaces.revision if self.replaces else 0, self.lost_revision) + 1

    @property
    def designation(self) -> str:
        return issued.designation(self.number, self.revision)

    @cached_property
    def code(self) -> str:
        """It tells one draft from another, so that what is approved is what was read."""
        room = self.lab.room
        picture = b""
        with suppress(InputError):  # Drawing the report says what is wrong with it.
            path = logo.logo_path(room)
            if path and path.is_file():
                picture = read_bytes(path, logo.MOST_BYTES)
        letterhead = [room.site.name, room.file.laboratory.model_dump(), issued.sha256(picture)]
        record = [self.entries[-1].digest, self.results, self.reservation_lines]
        ovens = repr(equipment_blocks(self.ledgers, self.used))
        return digest_of([self.designation, letterhead, record, ovens])[:8]

    def day(self, moment: float) -> str:
        return f"{datetime.fromtimestamp(moment, self.lab.room.zone):%Y-%m-%d}"

    def days(self, first: float, last: float) -> str:
        return " to ".join(dict.fromkeys((self.day(first), self.day(last))))


def draft_of(lab: Lab, session: Session, name: str) -> Draft:
    row = find_programme(session, name)
    ledgers = Ledgers(lab, session)
    return Draft(ledgers, row, estimate(ledgers, row))


def full_title(subject: Subject) -> str:
    """Material, thickness, property and end-point, even where a programme has one of each."""
    series = subject.series
    thickness = f", {series.thickness:g} mm" if series.thickness else ""
    measured = subject.property
    reach = "at" if measured.proof_test else "to"
    end_point = measured.spoken(subject.end_point)
    return f"{series.material.name}{thickness}, {measured.name} {reach} {end_point}"
