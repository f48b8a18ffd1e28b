"""The parts of a document. They hold plain text, which each format escapes in its own way."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple


class _Block:
    @property
    def kind(self) -> str:
        return type(self).__name__


@dataclass(frozen=True)
class Heading(_Block):
    text: str
    level: int = 2
    new_page: bool = False


@dataclass(frozen=True)
class Text(_Block):
    text: str
    style: Literal["plain", "result", "warning", "note", "end"] = "plain"


class Column(NamedTuple):
    title: str
    flush_right: bool


@dataclass(frozen=True)
class Table(_Block):
    """Rows of text under titles, or, with no titles, a list of facts.

    A title that starts with ">" marks a column of numbers, which is set flush right.
    """

    titles: Sequence[str]
    rows: Sequence[Sequence[str]]

    @property
    def columns(self) -> list[Column]:
        titles = self.titles
        if not titles:
            titles = [""] * max(map(len, self.rows), default=0)
        return [Column(title.removeprefix(">"), title.startswith(">")) for title in titles]

    @property
    def widths(self) -> list[float]:
        """Each column's width on a page, in characters."""
        widths = []
        for n, column in enumerate(self.columns):
            longest = max((len(row[n]) for row in self.rows), default=0)
            # Long text wraps, so beyond 26 characters it gets a third of its length.
            for_cells = min(longest, 26 + (min(longest, 200) - 26) / 3)
            for_title = 1.2 * max(map(len, column.title.split()), default=0)
            widths.append(1.5 + max(for_title, for_cells))
        return widths


@dataclass(frozen=True)
class Figure(_Block):
    svg: str
    caption: str


class Label(NamedTuple):
    qr_svg: str
    title: str
    lines: Sequence[str]


@dataclass(frozen=True)
class Labels(_Block):
    """Labels to cut out."""

    labels: Sequence[Label]


@dataclass(frozen=True)
class Contents(_Block):
    """The list of headings with their pages. Only a PDF has one."""

    new_page: bool = False


Block = Heading | Text | Table | Figure | Labels | Contents


class Logo(NamedTuple):
    media_type: str
    data: bytes


class Letterhead(NamedTuple):
    name: str
    address: str
    logo: Logo | None


@dataclass(frozen=True)
class Document:
    """Blocks under a title. `mark`, which says that it is a draft, is shown on every page."""

    title: str
    subtitle: str
    blocks: Sequence[Block]
    mark: str = ""
    letterhead: Letterhead | None = None


def fixed(number: float | None, places: int = 1, unit: str = "") -> str:
    """A number to so many decimal places, or a dash where it is not known."""
    return "–" if number is None else f"{number:.{places}f} {unit}".strip()


def plain(number: float | None) -> str:
    """A number as it was given."""
    return "" if number is None else f"{number:.10g}"
