"""Limits the guessing of passwords, so that whoever guesses locks out nobody else.

Failures count against a client's address, and against a name at that address. A wider limit on
the name alone stops guessing from many addresses. One address cannot reach that limit, and it
does not hold for an address from which the name has logged in.
"""

import ipaddress
import re
import threading
import time
from collections import deque
from typing import NamedTuple

from ovenroom.settings.room_file import Web

_WINDOW_SECONDS = 300
_TRIES_A_NAME_AT_AN_ADDRESS = 5
_TRIES_AN_ADDRESS = 30
_TRIES_A_NAME = 20
_MOST_REMEMBERED = 10_000
_WITH_PORT = re.compile(r"\[(.+)\](?::\d+)?|([\d.]+):\d+")


class _Attempt(NamedTuple):
    at: float
    name: str
    address: str


class Attempts:
    """Recent failed logins. Each attempt counts as one until it succeeds."""

    def __init__(self) -> None:
        self._failed: deque[_Attempt] = deque(maxlen=_MOST_REMEMBERED)
        self._succeeded: deque[tuple[str, str]] = deque(maxlen=_MOST_REMEMBERED)
        self._guard = threading.Lock()

    def allow(self, name: str, address: str) -> bool:
        """Whether this name may try again from this address. If so, the attempt is counted."""
        with self._guard:
            now = time.monotonic()
            recent = [one for one in self._failed if now - one.at < _WINDOW_SECONDS]
            from_here = [one.name for one in recent if one.address == address]
            if len(from_here) >= _TRIES_AN_ADDRESS:
                return False
            if from_here.count(name) >= _TRIES_A_NAME_AT_AN_ADDRESS:
                return False
            is_besieged = sum(one.name == name for one in recent) >= _TRIES_A_NAME
            if is_besieged and (name, address) not in self._succeeded:
                return False
            self._failed.append(_Attempt(now, name, address))
            return True

    def forgive(self, name: str, address: str) -> None:
        """Failures from other addresses stay: they may be a stranger's."""
        with self._guard:
            others = [one for one in self._failed if (one.name, one.address) != (name, address)]
            self._failed = deque(others, maxlen=_MOST_REMEMBERED)
            if (name, address) not in self._succeeded:
                self._succeeded.append((name, address))


def client_of(web: Web, peer: str, forwarded_for: str) -> str:
    """The address that a request counts against. For IPv6 it is the /64, which one home gets.

    A proxy adds its client to the end of X-Forwarded-For. All before that is the client's own word.
    """
    address = _parsed(peer)
    if address is None:
        return peer
    is_named = web.proxy is not None and address == _parsed(web.proxy)
    if is_named or (web.public_url and address.is_loopback):
        address = _parsed(forwarded_for.rpartition(",")[2].strip()) or address
    if address.version == 6:
        return str(ipaddress.IPv6Network((int(address), 64), strict=False))
    return str(address)


def _parsed(text: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    if found := _WITH_PORT.fullmatch(text):
        text = found[1] or found[2]
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address
