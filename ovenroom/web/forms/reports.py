"""Forms for approving a report."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from flask import request, url_for

from ovenroom.errors import InputError, quoted
from ovenroom.programmes.exposures import Ledgers
from ovenroom.reports import issued
from ovenroom.web.context import drawing_lock, lab, reading, who
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.model import WHY, Field, Form, Input, Link, Preview, Receipt, Right

# The tick is named after its draft, so that it never stays ticked for another one.
_READ = "read."


class _Summary(NamedTuple):
    code: str
    designation: str
    replaces: str | None
    results: dict[str, str]
    reservations: list[str]


class Approve(Form):
    slug = "approve"
    title = "Approve the report"
    button = "Approve and issue it"
    commands = ("approve",)
    right = Right.APPROVE
    template = "approve.html"

    @cached_property
    def draft(self) -> _Summary:
        from ovenroom.reports.programme.draft import draft_of  # scipy is slow to load.

        with reading() as ledgers:
            draft = draft_of(lab(), ledgers.session, self.programme.name)
            if standing := draft.standing:
                raise InputError(
                    f"{issued.name_of(standing)} was approved by {standing.approved_by}, and "
                    "nothing has changed since."
                )
            replaces = issued.name_of(draft.replaces) if draft.replaces else None
            lines = draft.reservation_lines
            return _Summary(draft.code, draft.designation, replaces, draft.results, lines)

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        code = self.draft.code
        if self.draft.reservations:
            why = replace(WHY, hint="for approving it with these reservations; it is printed")
        else:
            why = replace(WHY, label="Note", hint="if any; it is printed", required=False)
        return Field(_READ + code, f"I have read draft {code}", Input.FLAG), why

    def preview(self, entries: Entries) -> Preview:
        from ovenroom.reports.approval import may_be_a_person

        if may_be_a_person(who()):
            return Preview()
        doubt = (
            f"The report would say that the login {quoted(who())} approved it, and that no person "
            "was named. ISO/IEC 17025 asks for a person, so use an account with your own name."
        )
        return Preview(doubts=[doubt])

    def save(self, entries: Entries) -> Receipt:
        from ovenroom.reports.approval import approve

        read = [name.removeprefix(_READ) for name in request.form if name.startswith(_READ)]
        if not read:
            raise entries.error(_READ + self.draft.code, "tick this to go on")
        why = entries.text("why") or None
        with drawing_lock:
            done = approve(lab(), self.programme.name, who(), why, seen=read[0])
        text = f"Approved {issued.name_of(done.report)}."
        if self.draft.replaces:
            text += f" It replaces {self.draft.replaces}. Send it to whoever has that one."
        pdf = url_for("reports.download", number=done.report.id, form="pdf")
        return Receipt(text, warnings=done.warnings, links=[Link("Download it (PDF)", pdf)])


FORMS = (Approve,)
