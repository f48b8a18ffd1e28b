"""What a cell of a logger's temperature column says: a temperature, a fault or nothing."""

import re
from typing import NamedTuple

from daq.reading import State, is_plausible
from ovenroom.errors import InputError, quoted
from ovenroom.files.loggers import units
from ovenroom.files.sheets.headers import Unit
from ovenroom.files.sheets.numbers import Written, written

_MOST_REMEMBERED = 5000
_NOTHING = {"", "-", "–", "n/a", "na", "#n/a", "null", "none"}
_FAULT_WORDS = (
    r"nan|inf\w*|open.*|over.*|under.*|err\w*.*|e\d{1,3}|.*fault.*|fail.*|burn ?out|s\.br|o\.?l\.?|"
    r"ovld|ovf|o/[cr]|hi|lo|high|low|h{3,}|l{3,}|unavailable|unknown|undefined|invalid|offline|bad.*|"
    r"missing|timeout|nc|n\.c\.|n/c|short.*|broken|(sensor |t/?c )?break|disconnected|out of range|"
    r"no (data|sensor|probe|signal|value)|not (available|connected)|#[\w/]+[!?]|.*fehler|.*bruch|"
    r"störung|ungültig|unbekannt|offen|nicht verfügbar|überlauf|défaut|rupture|indisponible|"
    r"inconnu|invalide|fall[oa]|no disponible|desconocido|guasto|non disponibile|fout|storing|fel|"
    r"feil|fejl|virhe|chyba|porucha|błąd|hiba|ошибка|обрыв|断線|断线|エラー|異常|异常|故障|错误|오류|단선"
)
_BROKEN = re.compile(rf"[-+*#?<>]{{2,}}(?:[.,]-+)?|[-+]?(?:{_FAULT_WORDS})")


class Failure(NamedTuple):
    """Why a reading has no temperature."""

    state: str
    reason: str


# An int is a temperature, in thousandths of a degree Celsius.
Outcome = int | Failure


class TemperatureColumn:
    """Reads the cells of one column. `place` names it in errors.

    A log repeats a few hundred texts, so for speed a caller looks in `remembered` before `read`.
    """

    def __init__(self, unit: Unit, place: str) -> None:
        self._unit = unit
        self._place = place
        self.remembered: dict[str, Outcome] = {}

    def read(self, text: str) -> Outcome | None:
        """The cell's temperature or fault, or None if it is empty."""
        try:
            outcome: Outcome | None = _outcome(self._unit.convert(float(text)))
        except ValueError:
            outcome = self._read_text(" ".join(text.split()))
        if outcome is not None and len(self.remembered) < _MOST_REMEMBERED:
            self.remembered[text] = outcome
        return outcome

    def _read_text(self, text: str) -> Outcome | None:
        """Reads a fault code, or a number with a decimal comma or a unit."""
        if text.lower() in _NOTHING:
            return None
        if is_fault(text):
            return Failure(State.SENSOR_FAULT, "the logger shows a fault")
        number = number_in(text)
        if number is None:
            raise self._not_a_temperature(text)
        # No oven is at thousands of degrees, so a lone mark is the decimal mark.
        value = number.as_decimal()
        own_unit = units.unit_alone(number.unit) if number.unit else None
        has_other_unit = own_unit is None and number.unit.strip("°") != ""
        if value is None or has_other_unit:
            raise self._not_a_temperature(text)
        return _outcome((own_unit or self._unit).convert(value))

    def _not_a_temperature(self, text: str) -> InputError:
        return InputError(f"{quoted(text)} in {self._place} is not a temperature")


def number_in(text: str) -> Written | None:
    """A cell's number, with its unit however that is spelled."""
    number = written(text)
    if number and not number.unit:
        return number
    text = units.with_degree_sign(text).strip()
    return written(re.sub(r"(?i) ?(?:deg(?:rees?)?\.?|[°゜]) ?(?=[cfkr])", "°", text))


def is_fault(text: str) -> bool:
    return len(text) < 60 and bool(_BROKEN.fullmatch(text.lower()))


def _outcome(celsius: float) -> Outcome:
    if is_plausible(celsius):
        return round(celsius * 1000)
    return Failure(State.SENSOR_FAULT, "an implausible value")
