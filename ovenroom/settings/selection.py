"""A person's choice of a group's linear region, as it is typed."""

import re

from ovenroom.errors import quoted

_NUMBER = r"[0-9]+(?:\.[0-9]+)?"


def parse_levels(text: str) -> tuple[float, ...]:
    """Reads a range (210-241), a list (210,219,229) or "none". Raises ValueError."""
    if text.strip().lower() == "none":
        return ()
    if not re.fullmatch(rf"{_NUMBER}([-–]{_NUMBER}|(,{_NUMBER}){{2,}})", text.replace(" ", "")):
        raise ValueError(
            f"{quoted(text)} is not a range such as 210-241, a list of 3 or more, or none"
        )
    return tuple(map(float, re.findall(_NUMBER, text)))


def parse_selections(texts: tuple[str, ...]) -> dict[float, tuple[float, ...]]:
    """Reads each group's levels from texts of the form GROUP=LEVELS. Raises ValueError."""
    chosen: dict[float, tuple[float, ...]] = {}
    for text in texts:
        group, _, levels = text.partition("=")
        if not re.fullmatch(_NUMBER, group.strip()) or float(group) in chosen:
            raise ValueError(f"{quoted(text)}: write each group once, as in 552=210-241")
        chosen[float(group)] = parse_levels(levels)
    return chosen
