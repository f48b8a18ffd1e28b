"""The units of measured values, and the exact factors between them."""

import re
import unicodedata
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

# The inch, the pound and standard gravity are defined exactly.
_INCH = 0.0254
_POUND = 0.45359237
_GRAVITY = 9.80665
_POUND_FORCE = _POUND * _GRAVITY
_PSI = _POUND_FORCE / _INCH**2

# Energy is not force times length here: J/m of impact must never pass for N of force.
_SIZES: dict[str, dict[str, float]] = {
    "force": {"N": 1, "kN": 1e3, "daN": 10, "cN": 0.01, "mN": 1e-3, "lbf": _POUND_FORCE}
    | {"kgf": _GRAVITY, "kp": _GRAVITY, "gf": _GRAVITY / 1e3, "kip": 1e3 * _POUND_FORCE},
    "length": {"m": 1, "cm": 0.01, "mm": 1e-3, "μm": 1e-6, "um": 1e-6, "in": _INCH}
    | {"inch": _INCH, "mil": _INCH / 1e3, "ft": 12 * _INCH},
    "stress": {"Pa": 1, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "bar": 1e5, "psi": _PSI}
    | {"ksi": 1e3 * _PSI, "kpsi": 1e3 * _PSI, "Msi": 1e6 * _PSI, "Mpsi": 1e6 * _PSI},
    "energy": {"J": 1, "kJ": 1e3, "mJ": 1e-3, "kgfcm": _GRAVITY / 100, "kgfm": _GRAVITY}
    | dict.fromkeys(("ftlbf", "ftlb", "ftlbs", "lbfft"), 12 * _INCH * _POUND_FORCE)
    | dict.fromkeys(("inlbf", "inlb", "lbfin"), _INCH * _POUND_FORCE),
    "voltage": {"V": 1, "kV": 1e3, "MV": 1e6, "mV": 1e-3},
    "mass": {"g": 1, "mg": 1e-3, "kg": 1e3, "lb": 1e3 * _POUND, "lbs": 1e3 * _POUND},
    "resistance": {"Ω": 1, "kΩ": 1e3, "MΩ": 1e6, "GΩ": 1e9, "TΩ": 1e12, "mΩ": 1e-3}
    | {"ohm": 1, "kohm": 1e3, "Mohm": 1e6, "Gohm": 1e9},
    "time": {"s": 1, "sec": 1, "min": 60},
    "ratio": {"%": 0.01, "pct": 0.01, "percent": 0.01},
}
_SYMBOLS = {
    name: (kind, float(size)) for kind, sizes in _SIZES.items() for name, size in sizes.items()
}
_LOCAL = {"Па": "Pa", "кПа": "kPa", "МПа": "MPa", "Мпа": "MPa", "ГПа": "GPa", "Н": "N", "кН": "kN"}
_LOCAL |= {"кгс": "kgf", "кг": "kg", "г": "g", "м": "m", "см": "cm", "мм": "mm", "Дж": "J"}
_LOCAL |= {"кДж": "kJ", "В": "V", "кВ": "kV", "МВ": "MV", "Ом": "Ω", "兆帕": "MPa", "千帕": "kPa"}
_LOCAL |= {"牛": "N", "千牛": "kN", "毫米": "mm", "mmq": "mm2", "qmm": "mm2", "cmq": "cm2"}
_LOCAL |= {"sqmm": "mm2", "sqcm": "cm2", "sqin": "in2"}
# Units that no word could be taken for, wherever in a title they stand.
_PLAIN = r"[kmg]pa|[km]?psi|[kmt]si|kgf?|lbf|lbs?|tonf|kn|kv|kj"
_IN_A_NAME = re.compile(rf"(?:(?<![^\W_])|(?<=[a-z])(?=[A-Z]))(?i:{_PLAIN})(?![a-z])")
_FOLDED = Counter(name.lower() for name in _SYMBOLS)
_ANY_CASE = {name.lower(): unit for name, unit in _SYMBOLS.items() if _FOLDED[name.lower()] == 1}
_SCALE = re.compile(r"[x×]?(?:10\^?([1-9])|(1000))(?=[^\d])")
_THOUSAND_PSI = re.compile(r"psi[x×](1,?000|103)", re.IGNORECASE)
_BRACKETED = re.compile(r"[(\[（【]([^()\[\]（）【】]*)[)\]）】]")
_LAST_WORD = re.compile(r"(.+?)(?: in |, ?| / |[ _/])(\S+)")


class Measure(NamedTuple):
    """A unit: the powers of its base quantities, and its size in their first units."""

    dimension: frozenset[tuple[str, int]]
    size: float


@lru_cache(maxsize=1024)
def measure(text: str) -> Measure | None:
    """The unit that `text` spells, such as MPa, N/mm^2 or ft·lbf/in. None if it is not known."""
    plain = unicodedata.normalize("NFKC", text.replace("Â", "")).replace("−", "-").strip("()[] ")
    plain = re.sub(r"[^\W\d_]+", lambda word: _LOCAL.get(word[0], word[0]), plain)
    plain = re.sub(
        r"\bsq(?:uare)?(?:\.? |\.)([a-z]+)", r"\g<1>2", re.sub("[ _]per[ _]", "/", plain)
    )
    plain = re.sub(r"[ ·.*]([a-z]+)\^?-([12])$", r"/\1\2", plain)  # N mm-2
    plain = re.sub(r"[\s·⋅.*^-]", "", plain)
    if _THOUSAND_PSI.fullmatch(plain):  # With other units, it is not plain what was multiplied.
        plain = "ksi"
    size = 1.0
    if scale := _SCALE.match(plain):
        size = 1000.0 if scale[2] else 10.0 ** int(scale[1])
        plain = plain[scale.end() :]
    above, stroke, below = plain.partition("/")
    if stroke and above.lower() in ("kg", "lb", "lbs"):  # As in kg/cm², these mean a force.
        above = above[:2] + "f"
    powers: Counter[str] = Counter()
    for part, sign in [(above, 1), (below, -1)] if stroke else [(above, 1)]:
        power = sign * int(part[-1]) if part.endswith(("2", "3")) else sign
        name = part[:-1] if abs(power) > 1 else part
        symbol = _SYMBOLS.get(name) or (_ANY_CASE.get(name.lower()) if len(name) > 1 else None)
        if symbol is None:
            return None
        kind, factor = symbol
        size *= factor**power
        if kind == "stress":
            powers.update(force=power, length=-2 * power)
        elif kind != "ratio":
            powers[kind] += power
    return Measure(frozenset((kind, power) for kind, power in powers.items() if power), size)


def factor(unit: str, target: str) -> float | None:
    """What turns a number in `unit` into one in `target`. None if nothing is known to."""
    given = measure(unit)
    wanted = measure(target)
    if given is None or wanted is None:
        return 1.0 if unit.casefold() == target.casefold() else None
    if given.dimension != wanted.dimension:
        return None
    return float(f"{given.size / wanted.size:.15g}")


def clashes(unit: str, target: str) -> bool:
    """Whether both units are known, and are of different dimensions."""
    return bool(measure(unit) and measure(target)) and factor(unit, target) is None


@lru_cache(maxsize=1024)
def name_and_unit(title: str) -> tuple[str, str]:
    """The two parts of a title such as "Force (N)", "Rm in MPa" or "stress_psi"."""
    title = title[:200]
    for found in reversed(list(_BRACKETED.finditer(title))):
        text = found[1].strip()
        if measure(text) or re.fullmatch(r"\S+/\S+", text):
            return f"{title[: found.start()]} {title[found.end() :]}".strip(), text
    if len(title) > 1 and measure(title) and not re.fullmatch(r"\w+\d", title):
        return "", title
    if found_last := _LAST_WORD.fullmatch(title):
        name, unit = found_last.groups()
        is_unit = len(unit) > 1 or unit in "%NVJgНВ"
        is_name = re.fullmatch(r"min|in|\d.*|.\d", unit.lower())
        if is_unit and not is_name:
            for spelling in (unit, unit.replace("_per_", "/").replace("_", "/")):
                if measure(spelling):
                    return name, spelling
            inner_name, inner_unit = name_and_unit(unit)
            if inner_name and inner_unit:
                return f"{name} {inner_name}", inner_unit
    if (within := _IN_A_NAME.search(title)) and measure(title[within.start() :]):
        return title[: within.start()].strip(" ,_"), title[within.start() :]
    return title, ""


def has_known_part(text: str) -> bool:
    """Whether a text is built on a known unit, as "N/15mm" and "tonf/in2" are."""
    parts = re.findall(r"[^\W\d_]+", text) if "/" in text else []
    return bool(_IN_A_NAME.search(text)) or any(map(measure, parts))


def from_first_unit(name: str) -> str:
    """The end of a name, from a word such as "ksi" on."""
    found = _IN_A_NAME.search(name)
    return name[found.start() :].strip(")] ") if found else ""
