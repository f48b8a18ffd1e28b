"""Numbers as they are typed: either decimal mark, grouped thousands, a unit behind."""

import re
from collections.abc import Iterable
from functools import lru_cache
from math import isfinite
from typing import NamedTuple

from ovenroom.files.sheets.formats import Shown
from ovenroom.files.sheets.grid import Cell

_NUMBER = re.compile(
    r"'?(?P<sign>[-+]?) ?"
    r"(?P<digits>[0-9]{1,3}(?:[ '’][0-9]{3})+(?:[.,][0-9]*)?|[.,]?[0-9][0-9.,]*)"
    r"(?P<exponent>[eEdD][-+]?[0-9]+)? ?(?P<unit>(?:[%°℃℉]|[^\W\d])[^\s,;]*(?: [CF])?)?"
)
_PLAIN = str.maketrans("−–－．，０１２３４５６７８９", "---.,0123456789")
_COULD_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_OTHER = {".": ",", ",": "."}


class Written(NamedTuple):
    """A number in its parts, as it was typed. `digits` still has its marks."""

    sign: str
    digits: str
    exponent: str
    unit: str

    @property
    def is_ambiguous(self) -> bool:
        """Whether its one mark could be the decimal mark or part the thousands, as in 1,234."""
        return not self.exponent and bool(_COULD_BE_THOUSANDS.fullmatch(self.digits))

    @property
    def decimal_mark(self) -> str | None:
        """The decimal mark that this number alone proves."""
        marks = [c for c in self.digits if c in ".,"]
        if not marks or self.is_ambiguous:
            return None
        last = marks[-1]
        parts_thousands = marks.count(last) > 1
        return _OTHER[last] if parts_thousands else last

    def value(self, usual_mark: str) -> float | None:
        """The number, read with `usual_mark` unless it proves a decimal mark of its own.

        None if the marks make no sense, as in 1.2.3.
        """
        mark = self.decimal_mark or usual_mark
        thousands = _OTHER[mark]
        whole, _, fraction = re.sub("[ '’]", "", self.digits).partition(mark)
        grouped = re.fullmatch(rf"[0-9]*|[0-9]{{1,3}}(\{thousands}[0-9]{{3}})+", whole)
        if not grouped or not re.fullmatch("[0-9]*", fraction):
            return None
        power = self.exponent[1:] or "0"
        number = float(f"{self.sign}0{whole.replace(thousands, '')}.{fraction}0e{power}")
        return number if isfinite(number) else None

    def as_decimal(self) -> float | None:
        """The value, where it cannot be in the thousands: 1,234 and 1.234 are both 1.234."""
        return self.value("," if "," in self.digits else ".")

    def as_thousands(self) -> float | None:
        """The value, where it cannot have three decimals: 1,234 and 1.234 are both 1234."""
        return self.value("," if "." in self.digits else ".")


@lru_cache(maxsize=4096)
def written(text: str) -> Written | None:
    """The parts of a typed number, or None if the text is not one."""
    if len(text) >= 60:
        return None
    found = _NUMBER.fullmatch(text.translate(_PLAIN))
    return Written(*found.groups("")) if found else None


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or written(cell) is not None


def proven_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that some cell proves."""
    typed = (cell for cell in cells if isinstance(cell, str) and not isinstance(cell, Shown))
    numbers = map(written, typed)
    return {number.decimal_mark for number in numbers if number and number.decimal_mark}
