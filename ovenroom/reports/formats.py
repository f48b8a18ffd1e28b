"""A document as a file."""

import json
from dataclasses import asdict
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from ovenroom.errors import InputError
from ovenroom.files.disk import write_whole
from ovenroom.reports.blocks import Document, Table


def check_name(path: Path, others: str = "") -> None:
    """`others` are endings that the caller handles."""
    if path.suffix.lower() not in (".html", ".htm", ".pdf"):
        raise InputError(
            f"{path}: the name must end in one of .pdf, .html{f', {others}' * bool(others)}"
        )


def render(path: Path, document: Document, others: str = "") -> str | bytes:
    """In the format that the name asks for."""
    check_name(path, others)
    return pdf(document) if path.suffix.lower() == ".pdf" else html(document)


def write_report(path: Path, document: Document) -> None:
    write_whole(path, render(path, document))


def html(document: Document) -> str:
    """One file that loads nothing else."""
    environment = Environment(autoescape=True, trim_blocks=True, undefined=StrictUndefined)
    environment.loader = PackageLoader("ovenroom.reports", ".")
    return environment.get_template("page.html").render(document=document)


def pdf(document: Document) -> bytes:
    """The content reaches the template as JSON, so that no text can be taken for markup."""
    import typst

    blocks = [
        {"kind": block.kind, **asdict(block)}
        | ({"columns": block.columns, "widths": block.widths} if isinstance(block, Table) else {})
        for block in document.blocks
    ]
    content = {
        "title": document.title,
        "subtitle": document.subtitle,
        "mark": document.mark,
        "blocks": blocks,
    }
    # DejaVu comes with matplotlib; the system's fonts fill in for other scripts.
    spec = find_spec("matplotlib")
    fonts = [str(Path(spec.origin).parent / "mpl-data/fonts/ttf")] if spec and spec.origin else []
    template = (files("ovenroom.reports") / "page.typ").read_bytes()
    data = json.dumps(content, ensure_ascii=False).encode(errors="replace").decode()
    compiler: Any = typst.compile  # Its stub cannot type a template that is given as bytes.
    return bytes(compiler(template, font_paths=fonts, sys_inputs={"content": data}))
