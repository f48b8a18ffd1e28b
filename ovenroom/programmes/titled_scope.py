"""The material and thickness that the lines above a file's header state."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ovenroom.errors import InputError, quoted
from ovenroom.files.results import words
from ovenroom.files.results.table import Table
from ovenroom.files.results.topics import THICKNESS
from ovenroom.files.sheets import headers
from ovenroom.programmes.filters import Scope
from ovenroom.programmes.row_groups import is_nearest_thickness, millimetres
from ovenroom.settings.programme import Programme

# A word, perhaps with a unit in brackets, and what is said of it.
_STATEMENT = re.compile(r"\W*([^\W\d_]+)\s*(?:[(\[]([^)\]]*)[)\]])?\s*[:=\s]\s*(\S.*)")
_A_TITLE = re.compile(r"(test(ing)?|report|data|properties)\b", re.IGNORECASE)  # "Material test"


def titled_scope(spec: Programme, table: Table, scope: Scope) -> tuple[Scope, list[str]]:
    """`scope`, narrowed by those lines, and warnings. A line that contradicts it is refused."""
    warnings = []
    for _, said in _statements(table, "material"):
        known = [one.name for one in spec.materials if one.name.casefold() == said.casefold()]
        if known and scope.material not in (None, *known):
            raise InputError(
                f"{table.path}: its material is {quoted(said)}, not {quoted(scope.material or '')}"
            )
        if len(known) == 1:
            scope = replace(scope, material=known[0])
        elif not known and (spec.materials[1:] or not _is_like(said, spec.materials[0].name)):
            warnings.append(
                f"{table.path.name} names the material {quoted(said)}, which is none of the "
                "programme's. Check that its values go to the right groups."
            )
    for unit, said in _statements(table, "thickness"):
        thickness = millimetres(said, unit)
        planned = [one for one in scope.series(spec) if one.thickness]
        if thickness is None or not planned:
            continue
        near = {one.thickness for one in planned if is_nearest_thickness(one, thickness)}
        if not near:
            raise InputError(
                f"{table.path}: it gives a thickness of {thickness:g} mm, which is not that of "
                "the specimens that it is for"
            )
        if len(near) == 1:
            scope = replace(scope, thickness=near.pop())
    return scope, warnings


def _is_like(said: str, name: str) -> bool:
    """Whether one name holds the other, as "PA 66 GF30" holds "PA66"."""
    one, other = f" {words.plain(said)} ", f" {words.plain(name)} "
    return one in other or other in one


def _statements(table: Table, role: str) -> Iterator[tuple[str, str]]:
    """Each unit and value. A column for the same thing has the last word."""
    for line in () if role in table.roles else table.preamble:
        found = _STATEMENT.fullmatch(line.strip())
        if found and _role_of(found[1]) == role and not _A_TITLE.match(found[3]):
            yield found[2] or "", found[3].lstrip(":= ").strip()


def _role_of(word: str) -> str | None:
    return "thickness" if THICKNESS.match(words.plain(word)) else headers.meaning(word).role
