"""The parts of a document. They hold plain text, which each format escapes in its own way."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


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
    style: Literal["plain", "result", "warning", "note"] = "plain"


@dataclass(frozen=True)
class Table(_Block):
    """A title that starts with ">" marks a column of numbers. No titles: a list of facts."""

    titles: Sequence[str]
    rows: Sequence[Sequence[str]]

    @property
    def columns(self) -> list[tuple[str, bool]]:
        """Each column's title, and whether it is set flush right."""
        titles = self.titles or [""] * max(map(len, self.rows), default=0)
        return [(title.removeprefix(">"), title.startswith(">")) for title in titles]

    @property
    def widths(self) -> list[float]:
        """In characters, for a page. Long text wraps, so it gets less than its length."""
        widths = []
        for n, (title, _) in enumerate(self.columns):
            longest = max((len(row[n]) for row in self.rows), default=0)
            word = 1.2 * max(map(len, title.split()), default=0)
            widths.append(1.5 + max(word, min(longest, 26 + (min(longest, 200) - 26) / 3)))
        return widths


@dataclass(frozen=True)
class Figure(_Block):
    svg: str
    caption: str


@dataclass(frozen=True)
class Labels(_Block):
    """Each is a QR code as SVG, a title and some lines."""

    labels: Sequence[tuple[str, str, Sequence[str]]]


Block = Heading | Text | Table | Figure | Labels


@dataclass(frozen=True)
class Document:
    """`mark`, such as "Interim", is shown where nobody can miss it."""

    title: str
    subtitle: str
    blocks: Sequence[Block]
    mark: str = ""


def fixed(number: float | None, places: int = 1, unit: str = "") -> str:
    return "–" if number is None else f"{number:.{places}f} {unit}".strip()


def plain(number: float | None) -> str:
    """A number as it was given."""
    return "" if number is None else f"{number:.10g}"
