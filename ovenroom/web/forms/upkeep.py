"""Forms for looking after the box and its record."""

import hashlib
from collections.abc import Sequence
from functools import cached_property

from flask import request, url_for

from ovenroom.errors import InputError
from ovenroom.maintenance import backup_disk, backups, compaction, identity, losses
from ovenroom.programmes.exposures import Ledgers
from ovenroom.reports.blocks import Block, Heading, Table, Text
from ovenroom.settings.accepted import Version
from ovenroom.web.context import lab, reading, who
from ovenroom.web.forms.checks import one_at_a_time
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.model import WHY, Field, Form, Receipt, form_url

_BACKUPS_SHOWN = 30


class _Upkeep(Form):
    def subject(self) -> str:
        return ""

    def home(self) -> str:
        return url_for("setup.overview")


class Backup(_Upkeep):
    """A backup holds the hashes of passwords, so the page never hands one out."""

    slug = "backup"
    title = "Back up"
    button = "Back up now"
    commands = ("backup",)
    template = "backup.html"

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        room = lab().room
        text = (
            f"This copies the database into {room.backup_folder}, and checks the copy. The newest "
            f"{room.file.backups.keep} that were made by hand are kept, beside the service's own."
        )
        gone = backup_disk.gone(room, ledgers.session)
        doubt = gone or backups.same_disk_warning(room, room.backup_folder)
        return [Text(text), Text(doubt, "warning")] if doubt else [Text(text)]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        return ()

    def listing(self) -> Sequence[Block]:
        made = backups.listed(lab().room)
        rows = [
            (lab().spoken(one.at), f"{one.size / 1e6:.1f} MB", one.name)
            for one in made[:_BACKUPS_SHOWN]
        ]
        title = "Backups" if len(rows) == len(made) else f"The newest {len(rows)} backups"
        table = Table(("Made", ">Size", "File"), rows)
        return [Heading(title), table if rows else Text("There is none yet.")]

    def save(self, entries: Entries) -> Receipt:
        with one_at_a_time():
            file, problems = backups.back_up_by_hand(lab())
        warnings = [f"The backup's record does not verify. {text}" for text in problems]
        text = f"Wrote {file}." if problems else f"Wrote and checked {file}."
        return Receipt(text, warnings=warnings, url=form_url(self.slug))


class Compact(_Upkeep):
    slug = "compact"
    title = "Pack the readings"
    button = "Pack them now"
    commands = ("compact",)
    template = "no_fields.html"

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        size = sum(lab().store.bytes_used_and_free())
        text = (
            "The service packs each finished day by itself. This does it at once, and gives the "
            "free space back to the disk. No reading is changed, and logging goes on meanwhile. "
            "With years of readings it takes some minutes."
        )
        return [Text(text), Text(f"The database takes {size / 1e6:.1f} MB.")]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        return ()

    def save(self, entries: Entries) -> Receipt:
        with one_at_a_time():
            done = compaction.compact(lab(), lambda _: None)
        return Receipt(done.in_words, warnings=done.warnings)


class _Confirmation(_Upkeep):
    """It confirms only what was on the screen."""

    button = "Confirm"
    template = "shown.html"

    def matter(self, ledgers: Ledgers) -> Sequence[Text]:
        """What is to be confirmed. Raises InputError if there is nothing."""
        raise NotImplementedError

    def confirm(self, why: str) -> str:
        raise NotImplementedError

    @cached_property
    def _matter(self) -> Sequence[Text]:
        with reading() as ledgers:
            return self.matter(ledgers)

    @property
    def shown(self) -> str:
        return hashlib.sha256(repr(self._matter).encode(errors="replace")).hexdigest()[:16]

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        return self._matter

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        return (WHY,) if self._matter else ()

    def save(self, entries: Entries) -> Receipt:
        if request.form.get("shown") != self.shown:
            raise InputError("This has changed since you opened the form. Read it again first.")
        return Receipt(self.confirm(entries.text("why")))


class ConfirmSettings(_Confirmation):
    slug = "confirm-settings"
    title = "Confirm the new settings"
    commands = ("confirm settings",)

    @cached_property
    def _version(self) -> Version:
        from ovenroom.commissioning import held_settings  # apprise is slow to load.

        return held_settings.held_version(lab().room)

    @property
    def shown(self) -> str:
        """With the file's time, not its digest, against which a password could be guessed."""
        return f"{super().shown}-{lab().room.path.stat().st_mtime_ns}"

    def matter(self, ledgers: Ledgers) -> Sequence[Text]:
        from ovenroom.commissioning import held_settings

        room = lab().room
        hazards = held_settings.hazards_of(room, self._version)
        lead = f"{room.path.absolute()} has changed, and the old settings are still in force."
        return [
            Text(f"{lead} In the new ones:" if hazards else lead),
            *(Text(text, "warning") for text in hazards),
            Text("Confirm them only if that is meant. Otherwise, mend the file."),
        ]

    def confirm(self, why: str) -> str:
        from ovenroom.commissioning import held_settings

        held_settings.confirm(lab(), self._version, why, who())
        return "The settings are confirmed. Reload this page in a moment, to see what they lack."


class ConfirmFreshStart(_Confirmation):
    slug = "confirm-fresh-start"
    title = "Go on with this database"
    commands = ("confirm fresh-start",)

    def matter(self, ledgers: Ledgers) -> Sequence[Text]:
        missing = identity.awaiting_confirmation(lab())
        if missing is None:
            raise InputError("The room's record is not missing, so there is nothing to confirm.")
        text = (
            "If you confirm, this database becomes the room's record, and groups that it does not "
            "hold are not watched any more. To get them back, have a backup restored instead."
        )
        return Text(missing, "warning"), Text(text)

    def confirm(self, why: str) -> str:
        identity.confirm_fresh_start(lab(), why, who())
        return "This database is now the room's record."


class ConfirmBackups(_Confirmation):
    slug = "confirm-backups"
    title = "Confirm the backup disk"
    commands = ("confirm backups",)

    def matter(self, ledgers: Ledgers) -> Sequence[Text]:
        gone = backup_disk.gone(lab().room, ledgers.session)
        if gone is None:
            raise InputError("Backups go where they went, so there is nothing to confirm.")
        text = "Confirm only if backups are meant to go there. Otherwise, mount their disk again."
        return Text(gone, "warning"), Text(text)

    def confirm(self, why: str) -> str:
        backup_disk.confirm(lab(), why, who())
        return f"Backups go to {lab().room.backup_folder} as it is."


class ConfirmLoss(_Confirmation):
    slug = "confirm-loss"
    title = "Take note of the loss"
    commands = ("confirm loss",)

    def matter(self, ledgers: Ledgers) -> Sequence[Text]:
        lost = losses.unconfirmed(ledgers.session)
        if not lost:
            raise InputError("No loss of data is waiting to be confirmed.")
        ending = Text("Confirming ends the alert. The loss stays on record.")
        return [*(Text(text, "warning") for text in lost), ending]

    def confirm(self, why: str) -> str:
        losses.confirm(lab(), why, who())
        return "The loss is noted. A check of the record will go on naming it."


FORMS = (Backup, Compact, ConfirmSettings, ConfirmFreshStart, ConfirmBackups, ConfirmLoss)
