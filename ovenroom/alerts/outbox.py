"""The messages that some channel, or the database, has yet to take."""

import logging
import secrets
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

log = logging.getLogger(__name__)

_MOST_LETTERS = 1000  # It is reached only if the database stays away for months.


class Tone(StrEnum):
    """What a channel may show as a colour or an icon."""

    TROUBLE = "trouble"
    REMINDER = "reminder"
    ALL_CLEAR = "all-clear"
    REPORT = "report"
    TEST = "test"


class Message(NamedTuple):
    """The most urgent facts come first, since a channel may take only the beginning."""

    tone: Tone
    title: str
    body: str


def new_serial() -> str:
    return secrets.token_hex(8)


@dataclass
class Letter:
    """A message on its way.

    `waiting` holds the channels that it is still to reach, and `taken` when the others took it.
    `about` holds the stored keys of the alarms that it tells of.
    """

    message: Message
    at: float
    waiting: list[str]
    about: list[str] = field(default_factory=list)
    escalated: bool = False
    serial: str = field(default_factory=new_serial)
    taken: dict[str, float] = field(default_factory=dict)


@dataclass
class Outbox:
    """A letter stays until nobody waits for it and the database knows that."""

    letters: list[Letter] = field(default_factory=list)
    changes: int = 0

    def post(self, letter: Letter) -> None:
        log.info("alert: %s", letter.message.title)
        self.letters = [*self.letters[-_MOST_LETTERS:], letter]
        self.changes += 1

    def waiting_for(self, channel: str) -> list[Letter]:
        return [letter for letter in self.letters if channel in letter.waiting]

    def strike(self, letter: Letter, channel: str, taken_at: float | None = None) -> None:
        """The channel has taken the letter, or will never get it."""
        if channel in letter.waiting:
            letter.waiting.remove(channel)
        if taken_at is not None:
            letter.taken[channel] = taken_at
        self.changes += 1

    def keep_to(self, channels: Collection[str]) -> None:
        """Nothing waits for a channel that has left the settings."""
        for letter in self.letters:
            for gone in set(letter.waiting) - set(channels):
                self.strike(letter, gone)

    def discard(self, serials: Iterable[str]) -> None:
        done = set(serials)
        self.letters = [letter for letter in self.letters if letter.serial not in done]
