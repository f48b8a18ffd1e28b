"""Trouble with the database, the disk and the backups."""

from pathlib import Path

from ovenroom.alerts.kinds import Concern, Key, Kind
from ovenroom.alerts.knowledge import Inside, Knowledge
from ovenroom.alerts.outbox import Message, Tone
from ovenroom.errors import counted, listing
from ovenroom.settings.room import Room


def unusable(room: Room, why: str, knowledge: Knowledge | None, dropped: int) -> Concern:
    """It gets worse once readings are being lost."""
    readings = (
        f"The readings of {listing(room.chambers, 30)} are kept for as long as there is room."
    )
    if dropped:
        readings = "There is no room left for the readings, and the oldest are being lost."
    text = f"{why}. {readings} {_still_watched(knowledge)}"
    return Concern(Key(Kind.DATABASE), "the database", text, level=int(dropped > 0))


def usable_again(dropped: int, had_lost: bool) -> str:
    loss = "Some polls could not be kept." if had_lost else "Nothing was lost."
    if dropped:
        loss = f"{counted(dropped, 'poll')} could not be kept."
    return f"Readings are stored again. {loss}"


def missing(words: str, knowledge: Knowledge | None) -> Concern:
    has_groups = knowledge is not None and bool(knowledge.groups)
    watched = _still_watched(knowledge if has_groups else None)
    return Concern(Key(Kind.RECORD), "the room's record", f"{words} {watched}")


def beyond_repair(file: Path, damage: str, why: str) -> Concern:
    text = f"{file} is damaged ({damage}), and could not be replaced: {why}"
    return Concern(Key(Kind.DAMAGE), "the database", text)


def unchecked(file: Path, why: str) -> Concern:
    return Concern(Key(Kind.DAMAGE), "the database", f"{file} cannot be checked ({why}).")


def repaired(words: str) -> Message:
    advice = "What to do: Run `ovenroom verify` to see what is missing, and check `ovenroom due`."
    return Message(Tone.TROUBLE, "The database was damaged", f"{words}\n{advice}")


def forgotten(groups: list[Inside]) -> Message:
    """For groups that were in the ovens, but are not in a backup that has been restored."""
    chambers = listing(dict.fromkeys(group.chamber for group in groups), 12)
    body = (
        f"By the restored backup, {listing((group.label for group in groups), 12)} are not in "
        f"{chambers}, though they were. They are not watched, and will not fall due.\n"
        "What to do: Record their loading again, with `ovenroom load --at TIME`."
    )
    return Message(Tone.TROUBLE, f"{chambers}: groups are missing from the record", body)


def lost(losses: list[str]) -> list[Concern]:
    """Each further loss makes it news again."""
    if not losses:
        return []
    return [Concern(Key(Kind.LOSS), "the record", " ".join(losses), level=len(losses))]


def rival(location: str) -> Concern:
    text = f"Another box writes to this room's record on {location}."
    return Concern(Key(Kind.RIVAL), "two boxes", text)


def disk_full(folder: Path, least_bytes: int) -> Concern:
    text = f"Less than {least_bytes // 10**6} MB is free in {folder}."
    return Concern(Key(Kind.DISK), "the disk", text)


def held_open(file: Path) -> Concern:
    text = f"Another program holds {file} open, so its log keeps growing."
    return Concern(Key(Kind.WAL), "the database", text)


def backup_failed(words: str) -> Concern:
    return Concern(Key(Kind.BACKUP), "the backup", words)


def backup_disk_gone(words: str) -> Concern:
    return Concern(Key(Kind.BACKUP_DISK), "the backup disk", words)


def _still_watched(knowledge: Knowledge | None) -> str:
    if knowledge is None:
        return (
            "Only ovens with a temperature in the settings are watched. Other ovens and due groups "
            "are NOT, so check them by hand."
        )
    return "Ovens and due groups are still watched, by what was last known."
