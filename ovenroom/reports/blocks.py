"""The parts of a document. They hold plain text, which each format escapes in its own way."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["plain", "result", "warning", "note"] = "plain"


@dataclass(frozen=True)
class Table:
    """A title that starts with ">" marks a column of numbers. No titles: a list of facts."""

    titles: Sequence[str]
    rows: Sequence[Sequence[str]]

    @property
    def columns(self) -> list[tuple[str, bool]]:
        """Each column's title, and whether it is set flush right."""
        titles = self.titles or [""] * max(map(len, self.rows), default=0)
        return [(title.removeprefix(">"), title.startswith(">")) for title in titles]


@dataclass(frozen=True)
class Figure:
    svg: str
    caption: str


Block = Heading | Text | Table | Figure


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
