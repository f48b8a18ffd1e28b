"""Which settings are in force.

A changed file is taken up within two ticks, unless it cannot be used, or would stop the watch on
groups in the ovens. Then the last accepted settings stay in force, even across a restart, until the
file is mended, the groups are out, or a person confirms it.
"""

import logging
from collections.abc import Sequence
from operator import is_
from pathlib import Path
from typing import NamedTuple

from daq.profile import shipped_names
from ovenroom.alerts.channels import channels_of
from ovenroom.alerts.kinds import Concern
from ovenroom.alerts.knowledge import Inside
from ovenroom.alerts.memory import MemoryFile
from ovenroom.alerts.rules import settings as rules
from ovenroom.errors import InputError
from ovenroom.settings import accepted
from ovenroom.settings.accepted import Version
from ovenroom.settings.room import Room
from ovenroom.store.location import location_of, own_file, own_file_of_settings

log = logging.getLogger(__name__)

Stamp = tuple[int, int, int] | None
_SHIPPED = frozenset(shipped_names())


def settings_to_start_with(path: Path) -> Room:
    """Those in the file, unless groups are in the ovens and need the last accepted ones."""
    try:
        version = _usable_version(path)
    except InputError:
        last = accepted.read_copy(path, own_file_of_settings(path, "accepted"))
        if last and _last_known_groups(last.room):
            return last.room
        raise
    room = version.room
    copy = own_file(room, "accepted")
    last = None if accepted.is_copy_of(version, copy) else accepted.read_copy(path, copy)
    if last and rules.hazards(last.room, room, _last_known_groups(room)):
        return last.room
    return room


def _usable_version(path: Path) -> Version:
    version = accepted.read_version(path)
    channels_of(version.room)
    location_of(version.room)
    return version


def _last_known_groups(room: Room) -> list[Inside]:
    knowledge = MemoryFile(own_file(room, "watch")).load().knowledge
    return knowledge.groups if knowledge else []


class _Choice(NamedTuple):
    version: Version
    concerns: list[Concern]


class SettingsWatch:
    """Follows the settings file, its profiles and the accepted copy.

    Only the main thread calls `changed`. `concerns` may be called from any: at worst it is a tick
    behind.
    """

    def __init__(self, room: Room) -> None:
        self._room = room
        self._location = location_of(room)
        self._copy = own_file(room, "accepted")
        self._accepted: Version | None = None
        self._files = [room.path, self._copy, *profile_files(room)]
        self._wanted = Version(room, b"")
        self._problem: str | None = None
        self._choice: tuple[Sequence[object], _Choice] | None = None
        self._seen = self._loaded = self._stamps()
        self._load()

    @property
    def last_accepted(self) -> Room | None:
        return self._accepted.room if self._accepted else None

    def changed(self, groups: Sequence[Inside], *, are_current: bool) -> Room | None:
        """New settings to take up. They are accepted for good only if `groups` are current."""
        before, self._seen = self._seen, self._stamps()
        has_stood_still = self._seen == before  # An editor may be half-way, so wait a tick.
        if has_stood_still and self._seen != self._loaded:
            self._load()
            self._loaded = self._seen
        version = self._choose(groups).version
        if are_current and version is not self._accepted:
            self._accept(version)
        is_new = version.room is not self._room and version.room != self._room
        self._room = version.room
        return version.room if is_new else None

    def concerns(self, groups: Sequence[Inside]) -> list[Concern] | None:
        """None while a change of the files, which may mend them, has yet to be read."""
        found = self._choose(groups).concerns
        return None if found and self._stamps() != self._loaded else found

    def _choose(self, groups: Sequence[Inside]) -> _Choice:
        """For speed, it is worked out again only when the files or the groups have changed."""
        inputs = (self._wanted, self._accepted, self._problem, groups)
        known = self._choice
        if known is None or not all(map(is_, known[0], inputs)):
            known = self._choice = (inputs, self._weigh(groups))
        return known[1]

    def _weigh(self, groups: Sequence[Inside]) -> _Choice:
        old = self._accepted
        if old is None or not self._is_here(old.room):
            old = Version(self._room, b"")
        version = old
        hazards = rules.hazards(old.room, self._wanted.room, groups)
        if self._problem:
            concerns = [rules.unusable(self._problem)]
        elif hazards:
            concerns = [rules.held(hazards)]
        elif not self._is_here(self._wanted.room):
            problem = f"{old.room.path}: another database, or another room on it, needs a restart"
            concerns = [rules.unusable(problem)]
        else:
            version = self._wanted
            concerns = []
        return _Choice(version, concerns + rules.unwatched(version.room, groups))

    def _load(self) -> None:
        path = self._room.path
        try:
            wanted = _usable_version(path)
        except (InputError, OSError, ValueError) as error:
            log.error("the old settings stay in force: %s", error)
            self._problem = str(error)
        else:
            # A large room takes megabytes, so equal settings are held once.
            self._wanted = wanted._replace(room=self._room) if wanted.room == self._room else wanted
            self._problem = None
            self._files = [path, self._copy, *profile_files(wanted.room)]
        # `ovenroom confirm settings` writes the copy.
        if self._problem is None and accepted.is_copy_of(self._wanted, self._copy):
            self._accepted = self._wanted
        else:
            self._accepted = accepted.read_copy(path, self._copy) or self._accepted

    def _accept(self, version: Version) -> None:
        is_stored = self._accepted is not None and self._accepted.content == version.content
        self._accepted = version
        if version.content and not is_stored:
            try:
                accepted.write_copy(version, self._copy)
            except InputError as error:
                log.error("%s; a restart would take up any settings", error)

    def _is_here(self, room: Room) -> bool:
        """Whether its database is the one that is open."""
        try:
            return location_of(room) == self._location
        except InputError:
            return False

    def _stamps(self) -> list[Stamp]:
        return [_stamp(path) for path in self._files]


def profile_files(room: Room) -> list[Path]:
    """The user's own profiles."""
    sources = [one for c in room.chambers.values() for one in (c.keys, *c.keys.references)]
    names = {source.profile for source in sources if source.profile}
    return sorted(room.folder / name for name in names - _SHIPPED)


def _stamp(path: Path) -> Stamp:
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_ino, found.st_mtime_ns, found.st_size
