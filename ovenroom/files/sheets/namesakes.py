"""People, streets and firms that share their name with a scale of temperature."""

import re

_SCALE = r"(?:Kelvin|Rankine|Fahrenheit|Celsius)"
_OF_A_PERSON = re.compile(
    r"\W*(?:\w+ by\b|(?:operator|operario|op[ée]rateur|technician|engineer|tester|user|author"
    r"|owner|contact|signature|customer|client|company|address|pr[üu]fer|bediener|bearbeiter"
    r"|kunde|firma|adresse)\b(?![^:=]*(?:unit|scale|einheit)))",
    re.IGNORECASE,
)
_NAMESAKE = re.compile(
    rf"\b[A-Z]\. ?{_SCALE}\b"
    rf"|{_SCALE}(?=[ -]?(?i:stra(?:ß|ss)e|str\.|straat|weg|platz|allee|laan|gatan))"
    rf"|{_SCALE}(?= (?i:road|rd|street|way|avenue|drive|lane|close|house|park|ltd|gmbh|inc)\b)"
    r"|(?<!in )Kelvin(?=[ -](?i:connect|clip|contact|bridge|anschlu|klemm))"
    r"|(?<!in )(?<!degrees )(?:Kelvin|Rankine)(?= (?!Scale|Temp|Unit)[A-Z][a-zà-ÿ]+)"
)


def without_namesakes(line: str) -> str:
    """A line less the "Kelvin" of "Operator: Kelvin Wong" or "12 Kelvin Road"."""
    if not re.search(_SCALE, line, re.IGNORECASE):
        return line
    if _OF_A_PERSON.match(line):
        return re.sub(rf"(?<!in ){_SCALE}", "", line, flags=re.IGNORECASE)
    return _NAMESAKE.sub("", line)
