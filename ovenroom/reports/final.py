"""The service's child process: writes one programme's final report, and prints JSON about it."""

import json
import pickle
import sys
from itertools import count
from pathlib import Path

from daq.clock import SteppedClock
from ovenroom.errors import InputError
from ovenroom.files.disk import file_stem
from ovenroom.lab import open_lab
from ovenroom.reports.formats import write_report
from ovenroom.reports.programme import programme_report


def free_path(folder: Path, name: str) -> Path:
    """An earlier report is never replaced."""
    paths = (folder / f"{file_stem(name)}-report{f'-{n}' * (n > 1)}.pdf" for n in count(1))
    return next(p for p in paths if not p.exists() and not p.with_suffix(".html").exists())


def main() -> None:
    room, name, now = pickle.load(sys.stdin.buffer)  # From the parent, and nobody else.
    try:
        with open_lab(room, SteppedClock(now, threads=0)) as lab:
            document, found = programme_report(lab, name)
        folder = room.folder / room.site.reports
        folder.mkdir(parents=True, exist_ok=True)
        write_report(path := free_path(folder, name), document)
        write_report(path.with_suffix(".html"), document)
    except (InputError, OSError) as error:
        json.dump({"error": str(error)}, sys.stdout)
    else:
        json.dump({"path": str(path), "headlines": found.headlines()}, sys.stdout)


if __name__ == "__main__":
    main()
