"""The kind of test that the lines around a table name, by a word or by a standard's number."""

import re
from typing import NamedTuple

from ovenroom.files.results import words
from ovenroom.files.results.measures import name_and_unit
from ovenroom.files.results.model import line_of
from ovenroom.files.results.qualifiers import are_at_odds, variants
from ovenroom.files.results.quantities import kind_of
from ovenroom.files.sheets.grid import Row

_WORDS = {
    "tensile": r"tensile|\btension\b|\bzug(versuch|pruf|fest|\b)|traction|traccion|trazione|tracao"
    r"|rozciag|trekproef|引張|拉伸|растяж",
    "flexural": r"flexur|flexion|flexao|\bflex\b|\bbend(ing)?\b|biege|biegung|flession|ohyb|zginan"
    r"|buig|曲[けげ]|弯曲|изгиб|\b[34] (pt|point|punkt)",
    "compressive": r"compressi(ve|one?)\b(?! mou?ld)|compresion|druck(versuch|pruf|fest)|圧縮|压缩",
    "impact": r"impact\b(?! modif)|charpy|izod|(?<!durch)schlag(bieg|zug|zah|versuch)|衝撃|冲击",
    "tear": r"\btear\b|weiterreiss|dechir",
    "bond": r"\bpeel|\bshear\b|scher(versuch|fest)|schalversuch",
}
_STANDARDS = {
    "tensile": ("527|37|1184|1798|6892", "638|882|412|3039|1708"),
    "flexural": ("178|14125|1209", "790|6272|7264"),
    "compressive": ("604|844|14126|7743", "695|1621|3410|6641"),
    "impact": ("179|180|8256|6603", "256|6110|1822|4812|3763"),
    "tear": ("34|6383", "624|1004|1922|1938"),
    "bond": ("4587|14130|11339", "1002|903|1876|2344"),
}
_NUMBERS = {
    test: rf"\biso (r )?({iso})\b|\bastm (d )?({astm})\b|\bd ({astm})\b"
    for test, (iso, astm) in _STANDARDS.items()
}
# A bar cut to one standard may be tested to another, and any machine is a tensile tester.
_OF_OTHER_THINGS = re.compile(
    r"(specimen|sample|material|werkstoff|probe|prufkorper|eprouvette|machine|maschine|instrument"
    r"|operator|customer|company|product|grade|load cell)"
)
# A firm's name, or a word on results that are elsewhere.
_NOT_OF_THESE = re.compile(
    r"\b(ltd|limited|inc|llc|gmbh|plc|sarl|separately|elsewhere|separat|gesondert)$"
)
_OF_KINDS = {"elongation at break": "tensile"}


class NamedTests(NamedTuple):
    """The tests that are named by words, and by numbers. Each has a row that names it."""

    by_word: dict[str, Row]
    by_number: dict[str, Row]
    variants: list[Row]  # those that say Izod, notched or the like

    def against(self, name: str) -> Row | None:
        """A row that names another test than the one which measures this property."""
        own = tests_for(name)
        for named in (self.by_word, self.by_number):
            if own and named and own.isdisjoint(named):
                return next(iter(named.values()))
        return self.against_variant(name)

    def against_variant(self, name: str) -> Row | None:
        own = variants(name).items()
        for respect, variant in own:
            rows = [row for row in self.variants if respect in variants(line_of(row))]
            if rows and all(variants(line_of(row))[respect] != variant for row in rows):
                return rows[0]
        return None


def tests_named(lines: list[Row]) -> NamedTests:
    found = NamedTests({}, {}, [])
    for row in lines:
        line = words.plain(line_of(row))
        if _OF_OTHER_THINGS.match(line) or _NOT_OF_THESE.search(line):
            continue
        for patterns, named in ((_WORDS, found.by_word), (_NUMBERS, found.by_number)):
            named.update({test: row for test in patterns if re.search(patterns[test], line)})
        if variants(line):
            found.variants.append(row)
    return found


def tests_in(text: str) -> set[str]:
    """The tests that a cell or a title names outright."""
    plain = words.plain(text)
    patterns = [*_WORDS.items(), *_NUMBERS.items()]
    return {test for test, pattern in patterns if re.search(pattern, plain)}


def is_of_other_test(text: str, name: str) -> bool:
    """Whether a cell names a test that does not measure the property called `name`."""
    named = tests_in(text)
    own = tests_for(name)
    return bool(named and own) and (own.isdisjoint(named) or are_at_odds(text, name))


def names_its_test(title: str, name: str) -> bool:
    """Whether a title names the property's test. σM and εB serve in several tests."""
    told = tests_in(title)
    if re.fullmatch(r"r ?m|uts|e ?[tf]|(σ|s|sigma) ?f ?m|a ?[ci] ?\w", _name(title)):
        told = tests_for(title)
    return bool(told & tests_for(name)) or _name(title) == _name(name)


def _name(title: str) -> str:
    return words.plain(name_and_unit(title)[0])


def tests_for(name: str) -> set[str]:
    """The tests that a property's name tells of. Empty if it tells of none."""
    kind = kind_of(name) or ""
    text = f"{words.plain(name)} {_OF_KINDS.get(kind, kind)}"
    return {test for test, pattern in _WORDS.items() if re.search(pattern, text)}
