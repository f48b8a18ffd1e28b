"""What a form is made of."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, NamedTuple
from urllib.parse import urlencode

from flask import Response, abort, request, url_for

from ovenroom.files.sheets.grid import MOST_BYTES
from ovenroom.programmes.exposures import Ledgers
from ovenroom.reports.blocks import Block
from ovenroom.store.schema import Base, GroupRow, ProgrammeRow
from ovenroom.web.context import lab, reading, row_or_404

if TYPE_CHECKING:
    from ovenroom.web.forms.entries import Entries


class Input(StrEnum):
    TEXT = auto()  # one line
    LONG = auto()
    NUMBER = auto()
    TIME = auto()
    DATE = auto()
    CHOICE = auto()
    TICKS = auto()  # any of the choices
    FLAG = auto()
    FILE = auto()
    FILES = auto()
    PASSWORD = auto()
    HIDDEN = auto()


class Right(Enum):
    """What an account needs for a form. Each includes being a member of staff."""

    STAFF = auto()
    APPROVE = auto()
    MANAGE = auto()


class Choice(NamedTuple):
    """Ticks with the same `section` stand under that heading."""

    value: str
    words: str
    section: str = ""


@dataclass(frozen=True)
class Field:
    """`option` is the command's own name for it, such as "--why". Messages get `label` instead.

    Fields with the same `folded` title are shown only when that is opened.
    """

    name: str
    label: str
    input: Input = Input.TEXT
    hint: str = ""
    required: bool = False
    usual: str | Sequence[str] = ""
    choices: Sequence[Choice] = ()
    option: str = ""
    folded: str = ""
    lowest: float = -1e30
    highest: float = 1e30


WHY = Field("why", "Reason", hint="for the record", required=True, option="--why")


class Link(NamedTuple):
    words: str
    url: str


@dataclass(frozen=True)
class Preview:
    """What saving would do. `doubts` do not stop it, but the person must have seen each."""

    blocks: Sequence[Block] = ()
    doubts: Sequence[str] = ()


class Undo(NamedTuple):
    """A form's address, and the entries with which it takes an action back.

    That form's `rests_on` decides which later actions stop it.
    """

    url: str
    entries: Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Receipt:
    """What was recorded. It is shown on the page at `url`, or else on the form's `home`."""

    text: str
    blocks: Sequence[Block] = ()
    warnings: Sequence[str] = ()
    undo: Undo | None = None
    links: Sequence[Link] = ()
    url: str | None = None


class Named(NamedTuple):
    id: int
    name: str


class Form:
    """One request's form. Its address says what it is about: `programme`, `group` or `chamber`."""

    slug: ClassVar[str]
    title: ClassVar[str]  # also the words on each link to it
    button: ClassVar[str]
    commands: ClassVar[tuple[str, ...]] = ()  # those that it does the work of
    right: ClassVar[Right] = Right.STAFF
    previews_first: ClassVar[bool] = False  # Otherwise a preview is shown only for its doubts.
    # Its fields begin as the record stands, and begin so again if that has changed meanwhile.
    mirrors_record: ClassVar[bool] = False
    most_bytes: ClassVar[int] = MOST_BYTES  # of its files together
    template: ClassVar[str] = "form.html"

    def subjects(self, ledgers: Ledgers) -> Sequence[Link] | None:
        """What it can be about, if its address does not say yet."""
        return None

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        """What stands above the fields."""
        return ()

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        """Raises InputError to say why there is nothing to do."""
        return (WHY,)

    def redraft(self, entries: "Entries") -> dict[str, str] | None:
        """What the fields are to hold, after a button that changes the form itself."""
        return None

    def download(self, entries: "Entries") -> Response:
        """The answer to a button named `download`."""
        abort(400)

    def rests_on(self, ledgers: Ledgers, entries: "Entries") -> Iterable[Base]:
        """The records that it acts on. It refuses if one has changed since it was opened."""
        return ()

    def preview(self, entries: "Entries") -> Preview:
        """It stores nothing."""
        return Preview()

    def save(self, entries: "Entries") -> Receipt:
        raise NotImplementedError

    def subject(self) -> str:
        """What it is about, beside its title."""
        if "chamber" in request.args:
            return self.chamber
        if len(request.args.getlist("group")) == 1:
            return f"{self.group.name} of {self.programme.name}"
        return self.programme.name if "programme" in request.args else ""

    def address(self) -> str:
        """Where it is sent."""
        about = urlencode(list(request.args.items(multi=True)))
        return f"{form_url(self.slug)}?{about}".rstrip("?")

    def home(self) -> str:
        """The page that it leads back to."""
        if "chamber" in request.args:
            return url_for("chambers.chamber", name=self.chamber)
        if len(request.args.getlist("group")) == 1:
            return url_for("programmes.group", number=self.group.id)
        if "programme" in request.args:
            return url_for("programmes.programme", number=self.programme.id)
        return url_for("room.overview")

    @cached_property
    def programme(self) -> Named:
        """The one in its address, or else that of the group there."""
        with reading() as ledgers:
            if "programme" in request.args:
                row = row_or_404(ledgers.session, ProgrammeRow, asked_number("programme"))
            else:
                row = row_or_404(ledgers.session, GroupRow, asked_number("group")).programme
            return Named(row.id, row.name)

    @cached_property
    def group(self) -> Named:
        with reading() as ledgers:
            row = row_or_404(ledgers.session, GroupRow, asked_number("group"))
            return Named(row.id, row.label)

    @cached_property
    def chamber(self) -> str:
        name = request.args.get("chamber", "")
        if name not in lab().room.chambers:
            abort(404)
        return name

    def programme_row(self, ledgers: Ledgers) -> ProgrammeRow:
        return ledgers.session.get_one(ProgrammeRow, self.programme.id)


def asked_number(key: str) -> int:
    """An id in the request's address."""
    number = request.args.get(key, type=int)
    if number is None or not 0 < number < 2**31:
        abort(404)
    return number


def form_url(slug: str, **about: object) -> str:
    return url_for("forms.form", slug=slug, **about)  # type: ignore[arg-type]


def undo(slug: str, entries: Mapping[str, Sequence[str]], **about: object) -> Undo:
    """The form `slug`, filled in to take back what was just recorded."""
    why = "Undone straight after it was recorded."
    return Undo(form_url(slug, **about), {**entries, "why": [why]})
