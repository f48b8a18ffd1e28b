"""Commands that copy, restore, check and pack the database."""

from dataclasses import asdict
from pathlib import Path

import click

from ovenroom.alerts import notices
from ovenroom.alerts.knowledge import Knowledge
from ovenroom.alerts.memory import MemoryFile
from ovenroom.alerts.rules import storage
from ovenroom.cli.common import FILE, by_option, emit, exit_if, json_option, progress_bar, warn
from ovenroom.cli.room import the_lab, the_room
from ovenroom.commissioning import record_check
from ovenroom.errors import InputError
from ovenroom.lab import open_lab
from ovenroom.maintenance import backups, compaction
from ovenroom.programmes.groups import running_groups
from ovenroom.reports import issued
from ovenroom.reports.blocks import Text
from ovenroom.reports.lost import note_lost_reports
from ovenroom.settings.room import Room
from ovenroom.store import lock
from ovenroom.store.location import own_file
from ovenroom.store.schema import GroupState


@click.command()
@click.argument("file", type=FILE)
@json_option
def backup(file: Path, as_json: bool) -> None:
    """Copy the database to a new file, and check the copy. The service may be running."""
    if file.exists():
        raise InputError(f"{file} already exists, and was left as it is")
    with the_lab() as lab:
        problems = backups.back_up(lab.store, file)
    blocks = [Text(f"Wrote and checked {file}."), *(Text(text, "warning") for text in problems)]
    emit(as_json, {"file": str(file), "problems": problems}, blocks)
    if same_disk := backups.same_disk_warning(lab.room, file.parent):
        warn([same_disk])
    exit_if(problems)


@click.command()
@click.argument("file", type=FILE)
@by_option
@json_option
def restore(file: Path, who: str, as_json: bool) -> None:
    """Replace the database with a backup. The old one is kept."""
    room = the_room()
    if lock.is_running(room):
        raise InputError("the service is running; stop it first. Nothing was changed.")
    with lock.holding(room):
        kept, problems = backups.restore(room, file, who)
    _warn_of_forgotten_groups(room)
    with open_lab(room) as lab:
        warn(issued.put_copies_back(lab))
        warn(note_lost_reports(lab, who))
    said = f"Restored {file}."
    if kept:
        said += f" The old database is now {kept}."
    data = {"kept": str(kept) if kept else None, "problems": problems}
    emit(as_json, data, [Text(said), *(Text(text, "warning") for text in problems)])
    exit_if(problems)


def _warn_of_forgotten_groups(room: Room) -> None:
    knowledge = MemoryFile(own_file(room, "watch")).load().knowledge or Knowledge()
    with open_lab(room) as lab, lab.store.write() as session:
        ageing = running_groups(session, GroupState.AGEING)
        known = {(group.programme.name, group.label) for group in ageing}
        if gone := [g for g in knowledge.groups if (g.programme, g.label) not in known]:
            message = storage.forgotten(gone)
            notices.post(lab, session, message)
            warn([message.body])


@click.command()
@json_option
def verify(as_json: bool) -> None:
    """Check the database and its audit trail, and name what was altered."""
    room = the_room()
    with progress_bar("Checking") as progress:
        found = record_check.findings(room, progress)
    blocks = record_check.blocks_of(found)
    losses = [loss.text for loss in found.losses]
    emit(as_json, {"ok": not found.problems, **asdict(found), "losses": losses}, blocks)
    exit_if(found.problems)


@click.command()
@json_option
def compact(as_json: bool) -> None:
    """Pack every finished day now, and give the space back. The service may be running."""
    with the_lab() as lab, progress_bar("Packing") as show_progress:
        done = compaction.compact(lab, show_progress)
    sizes = {"bytes_before": done.bytes_before, "bytes": done.bytes_after}
    emit(as_json, {"readings": done.readings, "days": done.days, **sizes}, [Text(done.in_words)])
    warn(done.warnings)
