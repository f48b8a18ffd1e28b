"""Codecs: bytes in, value out, and no I/O."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Query(Generic[T]):
    """A request, and how to find its reply among the bytes received since it was sent.

    `parse` returns None until the reply is whole, and raises Fault for one that holds no value.
    `echoed` marks a request whose reply is a copy of it.
    """

    request: bytes
    parse: Callable[[bytes], T | None]
    echoed: bool = False
