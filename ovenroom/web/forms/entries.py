"""What a person entered in a form's fields. Each error names the field as the page shows it."""

import re
from collections.abc import Sequence
from datetime import date

from flask import request

from ovenroom.errors import InputError, quoted
from ovenroom.files.sheets.numbers import written
from ovenroom.programmes.placing import GivenFile
from ovenroom.settings.fields import is_one_line
from ovenroom.times import parse_time
from ovenroom.web.context import lab
from ovenroom.web.forms.model import Field, Input
from ovenroom.web.uploads import given_files

_LONGEST_LINE = 1000
_LARGEST_SPOKEN = 1e7
_BETWEEN_PAIRS = re.compile(r"[,;]\s*(?=[^=,;]+=)")


class FieldError(InputError):
    """`faults` says what is wrong with each field, by its name."""

    def __init__(self, text: str, faults: dict[str, str]) -> None:
        super().__init__(text)
        self.faults = faults


class Entries:
    """An empty field gives "" or None, unless it is required."""

    def __init__(self, fields: Sequence[Field]) -> None:
        self._fields = {field.name: field for field in fields}

    def check(self) -> None:
        """Refuses the fields that are wrong in themselves. The message names the first."""
        readers = {
            Input.NUMBER: self.number,
            Input.TIME: self.time,
            Input.DATE: self.day,
            Input.TICKS: self.ticks,
            Input.FILE: self.files,
            Input.FILES: self.files,
            Input.FLAG: self.flag,
        }
        errors = []
        for name, field in self._fields.items():
            try:
                readers.get(field.input, self.text)(name)
            except FieldError as error:
                errors.append(error)
        if errors:
            faults = {name: text for one in errors for name, text in one.faults.items()}
            raise FieldError(str(errors[0]), faults)

    def __contains__(self, name: str) -> bool:
        return name in self._fields

    def error(self, name: str, text: str) -> FieldError:
        return FieldError(f"“{self._fields[name].label}”: {text}", {name: text})

    def text(self, name: str) -> str:
        field = self._fields[name]
        text = request.form.get(name, "")
        if field.input not in (Input.PASSWORD, Input.LONG):
            text = text.strip()
        if not text.strip():
            if field.required:
                raise self.error(name, "choose one" if field.choices else "fill this in")
            return ""
        if field.input == Input.CHOICE:
            self._require_offered(field, [text])
        elif field.input == Input.LONG:
            return text.replace("\r\n", "\n")
        elif not is_one_line(text) or len(text) > _LONGEST_LINE:
            raise self.error(name, f"write one line, of at most {_LONGEST_LINE} characters")
        return text

    def lines(self, name: str) -> list[str]:
        """Each without the quotes in which a message may have offered it."""
        lines = [line.strip() for line in self.text(name).splitlines() if line.strip()]
        return [line[1:-1] if line[0] == line[-1] in "'\"" else line for line in lines]

    def pairs(self, name: str) -> list[str]:
        """As `lines`, but a line may hold several, as in "hours=A, value=C"."""
        return [
            part.strip()
            for line in self.lines(name)
            for part in (_BETWEEN_PAIRS.split(line) if line.count("=") > 1 else [line])
        ]

    def number(self, name: str) -> float | None:
        typed = self.text(name)
        return self._as_number(name, typed) if typed else None

    def needed_number(self, name: str) -> float:
        number = self.number(name)
        if number is None:
            raise self.error(name, "fill this in")
        return number

    def numbers(self, name: str) -> list[float]:
        """Of a text field, parted by spaces, semicolons, or a comma and a space."""
        typed = self.text(name).replace(", ", " ").replace(";", " ")
        return [self._as_number(name, part) for part in typed.split()]

    def time(self, name: str) -> float | None:
        """A date gives its first moment."""
        typed = self.text(name)
        is_date = self._fields[name].input == Input.DATE
        try:
            return parse_time(typed, lab().room.zone, whole_day_ok=is_date) if typed else None
        except InputError as error:
            raise self.error(name, str(error)) from None

    def day(self, name: str) -> date | None:
        typed = self.text(name)
        try:
            return date.fromisoformat(typed) if typed else None
        except ValueError:
            raise self.error(name, f"{quoted(typed)} is not a date such as 2027-03-01") from None

    def flag(self, name: str) -> bool:
        if self._fields[name].required and name not in request.form:
            raise self.error(name, "tick this to go on")
        return name in request.form

    def ticks(self, name: str) -> list[str]:
        field = self._fields[name]
        ticked = list(dict.fromkeys(request.form.getlist(name)))
        self._require_offered(field, ticked)
        if field.required and not ticked:
            raise self.error(name, "tick at least one")
        return ticked

    def files(self, name: str) -> list[GivenFile]:
        files = given_files(name)
        if self._fields[name].required and not files:
            raise self.error(name, "choose a file")
        return files

    def _as_number(self, name: str, typed: str) -> float:
        field = self._fields[name]
        text = written(typed)
        number = text.value(".") if text and not text.unit else None
        if text is None or number is None:
            raise self.error(name, f"{quoted(typed)} is not a number")
        if text.is_ambiguous and "," in text.digits:
            raise self.error(name, f"{quoted(typed)} is ambiguous; write it without a comma")
        if not field.lowest <= number <= field.highest:
            raise self.error(name, f"{typed} {_out_of_range(field, number)}")
        return number

    def _require_offered(self, field: Field, values: list[str]) -> None:
        if not set(values) <= {choice.value for choice in field.choices}:
            raise self.error(
                field.name,
                "the choices have changed since you opened this form, perhaps because somebody "
                "else has done the same. Check them, and try again",
            )


def _out_of_range(field: Field, number: float) -> str:
    """A limit that only guards the arithmetic means nothing to a person."""
    if number < field.lowest:
        if field.lowest < -_LARGEST_SPOKEN:
            return "is too far below zero"
        return f"is too small; the least is {_in_full(field.lowest)}"
    if field.highest > _LARGEST_SPOKEN:
        return "is too large"
    return f"is too large; the most is {_in_full(field.highest)}"


def _in_full(number: float) -> str:
    return f"{number:f}".rstrip("0").rstrip(".")
