"""Whether the page's address is of any use on another device."""

import ipaddress
import socket
from urllib.parse import urlsplit


def is_only_here(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        # inet_aton also reads short forms, such as 127.1.
        address = ipaddress.ip_address(host if ":" in host else socket.inet_aton(host))
    except (OSError, ValueError):
        return host.rstrip(".").rpartition(".")[2] == "localhost"
    return address.is_loopback or address.is_unspecified
