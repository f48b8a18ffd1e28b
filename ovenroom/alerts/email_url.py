"""Builds the apprise URL of an e-mail channel. It sends nothing, and stores nothing."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from urllib.parse import quote

from ovenroom.errors import InputError, quoted

# apprise's name for each kind of security, and the port that is usual for it.
USUAL_PORTS = {"starttls": 587, "ssl": 465, "insecure": 25}
MOST_RECIPIENTS = 20

_LONGEST_ADDRESS = 254
_SERVER = re.compile(r"[A-Za-z0-9]([A-Za-z0-9.-]{0,251}[A-Za-z0-9])?")
_ADDRESS = re.compile(r"[\w.+'-]+@[\w-]+(\.[\w-]+)+", re.ASCII)


@dataclass(frozen=True)
class Mail:
    server: str
    port: int
    security: str
    user: str
    password: str = field(repr=False)
    sender: str
    recipients: Sequence[str]


def is_server(text: str) -> bool:
    return bool(_SERVER.fullmatch(text))


def is_address(text: str) -> bool:
    return len(text) <= _LONGEST_ADDRESS and bool(_ADDRESS.fullmatch(text))


def url_of(mail: Mail) -> str:
    """It is given out only if apprise reads back from it exactly what went in."""
    login = f"{_escaped(mail.user)}:{_escaped(mail.password)}@" if mail.user else ""
    scheme = "mailto" if mail.security == "insecure" else "mailtos"
    recipients = ",".join(_escaped(one, "@") for one in mail.recipients)
    # Without `smtp`, apprise puts its own server and login in for providers that it knows.
    url = (
        f"{scheme}://{login}{mail.server}:{mail.port}?smtp={mail.server}&mode={mail.security}"
        f"&from={_escaped(mail.sender, '@')}&to={recipients}"
    )
    _require_understood(url, mail)
    return url


def _escaped(text: str, safe: str = "") -> str:
    return quote(text, safe=safe, errors="replace")


def _require_understood(url: str, mail: Mail) -> None:
    from ovenroom.alerts.plugins import plugin_of  # apprise is slow to load.

    plugin = plugin_of(url)
    if plugin is None:
        raise InputError("no e-mail URL can be made of these; check the server and the sender")
    understood = {address for _, address in plugin.targets}
    for recipient in mail.recipients:
        if recipient not in understood:
            raise InputError(f"alerts cannot be sent to an address like {quoted(recipient)}")
    is_same = {
        "server": plugin.smtp_host == mail.server and plugin.port == mail.port,
        "user": (plugin.user or "") == mail.user,
        "password": (plugin.password or "") == mail.password,
        "sender": plugin.from_addr[1] == mail.sender,
    }
    for part, is_kept in is_same.items():
        if not is_kept:
            raise InputError(f"this {part} cannot be written in an e-mail URL; use another")
