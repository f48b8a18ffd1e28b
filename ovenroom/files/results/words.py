"""The words that stand in a results table beside the numbers, in the usual languages."""

import re
from functools import lru_cache

from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Cell


def phrases(text: str) -> frozenset[str]:
    return frozenset(" ".join(headers.split(phrase)) for phrase in text.split(","))


@lru_cache(maxsize=4096)
def plain(cell: Cell) -> str:
    """A cell in lower case, without accents or signs."""
    return f"{cell:g}" if isinstance(cell, float) else " ".join(headers.split(cell[:200]))


NO_VALUE = {"-", "--", "---", "-----", "–", "—", "n/a", "na", "n.a.", "#n/a", "nan", "null", "none"}
YES = phrases("1, 1.0, yes, y, true, ja, j, oui, wahr, vrai, si, sim, ano, tak")
NO = phrases("0, 0.0, no, n, false, nein, non, falsch, faux, nao, ne, nie")
FAILED = phrases(
    "f, failed, fail, failure, event, dead, broken, breakdown, exact, ausgefallen, ausfall,"
    "defekt, versagt, défaillant, défaillance, défaillante, panne, échec, fallo, falla, fallado,"
    "fallido, guasto, rotto, falha, falhou, porucha, gefaald, 故障, 失效, отказ"
)
CENSORED = phrases(
    "censored, right censored, suspended, suspension, survived, survivor, running, unfailed,"
    "did not fail, not yet failed, still running, not broken,"
    "not failed, no failure, unfinished, runout, run out, zensiert, überlebt, nicht ausgefallen,"
    "durchläufer, suspendiert, censuré, censurée, suspendu, survivant, censurado, suspendido,"
    "censurato, sospeso, suspenso, cenzurováno, gecensureerd, 打ち切り, 删失"
)
UNFINISHED = CENSORED | phrases(
    "s, c, right, alive, intact, ok, pass, passed, removed, intakt, bestanden"
)
LOST = phrases(
    "lost, invalid, excluded, exclude, void, rejected, discarded, missing, not tested, not valid,"
    "ungültig, verloren, ausgeschlossen, verworfen, fehlt, perdu, perdue, invalide, non valide,"
    "exclu, exclue, perdido, perdida, inválido, inválida, excluido, excluida, perso, escluso,"
    "non valido, neplatný, vyřazen, ongeldig, 無効, 无效"
)
UNAGED = phrases(
    "unaged, un-aged, not aged, non aged, no ageing, no aging, before ageing, before aging,"
    "initial, as received, as moulded, as molded, virgin, ungealtert, nicht gealtert,"
    "vor alterung, vor der alterung, anlieferzustand, anlieferungszustand, ausgangszustand,"
    "non vieilli, avant vieillissement, état initial, sin envejecer, non invecchiato,"
    "до старения, исходный, 未老化, 老化前, 初期"
)
_NOT_TO_BE_USED = LOST - {"missing", "void"} | phrases(
    "do not use, don't use, not to be used, not used, do not include, do not count, ignore,"
    "disregard, discard, reject, omit, invalid test, test invalid, nicht verwenden, nicht werten,"
    "nicht gewertet, nicht auswerten, nicht berücksichtigen, ne pas utiliser, à exclure, no usar,"
    "no utilizar, descartar, non usare, scartare, niet gebruiken, не учитывать, 作废, 除外"
)
_CLAUSES = re.compile(r"[,;.:!()–—]| - ")
STATUS_TITLES = phrases(
    "status, state, outcome, censoring, censor, cens, censoring indicator, f/s, state f or s,"
    "f or s, zustand, état, statut, estado, stato, stav, ausfall, ausgefallen, zensiert"
)
VALID_TITLES = phrases("valid, included, include, use, gültig, valide, válido")
EXCLUDED_TITLES = phrases("excluded, exclude, invalid, rejected, ungültig, ausgeschlossen, exclu")
PROPERTY_TITLES = phrases(
    "property, quantity, parameter, characteristic, eigenschaft, merkmal, kennwert, propriété,"
    "propiedad, proprietà, vlastnost, analyte, measurand, determinand, property name,"
    "parameter name, result name, messgröße, kenngröße, prüfmerkmal, paramètre, parámetro,"
    "показатель"
)
UNIT_WORDS = phrases(
    "unit, units, uom, scale, einheit, einheiten, zeiteinheit, unité, unités, unidad, unidades,"
    "unità, jednotka, единица, единицы, 单位, 単位, 단위"
)
_LIMITS = phrases(
    "limit, limits, spec, specification, requirement, required, target, nominal, tolerance, lsl,"
    "usl, grenzwert, sollwert, soll, anforderung, limite, exigence, requisito, wymaganie"
)
_COUNT = re.compile(
    r"(n|counts?|qty|quantity|freq|frequency|anzahl|stuckzahl|haufigkeit|nombre|effectif|cantidad"
    r"|frecuencia|quantita|pocet|aantal|number in state|multiplicity|case weights?|weights)"
    r"|(number|no|num|n|count|anzahl|nombre|numero) (of |de |d |di |der )?"
    r"(specimens|samples|units|items|pieces|proben|eprouvettes|probetas|provini)"
    r"|(specimen|sample|unit) count|probenanzahl"
)
_SPECIMEN = re.compile(
    r"((specimen|sample|test|proben?|prufkorper|prufling|eprouvette|echantillon|probeta|muestra"
    r"|provino|campione|vzorek|probka|образец|试样|样品|試験片) ?"
    r"(no|nr|n|num|number|nummer|id|label|name|kennung|bezeichnung|编号|番号)?)"
)

_MEAN = (
    r"mean|average|mittelwert|mittel|durchschnitt|moyenne|media|promedio|medio|prumer|srednia"
    r"|gennemsnit|gjennomsnitt|atlag|priemer|gemiddelde|medelvarde|keskiarvo|ortalama|среднее|平均[値值]?|평균"
)
_SPREAD = (
    r"deviation|std|stdev|stddev|stdv|stabw|standardabweichung|abweichung|ecart|desviacion|desv"
    r"|odch|hajonta|keskihajonta|szoras|sapma|deviazione|desvio|odchylka|odchylenie|standaarddeviatie|standardavvikelse|variance|varianz"
    r"|variation|variacion|variazione|variationskoeffizient|отклонение|標準偏差|标准偏?差|変動係数"
)
_OTHER = (
    r"median[ae]?|minimum|maximum|minim[oa]|maxim[oa]|massimo|range|spannweite|etendue|rango"
    r"|count|anzahl|nombre|sum|summe|somme|total|statistics?|statistik|statistiques|error"
    r"|rozstep|confidence|最[大小][値值]?|中央値"
)
_SHORT = {"avg": "mean", "ave": "mean", "av": "mean", "mw": "mean", "moy": "mean", "xbar": "mean"}
_SHORT |= dict.fromkeys(("sd", "dev", "cv", "cov", "rsd", "sem", "var", "vk"), "spread")
_SHORT |= dict.fromkeys(("min", "max", "med", "lcl", "ucl"), "other")
_BESIDE = phrases(
    "standard, st, of, de, di, coefficient, coeff, coef, coeficiente, coefficiente, type, estandar,"
    "tipica, padrao, smerodatna, standardowe, стандартное, value, valeur, valor, wert, arithmetic,"
    "group, overall, relative, rel, n, s, x, pct, percent, interval, abw, sample, batch, series"
)
_LETTERS = {"x": "mean", "m": "mean", "s": "spread", "v": "spread", "n": "other", "r": "other"}
_SYMBOLS = dict.fromkeys(("x̄", "x̅", "x¯", "ẍ", "ø", "⌀", "∅", "μ", "µ", "x-bar", "x bar"), "mean")
_SYMBOLS |= dict.fromkeys(("σ", "ν", "±", "s.d.", "c.v.", "c.o.v."), "spread")


def is_count_title(title: str) -> bool:
    return bool(_COUNT.fullmatch(plain(title))) and not title.startswith(("(", "["))


@lru_cache(maxsize=4096)
def rejects(remark: str) -> bool:
    """Whether a remark has a part such as "do not use"."""
    return any(plain(part) in _NOT_TO_BE_USED for part in _CLAUSES.split(remark[:200]))


def is_limit(label: str) -> bool:
    """Whether a row's label names what is required of the specimens."""
    return not _LIMITS.isdisjoint(plain(label).split())


def is_specimen_title(title: str) -> bool:
    return bool(_SPECIMEN.fullmatch(plain(title)))


@lru_cache(maxsize=4096)
def statistic(text: str) -> str | None:
    """Whether a text is the name of a "mean", a "spread" or some "other" statistic, and no more."""
    bare = _bare(text)
    if bare in _SYMBOLS:
        return _SYMBOLS[bare]
    if re.fullmatch(r"n ?= ?\d+|number of (specimens|samples|tests)", bare):
        return "other"
    words = headers.split(bare)
    kinds = [_named(word) or _SHORT.get(word) for word in words]
    if len(words) == 2 and words[0] in _SHORT and words[1].isdigit():  # a specimen's name: SD-1
        return None
    pairs = list(zip(words, kinds, strict=True))
    if any(not kind and word not in _BESIDE and not word.isdigit() for word, kind in pairs):
        return None
    return next(filter(None, kinds), None)


def begins_as_statistic(text: str) -> bool:
    """Whether a label is such as "Mean at 552 h" or "Average: 60.6"."""
    words = plain(text).split()
    return bool(words) and _named(words[0]) in ("mean", "spread") and words[0] not in _ALSO_NAMES


_ALSO_NAMES = ("std", "media", "medio", "mittel")


def statistic_letter(text: str) -> str | None:
    """The statistic for which a lone letter may stand, though it may as well name a specimen."""
    return _LETTERS.get(_bare(text))


def _bare(text: str) -> str:
    """A label without its unit."""
    return re.sub(r"[(\[][^)\]]*[)\]]|\bin %|[%:]", "", text[:200].lower()).strip()


def _named(word: str) -> str | None:
    for kind, pattern in (("mean", _MEAN), ("spread", _SPREAD), ("other", _OTHER)):
        if re.fullmatch(pattern, word):
            return kind
    return None
