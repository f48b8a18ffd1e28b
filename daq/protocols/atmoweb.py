"""Memmert AtmoWEB. A key with no value is a read, and a key with one is a write."""

import re

from daq.reading import Cause, Fault, shown

# The body is JSON, or JSON without its braces, and words like N/A may lack their quotes. It may
# have no stated length, so a value counts only if something shows where it ends.
_PAIR = re.compile(r'"(\w{1,40})"\s{0,9}:\s{0,9}(?:"([^"]{0,99})"|([^",{}\r\n]{1,99})(?=[,}\r\n]))')
_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?")
_DECIMAL_COMMA = re.compile(r",[0-9]")


def read(*keys: str) -> str:
    return "/atmoweb?" + "&".join(f"{key}=" for key in keys)


def write(key: str, value: float) -> str:
    return f"/atmoweb?{key}={value:.1f}"


def values(body: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for pair in _PAIR.finditer(body):
        key, quoted, bare = pair.groups()
        text = (bare or quoted).strip()
        if bare and _DECIMAL_COMMA.match(body, pair.end()):
            text += ",..."  # The whole degrees alone would be a false temperature.
        if found.setdefault(key, text) != text:
            raise Fault(Cause.NOISE, "noise: the reply gives two values for one key", key)
    if not found:
        raise Fault(Cause.NOISE, "noise: the reply is not AtmoWEB's", shown(body))
    return found


def number(text: str) -> float | None:
    return float(text) if _NUMBER.fullmatch(text) else None
