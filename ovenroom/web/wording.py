"""Messages name commands and options. On the page they name its buttons and fields instead."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from flask import g

from ovenroom.reports.blocks import Block, Table, Text
from ovenroom.times import with_spoken_times
from ovenroom.web.context import lab
from ovenroom.web.forms.catalogue import FORMS, ONLY_ON_THE_BOX, PAGES
from ovenroom.web.forms.model import Field

_EXAMPLE = r"(--[a-z][a-z-]*) ('[^'\n]*'|[^\s,;)]*[^\s,;).])"  # an option and its value
# What stands in double quotes is a person's own text, and stays as it is.
_MENTION = re.compile(
    r'"[^"\n]*"'
    r"|(?P<verb>\b(?:[Rr]un|[Ss]ee) )?`ovenroom (?P<command>[^`]+)`"
    r"|(?P<stamp>\d{4}-\d\d-\d\dT[\d:.]+[+-]\d\d:\d\d)"
    rf"|as in (?P<examples>{_EXAMPLE}(?: (?:or )?{_EXAMPLE})*)"
    r"|(?<![\w-])(?P<option>--[a-z][a-z0-9-]*)(?: [A-Z]{2,}\b)?"
)


def for_page(text: str) -> str:
    fields: Sequence[Field] = g.get("fields", ())
    labels = {field.option: field.label for field in fields if field.option}

    def reworded(match: re.Match[str]) -> str:
        if stamp := match["stamp"]:
            return with_spoken_times(stamp, lab().room.zone)
        if examples := match["examples"]:
            return _as_typed(examples, labels) or match[0]
        if option := match["option"]:
            return f"“{labels[option]}”" if option in labels else match[0]
        if match["command"] and (place := place_of(match["command"])):
            verb = (match["verb"] or "").replace("run", "use").replace("Run", "Use")
            return verb + place
        return match[0]

    return _MENTION.sub(reworded, text)


def _as_typed(examples: str, labels: dict[str, str]) -> str | None:
    """Turns "--column B --column C" into what to type, and in which field."""
    pairs = re.findall(_EXAMPLE, examples)
    label = labels.get(pairs[0][0])
    if label is None:
        return None
    between = " or " if " or --" in examples else ", "
    values = between.join(value.strip("'") for _, value in pairs)
    return f"such as {values} in “{label}”"


def place_of(command_line: str) -> str | None:
    """The button or page for a command, given with any of its options."""
    buttons = {name: f"“{form.title}”" for form in FORMS.values() for name in form.commands}
    places = {name: f"the {page.lower()} page" for name, page in PAGES.items()} | buttons
    words = command_line.split()
    for length in (3, 2, 1):
        name = " ".join(words[:length])
        if name in places and name not in ONLY_ON_THE_BOX:
            return places[name]
    return None


def blocks_for_page(blocks: Iterable[Block]) -> list[Block]:
    return [_reworded(block) for block in blocks]


def _reworded(block: Block) -> Block:
    if isinstance(block, Text):
        return replace(block, text=for_page(block.text))
    if isinstance(block, Table):
        rows = [[for_page(c) if "`" in c else c for c in row] for row in block.rows]
        return replace(block, rows=rows)
    return block
