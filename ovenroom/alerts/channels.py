"""The places that alerts go to, reached through apprise."""

import copy
import hashlib
import logging
import re
import unicodedata
from enum import Enum, auto
from typing import Any, NamedTuple
from urllib.parse import unquote

from apprise import Apprise, NotifyType

from ovenroom.alerts.outbox import Message, Tone
from ovenroom.alerts.plugins import plugin_of
from ovenroom.errors import InputError
from ovenroom.settings.room import Room

# apprise says why it failed only in its log, where it also quotes URLs with their passwords.
_APPRISE_LOG = logging.getLogger("apprise")
_APPRISE_LOG.setLevel(logging.DEBUG)
_APPRISE_LOG.propagate = False

_TYPES = {
    Tone.TROUBLE: NotifyType.FAILURE,
    Tone.REMINDER: NotifyType.WARNING,
    Tone.ALL_CLEAR: NotifyType.SUCCESS,
}
_TIMEOUT_SECONDS = 30
_ONE_SMS = 160
_WHAT_TO_DO = "What to do: "
_RECIPIENT_LISTS = ("targets", "topics", "channels", "rooms")  # as apprise's services call them
_HTTP_STATUS = re.compile(r"error=(\d{3})\b")
_SMTP_REPLY = re.compile(r"\(([45]\d\d), b?['\"]([^'\"]*)")
_RESPONSE = re.compile(r"Response Details:\s*b?['\"]?(.*?)['\"]?$", re.DOTALL)
_SOCKET_ERROR = re.compile(r"\[(?:Errno -?\d+|SSL[^\]]*)\] [\w ,:-]+|timed out")
_SAYS_NOTHING_OF_THE_MESSAGE = (401, 403, 404, 408, 429)


class Outcome(Enum):
    SENT = auto()
    REFUSED = auto()  # It objects to this message, and may take another.
    FAILED = auto()  # It answers with an error that may or may not be about the message.
    UNREACHABLE = auto()


class Receipt(NamedTuple):
    """`reason` is the channel's own, with no secret in it."""

    outcome: Outcome
    reason: str = ""


class Channel:
    """One recipient of one URL. One on the second list gets only what is escalated.

    A URL with several recipients becomes several channels. Otherwise one wrong address would make
    the others get each alert again and again. `listed_as` is the name that they share.
    """

    def __init__(self, url: str, plugin: Any, listed_as: str, second_list: bool) -> None:
        self.key = hashlib.sha256(url.encode()).hexdigest()[:16]
        self.name = listed_as
        self.listed_as = listed_as
        self.second_list = second_list
        self._url = url
        self._plugin = plugin

    def recipients(self) -> list["Channel"]:
        lists = [key for key in _RECIPIENT_LISTS if getattr(self._plugin, key, None)]
        targets = getattr(self._plugin, lists[0]) if len(lists) == 1 else None
        if not isinstance(targets, list) or len(targets) < 2:
            return [self]
        found = []
        for number, target in enumerate(targets, 1):
            plugin = copy.copy(self._plugin)
            setattr(plugin, lists[0], [target])
            channel = Channel(self._url, plugin, self.listed_as, self.second_list)
            channel.key += f"-{number}"
            channel.name = f"recipient {number} of {self.listed_as}"
            found.append(channel)
        return found

    def send(self, message: Message, most: int | None = None) -> Receipt:
        """Cut to the channel's stated limits, or else to `most` plain characters in all."""
        title, body = self._fitted(message) if most is None else ("", _plain(message, most))
        sender = Apprise()
        sender.add(self._plugin)
        with sender.notify(
            body,
            title,
            _TYPES.get(message.tone, NotifyType.INFO),
            body_format="text",
            timeout=_TIMEOUT_SECONDS,
            log_level=logging.DEBUG,
        ) as result:
            if result:
                return Receipt(Outcome.SENT)
            entries = [(entry.level, entry.message) for entry in result.logs()]
        outcome, reason = _failure(entries)
        return Receipt(outcome, _cut(self._without_secrets(" ".join(reason.split())), 200))

    def _fitted(self, message: Message) -> tuple[str, str]:
        longest_title: int = self._plugin.title_maxlen
        longest_body: int = self._plugin.body_maxlen
        if longest_title <= 0:
            return "", _cut(f"{message.title}\n{message.body}", longest_body)
        title = _cut(message.title, min(longest_title, longest_body // 2))
        # Some services count the title as a part of the body, and add marks around it.
        return title, _cut(message.body, longest_body - len(title) - 10)

    def _without_secrets(self, text: str) -> str:
        after_scheme = self._url.partition("://")[2]
        parts = {part for part in re.split(r"[/:@?&=,]", after_scheme) if len(part) >= 4}
        parts |= {unquote(part) for part in parts}
        if password := getattr(self._plugin, "password", None):
            parts |= {password, unquote(password)}
        for part in sorted(parts, key=len, reverse=True):
            text = re.sub(re.escape(part), "...", text, flags=re.IGNORECASE)
        return text


def channels_of(room: Room) -> list[Channel]:
    """A URL that is on both lists is on the first."""
    alerts = room.file.alerts
    found: dict[str, Channel] = {}
    for setting, urls in (("urls", alerts.urls), ("escalation_urls", alerts.escalation_urls)):
        second_list = setting == "escalation_urls"
        for number, url in enumerate(map(str.strip, urls), 1):
            name = f"escalation channel {number}" if second_list else f"channel {number}"
            if scheme := re.match(r"\w{1,20}(?=://)", url):
                name += f" ({scheme[0]})"
            plugin = plugin_of(url)
            if plugin is None:
                raise InputError(
                    f"{room.path}: alerts, {setting}: {name} is not a valid apprise URL"
                )
            found.setdefault(url, Channel(url, plugin, name, second_list))
    return [recipient for channel in found.values() for recipient in channel.recipients()]


def _failure(entries: list[tuple[str, str]]) -> tuple[Outcome, str]:
    """What apprise's log shows of a failure."""
    warnings = " ".join(text for level, text in entries if level in ("WARNING", "ERROR"))
    everything = "\n".join(text for _, text in entries if "Payload" not in text)
    if status := _HTTP_STATUS.search(warnings):
        code = int(status[1])
        responses = filter(None, (_RESPONSE.match(text) for _, text in entries))
        said = next((response[1] for response in responses), "")
        is_refusal = 400 <= code < 500 and code not in _SAYS_NOTHING_OF_THE_MESSAGE
        return Outcome.REFUSED if is_refusal else Outcome.FAILED, f"HTTP {code} {said}"
    if reply := _SMTP_REPLY.search(everything):
        is_refusal = reply[1].startswith("55")
        return Outcome.REFUSED if is_refusal else Outcome.FAILED, f"SMTP {reply[1]} {reply[2]}"
    if error := _SOCKET_ERROR.search(everything):
        return Outcome.UNREACHABLE, f"no connection: {error[0]}"
    return Outcome.FAILED, warnings or "it gave no reason"


def _plain(message: Message, most: int) -> str:
    """In ASCII, since one other character more than halves what an SMS holds."""
    lines = message.body.splitlines()
    if most <= _ONE_SMS:  # The title has the main facts, so what to do comes next.
        lines.sort(key=lambda line: not line.startswith(_WHAT_TO_DO))
    body = " ".join(line.removeprefix(_WHAT_TO_DO) for line in lines)
    text = f"{message.title}. {body}".replace("°", "").replace("±", "+/-")
    letters = unicodedata.normalize("NFKD", " ".join(text.split()))
    # Names in other scripts are kept: an oven that cannot be named cannot be found.
    return _cut("".join(c for c in letters if not unicodedata.combining(c)), most)


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[: max(1, most - 3)] + "..."
