"""The period that a page's address asks for, with `from` and `to`."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from math import ceil, floor

from flask import request

from ovenroom.errors import InputError, quoted
from ovenroom.web.context import lab

_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_YEARS = range(1980, 2201)


@dataclass(frozen=True)
class Asked:
    """An end that is left open is None."""

    start: float | None
    end: float | None


def asked_period() -> Asked:
    """In site time. A date means that whole day, so `to` includes it."""
    start = _moment("from")
    end = _moment("to")
    if start is not None and end is not None and start >= end:
        raise InputError("“From” must come before “To”.")
    return Asked(start, end)


def _moment(field: str) -> float | None:
    typed = request.args.get(field, "").strip()
    if not typed:
        return None
    try:
        moment = datetime.fromisoformat(typed)
    except ValueError:
        moment = None
    if moment is None or moment.year not in _YEARS:
        raise InputError(f"“{field.title()}”: {quoted(typed)} is not a date such as 2027-03-01.")
    if field == "to" and _DATE.fullmatch(typed):
        moment += timedelta(days=1)
    if moment.tzinfo is None:  # Of an hour that the clocks repeat, both times are shown.
        moment = moment.replace(tzinfo=lab().room.zone, fold=int(field == "to"))
    return moment.timestamp()


def until_now(start: float, end: float | None, now: float) -> float:
    """The period's end, since nothing is known of the future."""
    if start >= now:
        raise InputError("“From” lies in the future.")
    return now if end is None else min(end, now)


def address(start: float, end: float | None) -> dict[str, str | None]:
    """The parameters that ask for a period, to the second."""
    return {"from": lab().iso(floor(start)), "to": None if end is None else lab().iso(ceil(end))}


def for_field(moment: float) -> str:
    """As a field for a date and a time holds it."""
    local = datetime.fromtimestamp(moment, lab().room.zone)
    return f"{local:%Y-%m-%dT%H:%M:%S}".removesuffix(":00")


def field_values() -> dict[str, str]:
    """What the fields From and To hold, and their `type`: dates, unless a time was asked for."""
    typed = {field: request.args.get(field, "").strip() for field in ("from", "to")}
    if all(_DATE.fullmatch(text) for text in typed.values() if text):
        return {**typed, "type": "date"}
    for field in typed:
        try:
            moment = _moment(field)
        except InputError:
            moment = None
        typed[field] = "" if moment is None else for_field(moment)
    return {**typed, "type": "datetime-local"}
