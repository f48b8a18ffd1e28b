"""Forms for running a chamber: its setpoint, its service and its name."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from flask import request
from sqlalchemy import select

from ovenroom.chambers import renaming
from ovenroom.chambers.availability import set_service
from ovenroom.chambers.setpoints import allowed_setpoint, setpoint_doubts
from ovenroom.commissioning.bus_requests import SetSetpoint, asking
from ovenroom.errors import InputError
from ovenroom.lab import open_lab
from ovenroom.programmes.exposures import Ledgers
from ovenroom.reports.blocks import Block, Text
from ovenroom.settings.room import load_room
from ovenroom.store.schema import Base, RestRow
from ovenroom.web.context import lab, who
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.model import WHY, Field, Form, Input, Link, Preview, Receipt, form_url


class ChamberForm(Form):
    """It asks for its chamber first, if its address names none."""

    def subjects(self, ledgers: Ledgers) -> Sequence[Link] | None:
        if "chamber" in request.args:
            return None
        return [Link(name, form_url(self.slug, chamber=name)) for name in lab().room.chambers]


class Setpoint(ChamberForm):
    slug = "setpoint"
    title = "Set the setpoint"
    button = "Write it to the controller"
    commands = ("setpoint",)
    previews_first = True

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        if not lab().room.chamber(self.chamber).keys.allow_writes:
            raise InputError(
                f"The settings do not let ovenroom write to {self.chamber}. Set it at the oven."
            )
        hint = "if not what its groups need"
        return (
            Field("celsius", "Setpoint (°C)", Input.NUMBER, hint, option="--celsius", lowest=0),
        )

    def _celsius(self, entries: Entries) -> float:
        return allowed_setpoint(lab(), self.chamber, entries.number("celsius"))

    def preview(self, entries: Entries) -> Preview:
        celsius = self._celsius(entries)
        # As a doubt, so that a figure which was edited after the preview is shown again.
        figure = f"{self.chamber} will be set to {celsius:g}\xa0°C."
        return Preview(doubts=[figure, *setpoint_doubts(lab(), self.chamber, celsius)])

    def save(self, entries: Entries) -> Receipt:
        with asking(lab().room) as ask:
            done = ask(SetSetpoint(self.chamber, self._celsius(entries), who()))
        if done["problem"]:
            return Receipt("The request is on record.", warnings=[done["text"]])
        return Receipt(done["text"])


class _Service(ChamberForm):
    in_service: ClassVar[bool]
    consequence: ClassVar[str]

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        return [Text(self.consequence)]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        return (Field("why", "Reason", hint="for the record"),)

    def rests_on(self, ledgers: Ledgers, entries: Entries) -> Iterable[Base]:
        return ledgers.session.scalars(select(RestRow).filter_by(chamber=self.chamber))

    def save(self, entries: Entries) -> Receipt:
        set_service(lab(), self.chamber, self.in_service, entries.text("why"), who())
        return Receipt(f"{self.chamber} is {'in' if self.in_service else 'out of'} service.")


class OutOfService(_Service):
    slug = "out-of-service"
    title = "Take out of service"
    button = "Take it out of service"
    commands = ("out-of-service",)
    in_service = False
    consequence = "It is still logged, but it raises no alert and is given no groups."


class InService(_Service):
    slug = "in-service"
    title = "Put back in service"
    button = "Put it back in service"
    commands = ("in-service",)
    in_service = True
    consequence = "It is watched again, and may be given groups."


class Rename(Form):
    slug = "rename"
    title = "Carry a record to a new name"
    button = "Carry it over"
    commands = ("rename",)

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        text = (
            "First change the oven's name in the settings file. This then gives the new name its "
            "groups, readings, calibrations and excursions."
        )
        return [Text(text)]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        return (
            Field("old", "Old name", hint="of an oven or a chamber", required=True),
            Field("new", "New name", hint="as in the settings file", required=True),
            WHY,
        )

    def subject(self) -> str:
        return ""

    def home(self) -> str:
        return "/"

    def save(self, entries: Entries) -> Receipt:
        names = entries.text("old"), entries.text("new")
        # The service holds such settings back until this is done, so the page has the old ones.
        with open_lab(load_room(lab().room.path)) as renamed:
            return Receipt(renaming.rename(renamed, *names, entries.text("why"), who()))


FORMS = (Setpoint, OutOfService, InService, Rename)
