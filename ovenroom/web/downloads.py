"""Answers that a browser saves as a file."""

from collections.abc import Iterator
from datetime import datetime

from flask import Response

from ovenroom.files.disk import file_stem
from ovenroom.web.context import lab

_TYPES = {"csv": "text/csv", "pdf": "application/pdf"}


def download(
    content: str | bytes | Iterator[str], name: str, ending: str, *times: float | None
) -> Response:
    """The file is named after `name` and the dates of those `times` that are given."""
    zone = lab().room.zone
    dates = [f"{datetime.fromtimestamp(at, zone):%Y-%m-%d}" for at in times if at is not None]
    stem = file_stem(name.encode("ascii", errors="replace").decode())  # for the header's sake
    file = f"{'-'.join([stem, *dict.fromkeys(dates)])}.{ending}"
    response = Response(content, mimetype=_TYPES[ending])
    response.headers.set("Content-Disposition", "attachment", filename=file)
    return response
