"""The laboratory's logo, checked so that it cannot spoil a report."""

import io
import re
import warnings
from pathlib import Path
from xml.etree import ElementTree

from ovenroom.errors import InputError
from ovenroom.files.disk import MEGABYTE, read_bytes
from ovenroom.reports.blocks import Logo
from ovenroom.settings.room import Room

MOST_BYTES = MEGABYTE
_MOST_PIXELS = 4000  # along either side
_KINDS = "a PNG, JPEG or SVG picture"


def logo_path(room: Room) -> Path | None:
    name = room.file.laboratory.logo
    return room.folder / name if name else None


def load_logo(room: Room) -> Logo | None:
    """None where the settings name none. One that cannot be printed raises InputError."""
    path = logo_path(room)
    if path is None:
        return None
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: not a file")
        data = read_bytes(path, MOST_BYTES)
        is_markup = data.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<")
        media_type = _svg_type(path, data) if is_markup else _raster_type(path, data)
        _try_printing(path, data)
    except InputError as error:
        raise InputError(f"{room.path}: laboratory, logo: {error}") from None
    return Logo(media_type, data)


def _raster_type(path: Path, data: bytes) -> str:
    from PIL import Image

    too_large = InputError(f"{path}: larger than {_MOST_PIXELS} pixels along a side")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            with Image.open(io.BytesIO(data), formats=("PNG", "JPEG")) as image:
                if max(image.size) > _MOST_PIXELS:
                    raise too_large
                image.load()
                return "image/png" if image.format == "PNG" else "image/jpeg"
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError):
        raise InputError(f"{path}: damaged, or not {_KINDS}") from None


def _svg_type(path: Path, data: bytes) -> str:
    if b"<!ENTITY" in data or b"\0" in data:
        raise InputError(f"{path}: save it as plain SVG in UTF-8, without entities")
    try:
        root = ElementTree.fromstring(data)
    except (ElementTree.ParseError, LookupError, ValueError):
        raise InputError(f"{path}: damaged, or not {_KINDS}") from None
    if root.tag != "{http://www.w3.org/2000/svg}svg":
        raise InputError(f"{path}: not {_KINDS}")
    for element in root.iter():
        for key, value in element.attrib.items():
            if key.endswith("href") and not re.match(r"#|data:image/(png|jpeg)", value):
                raise InputError(f"{path}: it refers to another file; embed that in the picture")
    return "image/svg+xml"


def _try_printing(path: Path, data: bytes) -> None:
    from ovenroom.reports.formats import can_print

    if not can_print(data):
        raise InputError(f"{path}: it cannot be drawn in a PDF; save it again as PNG")
