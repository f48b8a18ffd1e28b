"""Sending stored messages through apprise."""

import hashlib
import logging
import re

from apprise import Apprise, NotifyType

from ovenroom.errors import InputError
from ovenroom.settings.room import Room

log = logging.getLogger(__name__)

# Its log lines quote URLs, which hold passwords.
logging.getLogger("apprise").disabled = True

_TYPES = {
    "trouble": NotifyType.FAILURE,
    "reminder": NotifyType.WARNING,
    "all-clear": NotifyType.SUCCESS,
}


class Channel:
    """One on the second list gets only what is escalated."""

    def __init__(self, room: Room, number: int, url: str, *, second_list: bool) -> None:
        self._apprise, self.second_list = Apprise(), second_list
        scheme = re.match(r"\w{1,20}(?=://)", url)
        self.name = f"{'escalation ' * second_list}channel {number}"
        self.name += f" ({scheme[0]})" if scheme else ""
        self.key = hashlib.sha256(url.encode()).hexdigest()[:16]
        if not self._apprise.add(url) or len(self._apprise) != 1:
            key = "escalation_urls" if second_list else "urls"
            raise InputError(f"{room.path}: alerts, {key}: {self.name} is not a valid apprise URL")

    def send(self, kind: str, title: str, body: str) -> bool:
        level = _TYPES.get(kind, NotifyType.INFO)
        return bool(self._apprise.notify(body, title, level, body_format="text", timeout=30))


def channels_of(room: Room) -> list[Channel]:
    channels: dict[str, Channel] = {}
    lists = (room.file.alerts.urls, room.file.alerts.escalation_urls)
    for second_list, urls in zip((False, True), lists, strict=True):
        for number, url in enumerate(urls, 1):
            channels.setdefault(
                url.strip(), Channel(room, number, url.strip(), second_list=second_list)
            )
    return list(channels.values())
