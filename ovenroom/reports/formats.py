"""A document as a file."""

import base64
import json
from dataclasses import asdict
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from ovenroom.errors import InputError
from ovenroom.files.disk import write_whole
from ovenroom.reports.blocks import Block, Document, Logo, Table


def check_name(path: Path, others: str = "") -> None:
    """Refuses a name that is neither PDF nor HTML. `others` are endings that the caller handles."""
    if path.suffix.lower() not in (".html", ".htm", ".pdf"):
        endings = f".pdf, .html, {others}" if others else ".pdf, .html"
        raise InputError(f"{path}: the name must end in one of {endings}")


def render(path: Path, document: Document, others: str = "") -> str | bytes:
    """A document's content, in the format that the file's name asks for."""
    check_name(path, others)
    return pdf(document) if path.suffix.lower() == ".pdf" else html(document)


def write_report(path: Path, document: Document) -> None:
    write_whole(path, render(path, document))


def html(document: Document) -> str:
    """A document as one HTML file that loads nothing else."""
    environment = Environment(autoescape=True, trim_blocks=True, undefined=StrictUndefined)
    environment.loader = PackageLoader("ovenroom.reports", ".")
    environment.filters.update(css_text=_css_text, data_url=_data_url)
    return environment.get_template("page.html").render(document=document)


def _css_text(text: str) -> str:
    """Text for a string in a style sheet, with all but letters and digits escaped."""
    return "".join(c if c.isascii() and c.isalnum() else f"\\{ord(c):06x}" for c in text)


def _data_url(logo: Logo) -> str:
    return f"data:{logo.media_type};base64,{base64.b64encode(logo.data).decode()}"


def pdf(document: Document) -> bytes:
    """A document as PDF. It reaches the template as JSON, so no text can be taken for markup."""
    head = document.letterhead
    content = {
        "title": document.title,
        "subtitle": document.subtitle,
        "mark": document.mark,
        "letterhead": head and {"name": head.name, "address": head.address},
        "logo": list(head.logo.data) if head and head.logo else None,
        "blocks": [_block_json(block) for block in document.blocks],
    }
    return _typeset((files("ovenroom.reports") / "page.typ").read_bytes(), content)


def can_print(picture: bytes) -> bool:
    try:
        _typeset(b"#image(bytes(json(bytes(sys.inputs.content))), width: 1cm)", list(picture))
    except RuntimeError:
        return False
    return True


def _typeset(template: bytes, content: object) -> bytes:
    import typst

    data = json.dumps(content, ensure_ascii=False).encode(errors="replace").decode()
    compiler: Any = typst.compile  # Its stub cannot type a template that is given as bytes.
    return bytes(compiler(template, font_paths=_font_folders(), sys_inputs={"content": data}))


def _block_json(block: Block) -> dict[str, Any]:
    found = {"kind": block.kind, **asdict(block)}
    if isinstance(block, Table):
        found["columns"] = block.columns
        found["widths"] = block.widths
    return found


def _font_folders() -> list[str]:
    """Where matplotlib keeps DejaVu. The system's fonts fill in for other scripts."""
    spec = find_spec("matplotlib")
    if spec is None or spec.origin is None:
        return []
    return [str(Path(spec.origin).parent / "mpl-data/fonts/ttf")]
