"""Commands that copy, restore, check and pack the database."""

from contextlib import closing, suppress
from dataclasses import asdict
from pathlib import Path

import click

from ovenroom.alerts import notices
from ovenroom.alerts.knowledge import Knowledge
from ovenroom.alerts.memory import MemoryFile
from ovenroom.alerts.rules import storage
from ovenroom.cli.common import FILE, by_option, emit, exit_if, json_option, progress_bar, warn
from ovenroom.cli.room import the_lab, the_room
from ovenroom.errors import InputError, counted
from ovenroom.lab import open_lab
from ovenroom.maintenance import backups, packing, seals, summaries, verification
from ovenroom.maintenance.identity import missing_record
from ovenroom.programmes.groups import running_groups
from ovenroom.reports import issued
from ovenroom.reports.blocks import Text
from ovenroom.settings.room import Room
from ovenroom.store import lock
from ovenroom.store.database import Store, StoreError
from ovenroom.store.location import has_database, location_of, own_file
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
    found = verification.Findings()
    missing = None
    if has_database(room):
        with (
            closing(Store(location_of(room), patient=True)) as store,
            progress_bar("Checking") as progress,
        ):
            found = verification.verify(store, progress)
            with suppress(StoreError):  # That is among the problems already.
                missing = missing_record(room, store)
            with suppress(StoreError, ValueError, AttributeError), store.read() as session:
                found.problems += issued.altered_copies(room, session)
    else:
        missing = missing_record(room, None)
    if missing:
        found.problems.append(missing)
    found.problems += [loss.text for loss in found.losses if not loss.is_confirmed]
    sound = (
        f"Sound. Checked: {counted(found.entries, 'audit record')}, and "
        f"{counted(found.days, 'day')} of readings."
    )
    blocks = [Text(text, "warning") for text in found.problems] or [Text(sound)]
    blocks += [
        Text(f"{loss.text} This is confirmed.") for loss in found.losses if loss.is_confirmed
    ]
    if found.head:
        blocks.append(Text(f"The newest entry's digest is {found.head}"))
    losses = [loss.text for loss in found.losses]
    emit(as_json, {"ok": not found.problems, **asdict(found), "losses": losses}, blocks)
    exit_if(found.problems)


@click.command()
@json_option
def compact(as_json: bool) -> None:
    """Pack every finished day now, and give the space back. The service may be running."""
    with the_lab() as lab, progress_bar("Packing") as show_progress:
        before = sum(lab.store.bytes_used_and_free())
        summaries.catch_up(lab)  # These three are quicker before the readings are packed.
        seals.seal_days(lab)
        seals.seal_imports(lab)
        done = packing.Packed()
        for done in packing.pack_finished_days(lab):
            show_progress(done.share)
        why_not = packing.shrink(lab)
        after = sum(lab.store.bytes_used_and_free())
    text = (
        f"Packed {counted(done.readings, 'reading')} of {counted(done.days, 'day')}. The database "
        f"took {before / 1e6:.1f} MB, and takes {after / 1e6:.1f} MB."
    )
    data = {"readings": done.readings, "days": done.days, "bytes_before": before, "bytes": after}
    emit(as_json, data, [Text(text)])
    warn([why_not] if why_not else [])
