"""Finds the cells of an .xlsx or .ods file whose format says more than their number."""

import io
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ovenroom.files.sheets import formats

Cells = list[list[object]]

_BUILT_IN = {"9": "0%", "10": "0.00%"}  # The other built-in formats show no unit.
_REFERENCE = re.compile(r"([A-Z]{1,3})\d+")


def column_index(letters: str) -> int:
    """The index of a column: 0 for A, 26 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def telling_styles(styles: bytes) -> dict[str, str]:
    """The format of each style of an .xlsx file that does more than round, by its number."""
    root = ElementTree.fromstring(styles)
    own = root.iterfind("{*}numFmts/{*}numFmt")
    codes = _BUILT_IN | {one.attrib["numFmtId"]: one.get("formatCode", "") for one in own}
    used = (codes.get(one.get("numFmtId", ""), "") for one in root.iterfind("{*}cellXfs/{*}xf"))
    return {str(number): code for number, code in enumerate(used) if formats.says_more(code)}


def show_xlsx(cells: Cells, part: bytes, styles: dict[str, str]) -> None:
    """Puts the text that it shows in the place of each number with one of the `styles`."""
    if not styles:
        return
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(part)):
        if _name(element.tag) != "row":
            continue
        row = int(element.get("r", row + 2)) - 1
        column = -1
        for cell in element:
            found = _REFERENCE.fullmatch(cell.get("r", ""))
            column = column_index(found[1]) if found else column + 1
            code = styles.get(cell.get("s", "0"))
            if code and (number := _number_at(cells, row, column)) is not None:
                cells[row][column] = formats.by_code(number, code)
        element.clear()


def show_ods(cells: Cells, content: Element, sheet: str) -> None:
    """The same for an .ods file, which stores the text that each cell shows."""
    tables = (one for one in content.iterfind(".//{*}table") if _attribute(one, "name") == sheet)
    lines = [line for table in tables for line in table.iterfind(".//{*}table-row")]
    for row, line in _repeated(lines, "number-rows-repeated", len(cells)):
        for column, cell in _repeated(list(line), "number-columns-repeated", len(cells[row])):
            number = _number_at(cells, row, column)
            paragraph = cell.find("{*}p")
            if number is None:
                continue
            if _attribute(cell, "value-type") == "percentage":
                cells[row][column] = formats.Shown.of(100 * number, "%")
            elif paragraph is not None:
                cells[row][column] = formats.by_text(number, "".join(paragraph.itertext()))


def _repeated(elements: list[Element], count: str, most: int) -> Iterator[tuple[int, Element]]:
    """Each element at each of its places, up to `most`."""
    start = 0
    for element in elements:
        end = start + int(_attribute(element, count) or 1)
        yield from ((place, element) for place in range(start, min(end, most)))
        start = end


def _number_at(cells: Cells, row: int, column: int) -> float | None:
    cell = cells[row][column] if 0 <= row < len(cells) and column < len(cells[row]) else None
    return float(cell) if isinstance(cell, int | float) and not isinstance(cell, bool) else None


def _attribute(element: Element, name: str) -> str:
    return next((text for key, text in element.attrib.items() if _name(key) == name), "")


def _name(tag: str) -> str:
    return tag.rpartition("}")[2]
