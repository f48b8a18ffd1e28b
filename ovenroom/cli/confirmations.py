"""Commands by which a person says that something alarming is meant, or is known."""

import click

from ovenroom.cli import common
from ovenroom.cli.common import by_option, json_option, why_option
from ovenroom.cli.room import the_lab, the_room
from ovenroom.commissioning import held_settings
from ovenroom.lab import open_lab
from ovenroom.maintenance import backup_disk, identity, losses


@click.group()
def confirm() -> None:
    """Say that something which has raised an alarm is meant, or is known."""


@confirm.command()
@why_option
@by_option
@json_option
def settings(why: str, who: str, as_json: bool) -> None:
    """Take up settings that were held back, as they are in the file."""
    with the_lab() as lab:
        held_settings.confirm(lab, held_settings.held_version(lab.room), why, who)
    common.confirm(as_json, "The settings are confirmed. See `ovenroom check` for what they lack.")


@confirm.command("fresh-start")
@why_option
@by_option
@json_option
def fresh_start(why: str, who: str, as_json: bool) -> None:
    """Go on with a new database, in place of one that is missing."""
    with open_lab(the_room()) as lab:
        identity.confirm_fresh_start(lab, why, who)
    said = "This database is now the room's record. Groups of the old one are not watched any more."
    common.confirm(as_json, said)


@confirm.command()
@why_option
@by_option
@json_option
def backups(why: str, who: str, as_json: bool) -> None:
    """Let backups go to the disk that their folder is now on."""
    with the_lab() as lab:
        backup_disk.confirm(lab, why, who)
    common.confirm(as_json, f"Backups go to {lab.room.backup_folder} as it is.")


@confirm.command()
@why_option
@by_option
@json_option
def loss(why: str, who: str, as_json: bool) -> None:
    """Take note of data that damage has destroyed. It stays on record."""
    with the_lab() as lab:
        losses.confirm(lab, why, who)
    common.confirm(as_json, "The loss is noted. `ovenroom verify` will go on naming it.")
