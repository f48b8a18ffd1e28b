"""A document as a file."""

from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from ovenroom.errors import InputError
from ovenroom.files.disk import write_whole
from ovenroom.reports.blocks import Document


def check_name(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report's name must end in .html")


def write_report(path: Path, document: Document) -> None:
    check_name(path)
    write_whole(path, html(document))


def html(document: Document) -> str:
    """One file that loads nothing else."""
    environment = Environment(autoescape=True, trim_blocks=True, undefined=StrictUndefined)
    page = environment.from_string((files("ovenroom.reports") / "page.html").read_text("utf-8"))
    blocks = [(type(block).__name__, block) for block in document.blocks]
    return page.render(document=document, blocks=blocks)
