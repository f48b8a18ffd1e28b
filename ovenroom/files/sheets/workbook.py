"""The cells of a workbook's sheets. A number comes with the unit that its format shows."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook

from ovenroom.errors import InputError, quoted, suggest
from ovenroom.files.disk import MEGABYTE
from ovenroom.files.sheets import formatted_cells

MOST_UNPACKED = 50 * MEGABYTE

_FAR_OFF = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{3}\d+|[A-Z]+\d{6,})"[^>]*(?<!/)>')
_ERROR = re.compile(rb'<c r="([A-Z]{1,2})(\d+)"[^>]* t="e"[^>]*>[^#]{0,500}(#[^<]*)<')


def sheets(data: bytes, path: Path, wanted: str | None) -> Iterator[tuple[str, list[list[object]]]]:
    """The name and the rows of each sheet, or of the `wanted` one."""
    try:
        parts = _sheet_parts(data, path) if data.startswith(b"PK") else {}
        styles = _member(data, "xl/styles.xml")
        telling = formatted_cells.telling_styles(styles) if styles else {}
        content = _member(data, "content.xml")
        ods = ElementTree.fromstring(content) if content else None
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if wanted is not None and wanted not in book.sheet_names:
            hint = suggest(wanted, book.sheet_names)
            raise InputError(f"{path}: no sheet {quoted(wanted)}; {hint}")
        for name in [wanted] if wanted else book.sheet_names:
            part = parts.get(name, b"")
            if far := _FAR_OFF.search(part):  # The reader would fill in every cell up to it.
                raise InputError(f"{path}: cell {far[1].decode()} lies beyond the size limit")
            found = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            cells: formatted_cells.Cells = [list(row) for row in found]
            if ods is None:
                formatted_cells.show_xlsx(cells, part, telling)
            else:
                formatted_cells.show_ods(cells, ods, name)
            yield name, _with_errors(cells, part)
    except (
        CalamineError,
        ElementTree.ParseError,
        EOFError,
        LookupError,
        RuntimeError,
        ValueError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise InputError(
            f"{path}: not a readable workbook ({error}); if it has a password, save it without"
        ) from None


def has_readable_formats(data: bytes) -> bool:
    """Whether the number formats are read. Those of .xls and .xlsb files are not."""
    return data.startswith(b"PK") and b"xl/workbook.bin" not in data


def _member(data: bytes, name: str) -> bytes:
    """One file of a zip archive, or nothing."""
    if not data.startswith(b"PK"):
        return b""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return archive.read(name) if name in archive.namelist() else b""


def _sheet_parts(data: bytes, path: Path) -> dict[str, bytes]:
    """The XML of each sheet of an .xlsx file."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED:
            raise InputError(f"{path}: unpacks to over the limit of {MOST_UNPACKED // MEGABYTE} MB")
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        parts = {}
        for sheet in book.iterfind(".//{*}sheet"):
            for key, link in sheet.attrib.items():
                if key.endswith("}id"):
                    member = "xl/" + targets[link].removeprefix("/xl/")
                    parts[sheet.attrib["name"]] = archive.read(member)
        return parts


def _with_errors(rows: list[list[object]], part: bytes) -> list[list[object]]:
    """Puts back errors such as #DIV/0!. The reader shows them as empty, which would hide a slip."""
    for letters, number, text in _ERROR.findall(part):
        row = int(number) - 1
        column = formatted_cells.column_index(letters.decode())
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = text.decode(errors="replace")
    return rows
