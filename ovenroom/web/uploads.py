"""Files in forms. A browser cannot be given a file back, so a form shown again carries it."""

import base64
import binascii
from pathlib import Path

from flask import abort, g, request

from ovenroom.programmes.placing import GivenFile

CARRIED = "carried."  # the start of a hidden field's name
_DROPPED = "dropped."


def given_files(name: str) -> list[GivenFile]:
    """The files that were chosen just now, or else those that the form carried."""
    read: dict[str, list[GivenFile]] = g.setdefault("files", {})
    if name not in read:
        uploads = [upload for upload in request.files.getlist(name) if upload.filename]
        read[name] = [GivenFile(bare_name(one.filename or ""), one.read()) for one in uploads]
        if not uploads and _DROPPED + name not in request.form:
            read[name] = [_unpacked(text) for text in request.form.getlist(CARRIED + name)]
    return read[name]


def packed(file: GivenFile) -> str:
    """As the value of a hidden field."""
    return f"{base64.urlsafe_b64encode(file.data).decode()} {file.path}"


def _unpacked(text: str) -> GivenFile:
    data, _, name = text.partition(" ")
    try:
        return GivenFile(bare_name(name), base64.urlsafe_b64decode(data))
    except (binascii.Error, ValueError):
        abort(400)


def posted_file() -> GivenFile | None:
    """For the routes that programs post to: the file that a preview carried, else an upload."""
    if "data" in request.form:
        return _unpacked(f"{request.form['data']} {request.form.get('filename', '')}")
    return next(iter(given_files("file")), None)


def carried_fields(file: GivenFile) -> dict[str, str]:
    """The hidden fields that `posted_file` reads."""
    return {"filename": file.path.name, "data": base64.urlsafe_b64encode(file.data).decode()}


def bare_name(path: str) -> Path:
    """A browser's name for a file, without folders or anything unprintable."""
    _, _, name = path.replace("\\", "/").rpartition("/")
    return Path("".join(filter(str.isprintable, name))[:200].strip(". ") or "file")
