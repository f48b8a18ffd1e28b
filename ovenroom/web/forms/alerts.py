"""Forms for answering alerts."""

from collections.abc import Sequence

from flask import url_for

from ovenroom.alerts import answers, history
from ovenroom.alerts.alarms import LONGEST_SHELF_HOURS
from ovenroom.errors import InputError
from ovenroom.programmes.exposures import Ledgers
from ovenroom.reports.blocks import Block, Text
from ovenroom.settings.fields import is_one_line
from ovenroom.web.context import lab, who
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.model import WHY, Field, Form, Input, Receipt, asked_number

_LONGEST_REMARK = 1000


class _Answer(Form):
    def subject(self) -> str:
        return f"alert no. {asked_number('alert')}"

    def home(self) -> str:
        return url_for("room.alerts")

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        number = asked_number("alert")
        # A shelved return takes the place of the alarm that it follows.
        every = (
            *history.numbered(ledgers.session, number),
            *answers.silenced(ledgers.session, number, ledgers.now),
        )
        alarms = {alarm.key: alarm for alarm in every}.values()
        return [
            Text(history.without_advice(alarm) if alarm.closed else alarm.text) for alarm in alarms
        ]


class Acknowledge(_Answer):
    slug = "acknowledge"
    title = "Acknowledge"
    button = "Acknowledge"
    commands = ("alerts ack",)

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        return (
            Field("cause", "Cause", Input.LONG, "if it is known", option="--cause"),
            Field("action", "What was done", Input.LONG, "can be added later", option="--action"),
        )

    def save(self, entries: Entries) -> Receipt:
        cause = _as_one_line(entries, "cause")
        action = _as_one_line(entries, "action")
        [said] = answers.acknowledge(lab(), [asked_number("alert")], who(), cause, action)
        return Receipt(said)


def _as_one_line(entries: Entries, name: str) -> str:
    text = " ".join(entries.text(name).split())
    if text and (not is_one_line(text) or len(text) > _LONGEST_REMARK):
        raise entries.error(name, f"write plain text, of at most {_LONGEST_REMARK} characters")
    return text


class Shelve(_Answer):
    slug = "shelve"
    title = "Shelve"
    button = "Shelve it"
    commands = ("alerts shelve",)

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        hint = f"up to {LONGEST_SHELF_HOURS} h"
        hours = Field(
            "hours",
            "Silent for (h)",
            Input.NUMBER,
            hint,
            required=True,
            lowest=0,
            highest=LONGEST_SHELF_HOURS,
        )
        return hours, WHY

    def save(self, entries: Entries) -> Receipt:
        hours = entries.needed_number("hours")
        return Receipt(
            answers.shelve(lab(), asked_number("alert"), hours, entries.text("why"), who())
        )


class EndSilence(_Answer):
    slug = "end-silence"
    title = "End the silence"
    button = "End the silence"

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        number = asked_number("alert")
        if not answers.silenced(ledgers.session, number, ledgers.now):
            raise InputError(f"Alert {number} is not shelved.")
        return (Field("why", "Reason", hint="if any"),)

    def save(self, entries: Entries) -> Receipt:
        why = entries.text("why")
        return Receipt(answers.end_silence(lab(), asked_number("alert"), why, who()))


FORMS = (Acknowledge, Shelve, EndSilence)
