"""The service's child process: writes one programme's final report, and prints JSON about it."""

import json
import pickle
import sys
from pathlib import Path

from daq.clock import SteppedClock
from ovenroom.errors import InputError
from ovenroom.files.disk import file_stem
from ovenroom.lab import open_lab
from ovenroom.reports.formats import write_report
from ovenroom.reports.programme import programme_report


def free_path(folder: Path, name: str) -> Path:
    """A name for the PDF that no earlier report has, so that none is replaced."""
    stem = f"{file_stem(name)}-report"
    path = folder / f"{stem}.pdf"
    number = 1
    while path.exists() or path.with_suffix(".html").exists():
        number += 1
        path = folder / f"{stem}-{number}.pdf"
    return path


def main() -> None:
    room, name, now = pickle.load(sys.stdin.buffer)  # From the parent, and nobody else.
    try:
        with open_lab(room, SteppedClock(now, threads=0)) as lab:
            document, found = programme_report(lab, name)
        folder = room.folder / room.site.reports
        folder.mkdir(parents=True, exist_ok=True)
        path = free_path(folder, name)
        write_report(path, document)
        write_report(path.with_suffix(".html"), document)
    except (InputError, OSError) as error:
        json.dump({"error": str(error)}, sys.stdout)
    else:
        json.dump({"path": str(path), "headlines": found.headlines()}, sys.stdout)


if __name__ == "__main__":
    main()
