"""TOML files, checked against a model, with errors in the user's terms."""

import re
import tomllib
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ovenroom.errors import InputError, quoted, suggest
from ovenroom.files.disk import MEGABYTE, decode, encoding_of, read_bytes

M = TypeVar("M", bound=BaseModel)

_SECRET = re.compile(r"://|urls?\b|database|password|token", re.IGNORECASE)
_WANTED = {
    "float_type": "must be a number, without quotes or a unit",
    "int_type": "must be a whole number, without quotes",
    "string_type": "must be text in double quotes",
    "bool_type": "must be true or false",
    "list_type": "must be a list: [a, b] for values, [[double brackets]] for sections",
    "model_type": "must be a section in [single brackets], or { key = value }",
}


class _Place(NamedTuple):
    """Where in a file an error lies."""

    name: str  # such as: ovens "north", celsius
    given: Any  # what the file has there
    known_keys: list[str]  # the keys that are allowed beside it


def load_toml(path: Path, model: type[M]) -> M:
    return parse_toml(read_bytes(path, MEGABYTE), path, model)


def parse_toml(data: bytes, path: Path, model: type[M]) -> M:
    text = decode(data, path)
    try:
        content = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        raise InputError(f"{path}: {_syntax(str(error), text)}") from None
    if not content:
        raise InputError(f"{path}: the file is empty")
    if encoding_of(data) == "cp1252" and "\ufffd" in text:
        raise InputError(f"{path}: its code page is unknown; save it as UTF-8")
    try:
        return model.model_validate(content)
    except ValidationError as error:
        # Unknown keys come first: a misspelt one is often why another is missing.
        problems = sorted(error.errors(), key=lambda e: e["type"] != "extra_forbidden")
        lines = dict.fromkeys(f"{path}: {_describe(e, content, model)}" for e in problems[:10])
        raise InputError("\n".join(lines)) from None


def _syntax(message: str, text: str) -> str:
    """Words a syntax error, with a hint and the line itself, unless that may hold a secret."""
    message = f"not valid TOML: {message}"
    found = re.search(r"line (\d+)", message)
    if not found:
        return message
    line = text.split("\n")[int(found[1]) - 1]
    if hint := _syntax_hint(line):
        message += f"; {hint}"
    if _SECRET.search(line):
        return message
    return f"{message}: {line.strip()[:100]!r}"


def _syntax_hint(line: str) -> str | None:
    if re.search("[“”„‘’]", line):
        return 'use straight quotes (")'
    if re.search("[\xa0\u2007\u202f\u200b]", line):
        return "the line has a no-break or invisible space, so type it afresh"
    if re.search(r"=\s*-?\d+,\d", line):
        return "write numbers with a decimal point"
    if "\\" in line:
        return "put text with backslashes in 'single quotes'"
    if re.search(r"""=\s*[^\s"'\[{]*[^\s\d."'\[{]""", line):
        return "text needs double quotes, and a number has no unit"
    return None


def _describe(error: ErrorDetails, content: Any, model: type[BaseModel]) -> str:
    """Words one of pydantic's errors in the file's own terms."""
    place = _locate(error["loc"], content, model)
    kind = error["type"]
    if kind == "extra_forbidden":
        key = str(error["loc"][-1])
        if sections := _sections_with(key, model):
            return f"{place.name}: unknown key here; it belongs under {' or '.join(sections)}"
        return f"{place.name}: unknown key; {suggest(key, place.known_keys)}"
    if kind == "missing":
        return f"{place.name}: missing"
    message = _WANTED.get(kind) or error["msg"].removeprefix("Value error, ")
    message = re.sub(r"^(Input|String|List|Dictionary) should", "must", message)
    is_one_value = not isinstance(place.given, dict | list)
    if kind != "value_error" and is_one_value and not _SECRET.search(place.name):
        shown = quoted(place.given) if isinstance(place.given, str) else str(place.given).lower()
        message += f", not {shown}"
    return f"{place.name}: {message}" if place.name else message


def _sections_with(key: str, model: type[BaseModel]) -> list[str]:
    return [
        name
        for name, field in model.model_fields.items()
        if any(key in inner.model_fields for inner in _models(field.annotation))
    ]


def _locate(steps: tuple[int | str, ...], content: Any, model: type[BaseModel]) -> _Place:
    """Follows an error's steps through the file's content and the model side by side."""
    node = content
    models = [model]
    names: list[str] = []
    known_keys: list[str] = []
    for step in steps:
        if isinstance(step, int) and isinstance(node, list):
            node = node[step]
            name = node.get("name") if isinstance(node, dict) else None
            names[-1] += f" {quoted(name)}" if isinstance(name, str) else f" no. {step + 1}"
        elif isinstance(node, dict) and (step in node or step == steps[-1]):
            key = str(step)
            node = node.get(key)
            names.append(key if key.isprintable() else quoted(key))
            known_keys = [known for one in models for known in one.model_fields]
            fields = [one.model_fields[key] for one in models if key in one.model_fields]
            models = [inner for field in fields for inner in _models(field.annotation)]
    return _Place(", ".join(names), node, known_keys)


def _models(annotation: Any) -> list[type[BaseModel]]:
    """The models within a type such as `list[Oven] | None`."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for part in get_args(annotation) for model in _models(part)]
