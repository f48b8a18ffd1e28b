"""Reading bytes and text within a size limit, and writing without half-written files."""

import codecs
import os
import re
import secrets
from functools import partial
from pathlib import Path

from ovenroom.errors import InputError, quoted

MEGABYTE = 1_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror})") from None
    if len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit / MEGABYTE:g} MB")
    return data


def encoding_of(data: bytes) -> str:
    """A file's encoding: by its byte-order mark, else UTF-16, UTF-8 or cp1252.

    Statistical detectors misread short files.
    """
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    if head.count(0) > len(head) / 4:  # In UTF-16, every other byte of Latin text is zero.
        zeros_come_second = head[1::2].count(0) > head[::2].count(0)
        return "utf-16-le" if zeros_come_second else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decode(data: bytes, path: Path, encoding: str | None = None) -> str:
    """The text, with plain line ends."""
    found = encoding or encoding_of(data)
    try:
        # cp1252 stands in for its sister code pages, whose digits and degree sign are the same.
        text = data.decode(found, "replace" if found == "cp1252" else "strict")
    except LookupError:
        raise InputError(f"--encoding {quoted(found)} is unknown; try utf-8 or cp1250") from None
    except UnicodeError:
        raise InputError(f"{path}: not valid {found} text; save it as UTF-8") from None
    if "\0" in text.rstrip("\0"):
        raise InputError(f"{path}: not a text file")
    # Ctrl-Z ends a DOS file; joined files have a byte-order mark in the middle.
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def write_whole(path: Path, content: str | bytes, mode: int = 0o666) -> None:
    """Writes a draft beside `path`, and gives it that name once it is on the disk."""
    data = content.encode() if isinstance(content, str) else content
    draft = path.parent / f".{secrets.token_hex(6)}.part"
    try:
        try:
            with open(draft, "xb", opener=partial(os.open, mode=mode)) as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot write it ({error.strerror})") from None


def file_stem(name: str) -> str:
    """A user's name for something, made safe as part of a file's."""
    return re.sub(r"\W+", "-", name).strip("-")[:50] or "unnamed"
