"""TOML files, checked against a model, with errors in the user's terms."""

import re
import tomllib
from pathlib import Path
from typing import Any, TypeVar, get_args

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
        problems = sorted(error.errors(), key=lambda e: e["type"] != "extra_forbidden")
        lines = dict.fromkeys(f"{path}: {_describe(e, content, model)}" for e in problems[:10])
        raise InputError("\n".join(lines)) from None


def _syntax(message: str, text: str) -> str:
    message = f"not valid TOML: {message}"
    if not (found := re.search(r"line (\d+)", message)):
        return message
    line = text.split("\n")[int(found[1]) - 1].strip()
    if re.search("[“”„‘’]", line):
        message += '; use straight quotes (")'
    elif re.search("[\xa0\u2007\u202f\u200b]", text.split("\n")[int(found[1]) - 1]):
        message += "; the line has a no-break or invisible space, so type it afresh"
    elif re.search(r"=\s*-?\d+,\d", line):
        message += "; write numbers with a decimal point"
    elif "\\" in line:
        message += "; put text with backslashes in 'single quotes'"
    elif re.search(r"""=\s*[^\s"'\[{]*[^\s\d."'\[{]""", line):
        message += "; text needs double quotes, and a number has no unit"
    return message if _SECRET.search(line) else f"{message}: {line[:100]!r}"


def _describe(error: ErrorDetails, content: Any, model: type[BaseModel]) -> str:
    node, models = content, [model]
    place: list[str] = []
    known: list[str] = []
    for step in error["loc"]:
        if isinstance(step, int) and isinstance(node, list):
            node = node[step]
            name = node.get("name") if isinstance(node, dict) else None
            place[-1] += f" {quoted(name)}" if isinstance(name, str) else f" no. {step + 1}"
        elif isinstance(node, dict) and (step in node or step == error["loc"][-1]):
            node = node.get(step)
            place.append(str(step) if str(step).isprintable() else quoted(step))
            fields = [m.model_fields for m in models]
            known = [key for some in fields for key in some]
            models = [m for some in fields if step in some for m in _models(some[step].annotation)]
    where, kind = ", ".join(place), error["type"]
    if kind == "extra_forbidden":
        return f"{where}: unknown key; {suggest(str(error['loc'][-1]), known)}"
    if kind == "missing":
        return f"{where}: missing"
    message = _WANTED.get(kind) or error["msg"].removeprefix("Value error, ")
    message = re.sub(r"^(Input|String|List|Dictionary) should", "must", message)
    if kind != "value_error" and not isinstance(node, dict | list) and not _SECRET.search(where):
        message += f", not {quoted(node) if isinstance(node, str) else str(node).lower()}"
    return f"{where}: {message}" if where else message


def _models(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for part in get_args(annotation) for model in _models(part)]
