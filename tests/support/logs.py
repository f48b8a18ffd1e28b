"""Reads loggers' files without a database, and follows the advice in a refusal."""

import re
import shlex
from datetime import datetime
from zoneinfo import ZoneInfo

from ovenroom.cli import main
from ovenroom.cli.readings import import_
from ovenroom.errors import InputError
from ovenroom.files.loggers.log_file import LogFile, LogOptions

BERLIN = ZoneInfo("Europe/Berlin")
NOW = datetime(2026, 12, 1, tzinfo=BERLIN).timestamp()
OPTION = re.compile(r"(?<!\S)--[a-z]+ (?:'[^']*'|[^\s,;)]*[^\s,;.)])")


def opened(folder, content, options=""):
    """The options go through the command's own parser."""
    path = folder / "log.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    root = main.make_context("ovenroom", ["readings"])
    given = import_.make_context("import", [str(path), *shlex.split(options)], root).params
    fields = {name: given[name] for name in LogOptions.__dataclass_fields__}
    return LogFile(path, ["o1", "o2"], BERLIN, LogOptions(**fields), NOW)


def read(folder, content, options="--chamber o1"):
    """Each reading's chamber, site time and temperature, which is None for a fault."""
    return [
        (
            chamber,
            datetime.fromtimestamp(millis / 1000, BERLIN).isoformat(" ")[:-6],
            outcome / 1000 if isinstance(outcome, int) else None,
        )
        for chamber, millis, outcome in opened(folder, content, options).entries(NOW)
    ]


def follow_advice(folder, content, options, depth=0):
    """Tries every option that a refusal suggests, and so on. Returns what each way in gave."""
    try:
        return [read(folder, content, options)]
    except InputError as error:
        message = str(error)
    suggested = OPTION.findall(message)
    assert suggested, f"{options}: {message}"
    assert depth < 4, f"{options}: {message}"
    ways = [follow_advice(folder, content, f"{options} {one}", depth + 1) for one in suggested]
    return [readings for way in ways for readings in way]
