"""What the forms that read a logger's file share: the file, and what can be said about it."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ovenroom.errors import InputError
from ovenroom.files.loggers import elapsed
from ovenroom.files.loggers.log_file import LogOptions
from ovenroom.files.loggers.zones import zone_named
from ovenroom.programmes.placing import GivenFile
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.model import Choice, Field, Input

MOST_BYTES = 20_000_000
MISREAD = "If the file is not read rightly"

_LONGEST_NAME = 60  # characters, of up to four bytes each


def _text(name: str, label: str, hint: str) -> Field:
    return Field(name, label, hint=hint, option=f"--{name}", folded=MISREAD)


def _choice(name: str, label: str, words: dict[str, str]) -> Field:
    choices = [Choice("", "As the file shows"), *(Choice(*pair) for pair in words.items())]
    return Field(name, label, Input.CHOICE, choices=choices, option=f"--{name}", folded=MISREAD)


LOG_FIELDS = (
    _choice("units", "Unit", {"C": "C: Celsius", "F": "F: Fahrenheit", "K": "K: kelvin"}),
    _choice(
        "dates",
        "Order of dates",
        {"dmy": "dmy: day first", "mdy": "mdy: month first", "ymd": "ymd: year first"},
    ),
    _text("timezone", "The logger's time zone", "such as UTC+1"),
    _text("start", "When the log began", "if its times count from then; 2027-03-01T14:30"),
    _choice("elapsed", "Unit of elapsed time", {unit: unit for unit in elapsed.UNITS}),
    _text("sheet", "Sheet", "of a workbook"),
    _text("encoding", "Code page", "such as cp1250"),
)


def log_options(entries: Entries) -> LogOptions:
    """All but the chamber, its columns and its sensors."""
    typed = {field.name: entries.text(field.name) or None for field in LOG_FIELDS}
    try:
        zone = zone_named(typed["timezone"]) if typed["timezone"] else None
    except ValueError as error:
        raise entries.error("timezone", str(error)) from None
    return LogOptions(
        units=typed["units"],
        dates=typed["dates"],
        zone=zone,
        start=typed["start"],
        elapsed=typed["elapsed"],
        sheet=typed["sheet"],
        encoding=typed["encoding"],
    )


@contextmanager
def on_disk(file: GivenFile) -> Iterator[Path]:
    """Loggers' files are read from a disk. Messages name the file, but not this folder."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, file.path.name[-_LONGEST_NAME:])
        try:
            path.write_bytes(file.data)
        except OSError as error:
            raise InputError(f"{file.path}: the box cannot hold it ({error.strerror})") from None
        try:
            yield path
        except InputError as error:
            error.args = (str(error).replace(f"{folder}/", ""),)
            raise


def without_folder(texts: list[str], path: Path) -> list[str]:
    return [text.replace(f"{path.parent}/", "") for text in texts]
