"""The form that follows the advice to add groups."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from flask import request

from ovenroom.errors import InputError, listing
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.values import series_of
from ovenroom.reports.blocks import Block, Heading, Table, Text, plain
from ovenroom.web.context import lab, reading, who
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.extensions import LATER, added_receipt, given_loading
from ovenroom.web.forms.model import WHY, Choice, Field, Form, Input, Preview, Receipt
from scheduler.units import HOUR

if TYPE_CHECKING:  # They bring scipy, which the page loads only when it needs it.
    from ovenroom.programmes.advice import Piece
    from ovenroom.programmes.following import Addition


class FollowAdvice(Form):
    """A tick stands for exactly what it advises, so advice that has changed is not followed."""

    slug = "follow-advice"
    title = "Follow the advice"
    button = "Add these groups"
    template = "follow_advice.html"

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        from ovenroom.programmes.following import open_advice

        self._pieces = {_key(piece): piece for piece in open_advice(ledgers, self.programme.name)}
        self.outlook: list[Block]
        self.placed: list[str] = []
        ticked = request.form.getlist("piece") if request.method == "POST" else self._pieces
        try:
            found = self._additions(ledgers, [key for key in ticked if key in self._pieces])
            self.outlook = [Heading("What would be added"), _table(found, ledgers.now)]
            self.placed = [_place(one) for one in found]
        except InputError as error:
            text = f"Not all of this can be followed: {error}. Untick some of it."
            self.outlook = [Text(text, "warning")] if request.method != "POST" else []
        choices = [Choice(key, piece.advice.text) for key, piece in self._pieces.items()]
        return (
            Field(
                "piece",
                "Advice",
                Input.TICKS,
                required=True,
                usual=list(self._pieces),
                choices=choices,
            ),
            replace(WHY, usual="As ovenroom advised."),
            *LATER,
        )

    def _additions(self, ledgers: Ledgers, keys: Sequence[str]) -> list["Addition"]:
        from ovenroom.programmes.following import additions

        pieces = [self._pieces[key] for key in keys]
        return additions(lab(), ledgers.session, self.programme_row(ledgers), pieces)

    def preview(self, entries: Entries) -> Preview:
        given_loading(entries)
        with reading() as ledgers:
            found = self._additions(ledgers, entries.ticks("piece"))
            shown = request.form.getlist("placed")
            unseen = [_place(one) for one in found if _place(one) not in shown]
        if not unseen:
            return Preview()
        return Preview(doubts=[f"This differs from what you were shown: {listing(unseen)}."])

    def save(self, entries: Entries) -> Receipt:
        from ovenroom.programmes.following import follow_advice

        pieces = [self._pieces[key] for key in entries.ticks("piece")]
        why = entries.text("why")
        loading = given_loading(entries)
        return added_receipt(follow_advice(lab(), self.programme.name, pieces, why, who(), loading))


def _key(piece: "Piece") -> str:
    advice = piece.advice
    letter = piece.series.letter if piece.series else ""
    return " ".join([advice.action, letter, plain(advice.celsius), *map(plain, advice.hours)])


def _place(one: "Addition") -> str:
    return f"{one.spare.label} for {one.hours:g} h at {one.celsius:g} °C in {one.chamber}"


def _table(found: Sequence["Addition"], now: float) -> Table:
    rows = [
        (
            spare.label,
            series_of(spare).title,
            plain(hours),
            plain(celsius),
            chamber or "",
            lab().spoken(now + hours * HOUR),
        )
        for spare, hours, celsius, chamber in found
    ]
    return Table(("Spare", "Specimens of", ">Hours", ">°C", "Chamber", "Out, if loaded now"), rows)


FORMS = (FollowAdvice,)
