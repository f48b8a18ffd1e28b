"""The names of months, and the marks for morning and afternoon, in the usual languages."""

import unicodedata
from functools import lru_cache

# Any beginning of three letters or more counts, if it fits one month only: "juil", but not "jui".
_MONTH_NAMES = {
    1: "january januar jänner janvier enero gennaio janeiro januari tammikuuta stycznia styczeń "
    "ledna leden ianuarie ocak января январь ιανουαρίου",
    2: "february februar février febrero febbraio fevereiro februari helmikuuta lutego luty "
    "února şubat февраля февраль φεβρουαρίου",
    3: "march märz mrz maerz mars marzo março maart mrt marts maaliskuuta marca marzec března "
    "březen március martie марта μαρτίου",
    4: "april avril abril aprile huhtikuuta kwietnia kwiecień dubna duben április nisan апреля "
    "апрель απριλίου",
    5: "may mai mayo maggio maio mei maja toukokuuta května květen május mayıs мая май μαΐου",
    6: "june juni juin junio giugno junho kesäkuuta czerwca czerwiec června červen čvn június "
    "iunie haziran июня июнь ιουνίου",
    7: "july juli juillet julio luglio julho heinäkuuta lipca lipiec července červenec čvc július "
    "iulie temmuz июля июль ιουλίου",
    8: "august août agosto augustus augusti elokuuta sierpnia sierpień srpna srpen augusztus "
    "ağustos августа αυγούστου",
    9: "september septembre septiembre settembre setembro syyskuuta września wrzesień září "
    "szeptember septembrie eylül сентября сентябрь σεπτεμβρίου",
    10: "october oktober octobre octubre ottobre outubro lokakuuta października října říjen "
    "octombrie ekim октября октябрь οκτωβρίου",
    11: "november novembre noviembre novembro marraskuuta listopada listopadu noiembrie kasım "
    "ноября ноябрь нояб νοεμβρίου",
    12: "december dezember décembre diciembre dicembre dezembro desember joulukuuta grudnia "
    "grudzień prosince prosinec decembrie aralık декабря декабрь δεκεμβρίου",
}
_MORNING = "am a vorm dop fm ap de öö πμ дп 午前 上午 凌晨 早上 오전"
_AFTERNOON = "pm p nachm nm odp em ip du ös μμ пп 午後 下午 中午 晚上 오후"


def _bare(word: str) -> str:
    """Lower-case letters alone, without accents, dots or spaces."""
    return "".join(c for c in unicodedata.normalize("NFKD", word.casefold()) if c.isalpha())


_MONTHS = {_bare(name): month for month, names in _MONTH_NAMES.items() for name in names.split()}
_MONTHS["mar"] = 3  # It also begins the Finnish November.
_HALVES = {_bare(mark): "am" for mark in [*_MORNING.split(), "vm"]}
_HALVES |= {_bare(mark): "pm" for mark in _AFTERNOON.split()}


@lru_cache(maxsize=256)
def month_named(word: str) -> int | None:
    bare = _bare(word)
    if bare in _MONTHS:
        return _MONTHS[bare]
    fitting = {month for name, month in _MONTHS.items() if name.startswith(bare)}
    return fitting.pop() if len(bare) >= 3 and len(fitting) == 1 else None


@lru_cache(maxsize=256)
def half_named(mark: str) -> str | None:
    """ "am" or "pm", for a mark such as "p. m.", "odp." or "午後"."""
    return None if any(map(str.isdigit, mark)) else _HALVES.get(_bare(mark))
