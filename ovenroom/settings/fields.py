"""Kinds of value that both files use."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import Annotated

from pydantic import AfterValidator, Field

from ovenroom.errors import quoted


def is_one_line(text: str) -> bool:
    """Whether text shows something, and has no line break or control character.

    Joiners and other invisible marks are allowed, since many scripts need them.
    """
    visible = any(c.isprintable() and not c.isspace() for c in text)
    return visible and not any(unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") for c in text)


def one_line(text: str) -> str:
    text = text.strip(" \xa0")
    if not is_one_line(text):
        raise ValueError("must be one line of text, and not empty")
    return text


def require_distinct(what: str, names: Iterable[str]) -> None:
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise ValueError(f"two {what} are called {quoted(twice[0])}")


Name = Annotated[str, Field(max_length=200), AfterValidator(one_line)]
Text = Annotated[str, Field(max_length=5000)]
Celsius = Annotated[float, Field(ge=0, le=1000)]
