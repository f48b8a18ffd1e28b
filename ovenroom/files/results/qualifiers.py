"""The words that make one property of another: Izod or Charpy, notched or not, a change in it."""

import re

from ovenroom.files.results import words

# Each entry is one respect in which two tests may differ. The first pattern that fits decides.
_RESPECTS = {
    "method": {
        "Charpy": r"charpy|шарпи|简支梁|シャルヒ|^a ?c ?[unabc]$|\biso 179\b|\bd 6110\b",
        "Izod": r"izod|изод|悬臂梁|アイソット|^a ?i ?[unab]$|\biso 180\b|\bd (256|4812)\b",
        "tensile impact": r"tensile impact|schlagzug|\biso 8256\b|\bd 1822\b",
        "puncture": r"puncture|\bdart\b|durchstoss|\biso 6603\b|\bd 3763\b",
    },
    "notch": {
        "unnotched": r"\b(un|non|no|without) ?notch|ungekerbt|ohne kerb|(non|sans) entaill"
        r"|sin entalla|senza intaglio|без надрез|无缺口|ノッチなし|^a ?[ci] ?u$|\bd 4812\b"
        r"|\biso (179|180)\b.* [ef]? ?u\b",
        "notched": r"notch|kerb|entaill|entalla|intaglio|надрез|缺口|ノッチ|^a ?[ci] ?[nab]$"
        r"|\biso (179|180)\b.* \d (e ?)?[abc]\b",
    },
}
_RETENTION = (
    r"retention|retained|retenti|retencion|ritenzione|erhalt\b|beibehalt|сохранени|保持率|保留率|残率"
    r"|normali[sz]ed|normiert|\b(of|to|vom|des|du|del) (the )?(initial|original|unaged|control"
    r"|ausgangs\w*|anfangs\w*)|de la valeur initiale|от исходн"
    r"|\b(ret|orig|ratio)\b|\b(?P<symbol>\w) (?P=symbol) 0\b"
)
_CHANGE = (
    r"\b(changes?|loss|decrease|increase|reduction|drop in|gain|difference|delta|δ|drift|variation"
    r"|variacion|variazione|cambio|perte|perdida|perdita|zmena|zmiana)\b|anderung|verlust|abnahme"
    r"|zunahme|abfall|изменени|потер|变化|変化|损失"
)
_DERIVED = {"retention": _RETENTION, "change": _CHANGE, "logarithm": r"\b(log|lg|ln)\b"}


def variants(text: str) -> dict[str, str]:
    """What a name or a line says in each respect. One that names two methods says nothing."""
    plain = words.plain(text).replace("ß", "ss")
    found = {}
    for respect, patterns in _RESPECTS.items():
        named = [name for name, pattern in patterns.items() if re.search(pattern, plain)]
        if named and (respect == "notch" or len(named) == 1):
            found[respect] = named[0]
    return found


def are_at_odds(one: str, other: str) -> bool:
    """Whether two names are of different variants of a test."""
    theirs = variants(other)
    return any(theirs.get(respect, name) != name for respect, name in variants(one).items())


def derivation(text: str) -> str | None:
    """Whether a name is that of a "retention", a "change" or a "logarithm" of something."""
    plain = words.plain(re.sub("[Δ∆]", " delta ", text))
    return next((name for name, pattern in _DERIVED.items() if re.search(pattern, plain)), None)
