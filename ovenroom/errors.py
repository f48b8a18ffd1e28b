"""Refusals, and the small helpers that word them."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(Exception):
    """Bad input or an impossible action. The message names the place and the cause."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name."""
    names = list(known)
    if close := get_close_matches(word.lower(), names, 1, 0.75):
        return f'did you mean "{close[0]}"?'
    return f"choose from {listing(names, 20)}" if names else "there are none"


def listing(items: Iterable[object], most: int = 8) -> str:
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def quoted(text: object) -> str:
    """Users' text, shortened and made safe for a terminal."""
    shown = "".join(c if c.isprintable() else " " for c in str(text)[:80])
    return f'"{shown}{"…" if len(str(text)) > 80 else ""}"'
