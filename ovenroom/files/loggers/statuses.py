"""Columns that say whether the reading beside them is sound."""

import re
from collections import Counter
from collections.abc import Collection
from operator import itemgetter

from daq.reading import State
from ovenroom.errors import counted, listing, quoted
from ovenroom.files.loggers import columns, flags, words
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.steadiness import numbers_in
from ovenroom.files.loggers.temperatures import Failure, Outcome
from ovenroom.files.loggers.titles import cell
from ovenroom.files.sheets import headers

_TITLES = words.Words(
    r"status(code)? state quality qual flags? valid\w* zustand qualitat gute etat statut qualite "
    "estado calidad stato qualita stan jakosc stav статус состояние качество",
    "状態 状态 品質 质量 상태",
)
_OF_QUALITY = words.Words(r"qual\w* valid\w* gute calidad jakosc качество", "品質 质量")
_OF_A_LINK = words.Words("link signal radio wifi wlan network funk air")
_GOOD = words.Words(r"good ok gut bon bueno buono valid gultig normal")
_SENSOR = r"(?:sensor|probe|input|t ?c|thermocouple|wire|signal|comm\w*|fuhler|draht|sonde|capteur)"
# "Open" and "high" are left out: of a door or an alarm, they go with a true temperature.
_OF_THE_SENSOR = re.compile(
    rf"{_SENSOR} ?(?:break|broken|open|fault|fail\w*|error|short|lost|bruch|fehler|defekt)"
    rf"|(?:open|broken|no|rupture|defaut) {_SENSOR}|burn ?out|s br|open circuit|обрыв.*|断線|断线"
)
_BAD = re.compile(
    r"(?:bad|uncertain|invalid|err|error|stale)(?: .*)?|fault|faulty|fail|failed|failure|offline"
    r"|disconnected|timeout|no data|not connected|out of range|(?:over|under) ?range|ungultig"
    r"|schlecht|fehler|mauvais|invalide|defaut|fallo|guasto|errore|bład|chyba|ошибка|異常|故障"
)
_GOOD_QUALITY = 192  # OPC's codes are good from here on.
_UNSOUND_BITS = 0xC000_0000  # In OPC UA's codes, these two mean bad and uncertain.
_MOST_KINDS = 50
_FEWEST_FROZEN = 3


class Status:
    """Judges one series' readings by a column. For speed, only rows that are not `usual` come."""

    def __init__(self, layout: LogLayout, column: int, series: int) -> None:
        self.column = column
        self._place = layout.describe(column)
        title = layout.titles[column]
        self._faulty_when = flags.faulty_when(layout, column)
        is_flag = self._faulty_when is not None
        is_of_a_link = _OF_QUALITY.any_in(title) and _OF_A_LINK.any_in(title)
        is_of_other_things = is_of_a_link or flags.OF_OTHER_THINGS.any_in(title)
        self._is_titled = is_flag or (_is_titled(title) and not is_of_other_things)
        self._is_of_quality = is_flag or _OF_QUALITY.any_in(title)
        texts = layout.texts(column)
        has_good_code = _GOOD_QUALITY in map(flags.code_of, texts)
        self._is_opc = self._is_titled and has_good_code and not self._faulty_when
        self._is_hot = max(numbers_in(layout, series), default=0) > 30
        self._verdicts: dict[str, bool] = {}
        live = [row for row in layout.samples if not _is_zero(cell(row, series))]
        sound = Counter(text for row in live if not self._is_bad(text := cell(row, column)))
        self.usual = max(sound.items(), key=itemgetter(1), default=(None, 0))[0]
        self._varies = (
            len({cell(row, series) for row in live if cell(row, column) == self.usual}) > 1
        )
        self._faults: Counter[str] = Counter()
        self._rows: Counter[str] = Counter()
        self._frozen_at: dict[str, str | None] = {}

    def judge(self, status: str, value: str, outcome: Outcome | None) -> Outcome | None:
        """A word that is not known marks a fault too, if the reading beside it drops to 0."""
        status = status.strip()
        if status == self.usual:
            return outcome
        is_placeholder = self._is_hot and status != "" and _is_zero(value)
        if self._is_bad(status) or is_placeholder:
            is_listed = status in self._faults or len(self._faults) < _MOST_KINDS
            self._faults[status if is_listed else "…"] += 1
            return Failure(State.SENSOR_FAULT, "the logger shows a fault")
        if status and (status in self._rows or len(self._rows) < _MOST_KINDS):
            self._rows[status] += 1
            if self._frozen_at.setdefault(status, value) != value:
                self._frozen_at[status] = None
        return outcome

    def notes(self) -> list[str]:
        return [
            f"{counted(count, 'row')} with {quoted(status)} in {self._place}: taken as faults."
            for status, count in self._faults.items()
        ]

    def warnings(self) -> list[str]:
        advice = "They count as readings; if that marks a fault, write Bad there."
        found = []
        unknown = []
        for status, count in self._rows.items():
            if count >= _FEWEST_FROZEN and self._frozen_at[status] and self._varies:
                found.append(
                    f"The temperature stands still in the {count} rows with {quoted(status)} in "
                    f"{self._place}. {advice}"
                )
            elif self._is_in_doubt(status):
                unknown.append(status)
        if unknown:
            rows = counted(sum(self._rows[status] for status in unknown), "row")
            found.append(
                f"The meaning of {listing(map(quoted, unknown))} in {self._place} is not known "
                f"({rows}). {advice}"
            )
        return found

    def _is_in_doubt(self, status: str) -> bool:
        """Whether an unusual status speaks of the reading, and is known neither as good nor bad."""
        if not self._is_titled or _GOOD.any_in(status):
            return False
        if flags.truth_of(status) is None:
            return self._is_of_quality
        return not self._is_opc and not (self._faulty_when is not None and status.isalpha())

    def _is_bad(self, status: str) -> bool:
        if status in self._verdicts:
            return self._verdicts[status]
        plain = " ".join(headers.split(status[:60]))
        is_bad = bool(
            _OF_THE_SENSOR.fullmatch(plain) or (self._is_titled and _BAD.fullmatch(plain))
        )
        code = flags.code_of(status)
        if self._is_opc and code is not None:
            is_bad = code < _GOOD_QUALITY
        elif self._faulty_when is not None and flags.truth_of(status) is not None:
            is_bad = flags.truth_of(status) == self._faulty_when
        elif self._is_titled and code is not None and abs(code) > 0xFFFF:
            is_bad = bool(code & _UNSOUND_BITS)
        if len(self._verdicts) < _MOST_KINDS:
            self._verdicts[status] = is_bad
        return is_bad


def statuses_of(layout: LogLayout, series: int, taken: Collection[int | None]) -> list[Status]:
    """The columns that may speak of a series: titled so, or holding a few words over and over."""
    free = [n for n in range(len(layout.titles)) if n not in taken and n not in layout.time]
    titled = [
        n for n in free if _is_titled(layout.titles[n]) or flags.faulty_when(layout, n) is not None
    ]
    worded = [n for n in free if n not in titled and _repeats_words(layout, n)]
    found = sorted(titled + worded)
    readings = [
        n
        for n in range(len(layout.titles))
        if n not in found and n not in layout.time and columns.holds_readings(layout, n)
    ]
    return [
        Status(layout, column, series)
        for column in found
        if _owner(layout, column, titled or worded, readings) in (None, series)
    ]


def _owner(layout: LogLayout, column: int, statuses: list[int], readings: list[int]) -> int | None:
    """The one column that a status is of: by its title, or its place if each has its own."""
    name = {word for word in headers.split(layout.titles[column]) if not _TITLES.any_in(word)}
    name = {word for word in name if not flags.is_flag_word(word)}
    named = [n for n in readings if name and name <= set(headers.split(layout.titles[n]))]
    if len(named) == 1:
        return named[0]
    if not any(statuses[0] < n < statuses[-1] for n in readings):
        return None
    if statuses[0] < readings[0]:
        return min((n for n in readings if n > column), default=None)
    return max((n for n in readings if n < column), default=None)


def _is_titled(title: str) -> bool:
    return _TITLES.any_in(title)


def _repeats_words(layout: LogLayout, column: int) -> bool:
    texts = layout.texts(column)
    if layout.holds_numbers(column) or columns.holds_units(layout, column):
        return False
    return 0 < 2 * len(set(texts)) <= len(layout.samples)


def _is_zero(text: str) -> bool:
    return "0" in text and not text.strip("+-0., ")
