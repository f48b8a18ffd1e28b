"""Codecs: bytes in, value out, and no I/O."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from daq.reading import Cause, Fault

T = TypeVar("T")


@dataclass(slots=True)
class Query(Generic[T]):
    """A request, and how to find its reply among the bytes received since it was sent.

    `parse` returns None until the reply is whole, and raises Fault for one that holds no value.
    `echoed` marks a request whose reply is a copy of it. `refusal` is a reply that counts only if
    nothing follows it.
    """

    request: bytes
    parse: Callable[[bytes], T | None]
    echoed: bool = False
    refusal: bytes | None = None


def only_frame(pattern: re.Pattern[bytes], received: bytes) -> re.Match[bytes] | None:
    """For replies that do not name their sender: of two, nobody can say which is ours."""
    frames = list(pattern.finditer(received))
    if len(frames) > 1:
        raise Fault(Cause.NOISE, "noise: two replies to one request", received[:32].hex(" "))
    return frames[0] if frames else None
