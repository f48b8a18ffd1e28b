"""The service's child process: writes one programme's draft report, and prints JSON about it."""

import json
import pickle
import sys

from daq.clock import SteppedClock
from ovenroom.errors import InputError
from ovenroom.files.disk import file_stem
from ovenroom.lab import open_lab
from ovenroom.reports import issued
from ovenroom.reports.formats import write_report
from ovenroom.reports.programme.document import report_document
from ovenroom.reports.programme.draft import draft_of


def main() -> None:
    room, name, now = pickle.load(sys.stdin.buffer)  # From the parent, and nobody else.
    try:
        with open_lab(room, SteppedClock(now, threads=0)) as lab, lab.store.read() as session:
            draft = draft_of(lab, session, name)
            if draft.standing:  # A person was quicker.
                json.dump({}, sys.stdout)
                return
            document = report_document(draft)
            about = {
                "headlines": draft.found.headlines(),
                "reservations": [one.brief for one in draft.reservations],
                "replaces": issued.name_of(draft.replaces) if draft.replaces else None,
            }
        folder = issued.folder_of(room)
        folder.mkdir(parents=True, exist_ok=True)
        path = issued.free_pdf(folder, f"{file_stem(name)}-report")
        write_report(path, document)
        write_report(path.with_suffix(".html"), document)
    except (InputError, OSError) as error:
        json.dump({"error": str(error)}, sys.stdout)
    else:
        json.dump({"path": str(path), **about}, sys.stdout)


if __name__ == "__main__":
    main()
