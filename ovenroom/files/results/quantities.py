"""The properties that a programme takes from a file, and the names that they go by."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from ovenroom.files.results.measures import clashes, factor, name_and_unit
from ovenroom.files.results.qualifiers import are_at_odds, derivation
from ovenroom.files.sheets import headers


@dataclass(frozen=True)
class Quantity:
    """A property as the programme names it. The unit may be empty."""

    name: str
    unit: str


class Fit(IntEnum):
    """How well a title names a property."""

    OTHER = -1  # It plainly names another.
    NEUTRAL = 0
    LOOSE = 1  # as "Stress" does tensile strength
    SYNONYM = 2
    SAME = 3


_BREAK = r"break|bruch|reiss|ruptur|rotura|rottura|fractur|failure|pretrz|zerwan|破断|断裂|разрыв"
_PEAK = r"\bmax|peak|ultimate|hochst|massim|最大"
_YIELD = r"yield|streck|seuil|fluencia|snervamento|offset|proof|dehngrenze|降伏|屈服"
_STRAIN = (
    r"strain|elong|dehnung|allong|alarga|allunga|alonga|deforma|taznost|wydłuz|伸|ひす|удлинен"
)
_STRESS = r"stress|spannung|contrainte|esfuerzo|sforzo|tension|tensao|応力|应力"
_STRENGTH = r"strength|festigkeit|resistance a|resistencia|resistenza|pevnost|wytrzym|強|强|прочн"
_TENSILE = r"tensile|\bzug|traction|traccion|trazione|tracao|\btahu|rozciag|引張|拉伸|抗拉|растяж"
_FLEXURAL = r"flex|bieg|bend|fless|ohyb|zginan|曲|изгиб"
_MODULUS = r"modul|young|^elastic$|弾性率|模量"
_MASS = r"\bmass[ea]?\b|masse|weight|gewicht|\bmasa\b|\bpeso\b|poids|hmotnost"

# A title is of the first kind whose patterns it all has. A vague kind ends in "?".
_KINDS: list[tuple[str, tuple[str, ...]]] = [
    (
        "size",
        (
            r"width|thick|breite|dicke|\barea\b|querschnitt|diamet|length|lange\b|epaisseur"
            r"|largeur|espesor|anchura|\bancho\b|spessore|larghezza",
        ),
    ),
    ("size", (r"^(largeur|speed|rate|span|[abhdl] 0|s 0)$|geschwindigkeit|\b(speed|rate)\b",)),
    ("flexural modulus", (_MODULUS, _FLEXURAL)),
    ("flexural modulus", (r"^e ?f$",)),
    ("tensile modulus", (_MODULUS, _TENSILE + "|young")),
    ("tensile modulus", (r"^e ?t$",)),
    ("modulus?", (_MODULUS + r"|^e( ?mod)?$",)),
    (
        "impact",
        (r"impact|(?<!durch)schlag|charpy|izod|\bchoc|resilien|^a ?([ci] ?[unab]|k)$",),
    ),
    ("impact", (r"\burto|razov|udarn|衝撃|冲击|ударн",)),
    ("electric strength", (r"electri|elektri|elettri|durchschlag|breakdown", _STRENGTH + "|rigid")),
    ("breakdown voltage", (r"breakdown|durchschlag|claquage|^bdv$|voltage",)),
    ("energy", (r"energ|arbeit|\bwork\b|toughness",)),
    ("hardness", (r"hardness|harte\b|durete|dureza|durezza|shore",)),
    ("tear strength", (r"\btear|weiterreiss|dechir",)),
    ("yield stress", (_YIELD, f"{_STRESS}|{_STRENGTH}|grenze")),
    ("stress at a strain", (rf"^(\w+ )?({_STRESS}) (at|bei|a) (\w+ )*\d",)),
    ("strain at yield", (_STRAIN, _YIELD)),
    ("elongation at break", (_STRAIN, _BREAK)),
    ("elongation at break", (r"^(ε|e|eps|epsilon) ?(t ?)?[br]$|^eab$|^taznost$",)),
    ("strain at maximum", (_STRAIN, _PEAK)),
    ("strain at maximum", (r"^(ε|e|eps|epsilon) ?(t ?|f ?)?[my]$",)),
    ("strain?", (_STRAIN + "|^ε$", r"^(?!.*拉伸强)")),
    ("travel", (r"displacement|extension|stroke|position|travel|deflection|\w*weg\b|^d ?l\b",)),
    ("compressive strength", (r"compress|druck", f"{_STRESS}|{_STRENGTH}")),
    ("flexural stress at break", (_FLEXURAL, _STRESS, _BREAK)),
    ("flexural strength", (_FLEXURAL, f"{_STRENGTH}|{_PEAK}", f"{_STRENGTH}|{_STRESS}")),
    ("flexural strength", (r"^(σ|s|sigma) ?f ?m$",)),
    ("flexural stress?", (_FLEXURAL, _STRESS)),
    ("strength at break", (_STRENGTH, _BREAK, r"^(?!.*(bond|shear|peel))")),
    ("stress at break", (_STRESS, _BREAK)),
    ("stress at break", (r"^(σ|s|sigma) ?[br]$",)),
    ("yield stress", (r"^(σ|s|sigma) ?y$|^rp 0|^re ?[hl]$",)),
    ("bond strength", (r"\bbond|shear|peel|adhesi|scher|\bschal|\bhaft",)),
    ("tensile strength", (_TENSILE, _STRENGTH)),
    ("tensile strength", (_TENSILE, _STRESS, _PEAK)),
    ("tensile strength", (r"^(r ?m|uts|ts|(σ|s|sigma) ?(m|max))$|^(ultimate )?tensile$",)),
    ("peak stress?", (f"{_STRESS}|{_STRENGTH}", _PEAK)),
    ("tensile stress?", (_TENSILE, _STRESS)),
    ("strength?", (_STRENGTH,)),
    ("stress?", (_STRESS + "|^σ$",)),
    (
        "force",
        (r"force|\bload|kraft|fuerza|forza|carga|^f ?(max|m|b)$|試験力|荷重|载荷|нагрузк|усили",),
    ),
    ("mass loss", (_MASS, r"loss|change|verlust|anderung|perte|perdida|perdita")),
    ("mass", (_MASS,)),
]
_PATTERNS = [(kind, [re.compile(part) for part in parts]) for kind, parts in _KINDS]
_STRENGTHS = ("tensile strength", "flexural strength", "compressive strength", "bond strength")
# What else a title of one kind may stand for.
_MAY_MEAN = {
    "modulus?": ("tensile modulus", "flexural modulus"),
    "strain?": ("elongation at break", "strain at maximum", "strain at yield"),
    "flexural stress?": ("flexural strength", "flexural stress at break"),
    "tensile stress?": ("tensile strength", "stress at break", "strength at break"),
    "peak stress?": (*_STRENGTHS, "strength?"),
    "stress?": (*_STRENGTHS, "stress at break", "strength at break", "yield stress", "strength?"),
    "strength?": (*_STRENGTHS, "strength at break", "electric strength", "impact", "tear strength"),
    "strength at break": ("tensile strength", "stress at break"),
}
# Kinds that a curve's columns have, though a table of results may have them too.
CURVE_KINDS = ("travel", "strain?", "force", "stress?", "tensile stress?", "flexural stress?")


@lru_cache(maxsize=1024)
def kind_of(title: str) -> str | None:
    """The kind of property that a title names, if it is a usual one."""
    text = _plain(title)
    return next((k for k, parts in _PATTERNS if all(p.search(text) for p in parts)), None)


def fit(title: str, quantity: Quantity) -> Fit:
    """How well a title names a property. Its unit is not looked at."""
    if _unnumbered(title) and _unnumbered(title) == _unnumbered(quantity.name):
        return Fit.SAME
    given = kind_of(title)
    wanted = kind_of(quantity.name)
    if are_at_odds(name_and_unit(title)[0], quantity.name) or is_derived(title, quantity):
        return Fit.OTHER
    if given and wanted and _derivation(quantity.name) and not _derivation(title):
        # "Elongation (%)" may be its own retention, but "Strength (%)" can be nothing else.
        is_share = name_and_unit(title)[1] == "%" and not _is_strain(given)
        if not is_share:
            return Fit.OTHER
    if given is None or wanted is None:
        return Fit.NEUTRAL
    if given == wanted or (given == "peak stress?" and wanted in _STRENGTHS):
        return Fit.SYNONYM
    if wanted in _MAY_MEAN.get(given, ()) or given in _MAY_MEAN.get(wanted, ()):
        return Fit.LOOSE
    # Some programmes give a strength as a force or a voltage, and an elongation as a length.
    usual_unit = {"force": "N", "breakdown voltage": "V", "travel": "mm", "energy": "J"}.get(given)
    if usual_unit and factor(usual_unit, quantity.unit):
        return Fit.LOOSE
    is_vague = not quantity.unit and (given == "force" or wanted.endswith("?"))
    return Fit.NEUTRAL if is_vague else Fit.OTHER


def is_derived(title: str, quantity: Quantity) -> bool:
    """Whether a title names a retention of the property, a change in it or the like."""
    given = _derivation(title)
    own = _derivation(quantity.name)
    kind = kind_of(quantity.name)
    if given in (None, own):
        return False
    if own:
        return True
    if kind is None:  # "Shrinkage" may well be a "Change in length".
        return _plain(quantity.name) in _plain(title)
    # A programme that gives a strength in per cent means its retention.
    return given != "retention" or _is_strain(kind) or quantity.unit not in ("", "%")


def _derivation(title: str) -> str | None:
    """A "retained strength" in MPa is the strength itself."""
    found = derivation(title)
    return None if found == "retention" and clashes(name_and_unit(title)[1], "%") else found


def _is_strain(kind: str) -> bool:
    return kind.startswith(("strain", "elongation"))


def is_rival_at_yield(title: str, chosen: str, quantity: Quantity) -> bool:
    """Beside a strength at break, that at yield may as well be the tensile strength."""
    is_open = kind_of(quantity.name) in ("tensile strength", "strength?")
    return is_open and kind_of(chosen) == "strength at break" and kind_of(title) == "yield stress"


def _plain(title: str) -> str:
    name = re.sub(r"(?i)calc\. at entire areas?", "", name_and_unit(title)[0])
    return " ".join(headers.split(name)).replace("ß", "ss")


def _unnumbered(title: str) -> str:
    return re.sub(r" \d+$", "", _plain(title))
