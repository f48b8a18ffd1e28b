"""Columns of yes and no that vouch for a reading, as "Valid" does, or mark it, as "Fault" does."""

import re

from ovenroom.files.loggers import words
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.sheets import headers

OF_OTHER_THINGS = words.Words(r"door tur heater heizung relay fan batt\w* alarms? program\w*")

_SOUND = words.Words(
    r"(is)?valid[eoa]? validity validite validez validita gultig(keit)? geldig ok good healthy "
    r"plausib\w* online достоверно(сть)?",
    "有効 有效 유효",
)
_FAULTY = words.Words(
    r"(sensor)?(faults?|errors?|err)(code|flag)? faulty fail(ed|ure)? invalid[eoa]? bad burnout "
    r"break broken questionable suspect stale offline overrange underrange \w*fehler(code)? "
    r"\w*bruch storung ungultig defaut erreur rupture fall[oa] errore guasto erro falha fout "
    r"chyba porucha bład ошибка обрыв неисправность",
    "無効 无效 異常 异常 故障 断線 断线 エラー 错误 오류",
)
_NEGATION = words.Words("no not non nicht kein")
_FILLER = words.Words(
    r"is has flags? code bit status state quality data daten reading value temp\w* pv input tc "
    r"thermocouple wire comms? communication sensor probe fuhler sonde capteur sonda de du di "
    "датчика"
)
_YES = words.Words("true t yes y on x wahr ja j vrai oui si sim vero verdadero да истина")
_NO = words.Words("false f no n off none falsch nein faux non nao falso nee нет ложь")


def faulty_when(layout: LogLayout, column: int) -> bool | None:
    """Which truth value marks a fault in this column. None if it is no such flag."""
    title = layout.titles[column]
    is_faulty = _FAULTY.any_in(title)
    # With both, as in "Good/Bad", a 1 could be either.
    if is_faulty == _SOUND.any_in(title) or OF_OTHER_THINGS.any_in(title):
        return None
    if not _is_of_readings(layout, column) or _holds_amounts(layout, column):
        return None
    return is_faulty != _NEGATION.any_in(" ".join(headers.split(title)[:-1]))


def is_flag_word(word: str) -> bool:
    return _SOUND.any_in(word) or _FAULTY.any_in(word) or _NEGATION.any_in(word)


def code_of(text: str) -> int | None:
    """A whole number, which may be in hexadecimal."""
    if found := re.fullmatch(r"(?:0[xX]|16#)([0-9a-fA-F]{1,16})", text):
        return int(found[1], 16)
    found = re.fullmatch(r"([-+]?[0-9]{1,15})(?:[.,]0+)?", text)
    return int(found[1]) if found else None


def truth_of(text: str) -> bool | None:
    """Whether a cell says yes or no. Any code but 0 says yes."""
    code = code_of(text)
    if code is not None:
        return code != 0
    if text == "是" or (text.isalpha() and _YES.are_all_of(text)):
        return True
    return False if text == "否" or (text.isalpha() and _NO.are_all_of(text)) else None


def _is_of_readings(layout: LogLayout, column: int) -> bool:
    """Whether its title names no more than a sensor: "Overheat fault" goes with a true reading."""
    others = [n for n in range(len(layout.titles)) if n != column and layout.holds_numbers(n)]
    names = {word for n in others for word in headers.split(layout.titles[n])}
    title = layout.titles[column]
    if re.search("[\u3040-\u9fff\uac00-\ud7a3]", title):  # These scripts do not part their words.
        return not re.search("温度?(異常|异常)|ヒータ|加热|警報|报警", title)
    return all(
        is_flag_word(word) or _FILLER.any_in(word) or word in names or word.isdigit()
        for word in headers.split(title)
    )


def _holds_amounts(layout: LogLayout, column: int) -> bool:
    """Whether it measures something, as a controller's "Error" does, or counts up."""
    texts = [text for text in layout.texts(column) if re.fullmatch(r"[-+]?[\d.,]+", text)]
    codes = [code_of(text) for text in texts]
    if None in codes or (-1 in codes and 1 in codes):
        return True
    is_error = headers.split(layout.titles[column])[-1:] in (["error"], ["err"])
    if is_error and not words.SENSOR.any_in(layout.titles[column]):
        return not set(texts) <= {"0", "1"} and 2 * texts.count("0") < len(layout.samples)
    return len(set(codes)) > 8 or (bool(codes) and min(abs(code or 0) for code in codes) > 20)
