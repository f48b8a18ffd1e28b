"""A document as a file."""

from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from ovenroom.errors import InputError
from ovenroom.files.disk import write_whole
from ovenroom.reports.blocks import Document


def render(path: Path, document: Document, others: str = "") -> str | bytes:
    """In the format that the name asks for. `others` are endings that the caller handles."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: the name must end in one of .html{f', {others}' * bool(others)}")
    return html(document)


def write_report(path: Path, document: Document) -> None:
    write_whole(path, render(path, document))


def html(document: Document) -> str:
    """One file that loads nothing else."""
    environment = Environment(autoescape=True, trim_blocks=True, undefined=StrictUndefined)
    page = environment.from_string((files("ovenroom.reports") / "page.html").read_text("utf-8"))
    blocks = [(type(block).__name__, block) for block in document.blocks]
    return page.render(document=document, blocks=blocks)
