"""The form that plans a programme and starts it."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

import tomli_w
from flask import Response, g, request, send_file, url_for
from sqlalchemy import select
from werkzeug.utils import secure_filename

from ovenroom.errors import InputError, quoted
from ovenroom.files.disk import MEGABYTE
from ovenroom.files.toml_file import parse_toml
from ovenroom.programmes import planning
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import find_programme
from ovenroom.programmes.proposals import propose
from ovenroom.reports.blocks import Block, Text
from ovenroom.reports.plans import dates, plan_blocks
from ovenroom.reports.proposals import proposal_blocks
from ovenroom.settings.programme import Programme
from ovenroom.store.database import StoreError
from ovenroom.store.schema import ProgrammeRow
from ovenroom.web.context import lab, reading, who
from ovenroom.web.forms import plan_keys
from ovenroom.web.forms.draft import Draft
from ovenroom.web.forms.draft_reading import in_form_words, read_programme
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.model import Field, Form, Input, Preview, Receipt

_START = Field("start", "First loading", Input.TIME, "for the dates in the preview, if not now")
_FILE = Field("file", "Programme file", Input.FILE, "it replaces all that stands in the form")


@dataclass(frozen=True)
class PlanPreview(Preview):
    """If the room is too small, `proposals` has each schedule that would fit, by its kind."""

    fits: bool = True
    proposals: Sequence[tuple[str, Sequence[Block]]] = ()


class Plan(Form):
    slug = "plan"
    title = "Plan a programme"
    button = "Start this programme"
    commands = ("plan", "start")
    previews_first = True
    template = "plan.html"

    keys = plan_keys
    start_field = _START
    file_field = _FILE

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        self.draft = Draft.posted()
        return [*(field for row in self.draft.rows for field in row.fields), _START, _FILE]

    def redraft(self, entries: Entries) -> dict[str, str] | None:
        """A file only fills in the form, so that what is started is what is on the screen."""
        kept = {_START.name: request.form.get(_START.name, "")}
        if files := entries.files(_FILE.name):
            g.files[_FILE.name] = []
            path, data = files[0]
            if len(data) > MEGABYTE:
                raise entries.error(_FILE.name, "it is larger than the limit of 1 MB")
            draft = Draft.of(parse_toml(data, path, Programme))
            return draft.as_posted() | kept | {"preview": ""}
        if "take" in request.form:
            return self._with_proposal(entries).as_posted() | kept | {"preview": ""}
        if "add" in request.form:
            self._add(request.form["add"])
        elif "remove" in request.form:
            self.draft.remove(request.form["remove"])
        else:
            return None
        return self.draft.as_posted() | kept

    def _add(self, what: str) -> None:
        if what == "control" and not self.draft.has_control:
            self.draft.add(plan_keys.MATERIALS, is_control=True)
        for part in plan_keys.PARTS:
            if part.name == what and len(self.draft.rows_of(part)) < part.most:
                self.draft.add(part)
        if what == plan_keys.CYCLES.name:
            self.draft.rows[0].typed["method"] = "fixed-temperature"

    def _with_proposal(self, entries: Entries) -> Draft:
        programme = read_programme(self.draft, entries)
        with reading() as ledgers:
            for proposal in propose(programme, lab().room, ledgers.session):
                if proposal.kind == request.form["take"]:
                    return Draft.of(proposal.plan.programme)
        raise InputError("That schedule does not suit the form as it stands. Press “Preview”.")

    def download(self, entries: Entries) -> Response:
        programme = read_programme(self.draft, entries)
        text = tomli_w.dumps(programme.model_dump(exclude_defaults=True), multiline_strings=True)
        name = f"{secure_filename(programme.name) or 'programme'}.toml"
        return send_file(io.BytesIO(text.encode()), "application/toml", True, name)

    def preview(self, entries: Entries) -> Preview:
        programme = read_programme(self.draft, entries)
        with reading() as ledgers:
            session = ledgers.session
            if session.scalar(select(ProgrammeRow).filter_by(name=programme.name)):
                raise InputError(
                    f"“Name of the programme”: {quoted(programme.name)} has already been "
                    "started; give this one another name"
                )
            try:
                made = planning.plan_in_room(lab(), session, programme)
            except StoreError:
                raise
            except InputError as error:
                raise InputError(in_form_words(str(error))) from None
            if made.lacks:
                return _too_small(made, ledgers)
        first = entries.time(_START.name) or ledgers.now // 60 * 60
        blocks = [*plan_blocks(made), *dates(made, lab().room.calendar, first).blocks]
        return PlanPreview(blocks, [in_form_words(text) for text in made.warnings])

    def save(self, entries: Entries) -> Receipt:
        return start(read_programme(self.draft, entries))

    def home(self) -> str:
        return "/programmes"


def _too_small(made: planning.Plan, ledgers: Ledgers) -> PlanPreview:
    room = lab().room
    lacks = in_form_words(str(made.lacks).replace(f"{room.path} has", "the room has"))
    proposals = propose(made.programme, room, ledgers.session)
    offers = [(one.kind, proposal_blocks(one)) for one in proposals]
    blocks: list[Block] = []
    if not offers:
        blocks = [Text("ovenroom finds no other schedule that fits."), *plan_blocks(made)]
    return PlanPreview(blocks, [lacks], fits=False, proposals=offers)


def start(programme: Programme) -> Receipt:
    made = planning.start(lab(), programme, who())
    with reading() as ledgers:
        number = find_programme(ledgers.session, programme.name).id
    return Receipt(
        f"Started {programme.name}. Print its labels, set the ovens, and load the groups.",
        plan_blocks(made)[1:],
        [in_form_words(text) for text in made.warnings],
        url=url_for("programmes.programme", number=number),
    )


FORMS = (Plan,)
