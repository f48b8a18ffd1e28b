"""The process's one memory of what is slow to work out.

An answer is kept under a digest of all that it rests on. So nothing is ever marked out of date:
other data give another digest, and the old answer is dropped when its room is needed.
"""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

T = TypeVar("T")

_MOST_ANSWERS = 1000  # An index takes about ten, with its graphs.


@dataclass
class _Slot:
    working: threading.Lock = field(default_factory=threading.Lock)
    is_filled: bool = False
    answer: Any = None


class Memo:
    def __init__(self, most: int) -> None:
        self._most = most
        self._slots: OrderedDict[bytes, _Slot] = OrderedDict()
        self._guard = threading.Lock()

    def answer(self, inputs: object, work: Callable[[], T]) -> T:
        """What `work` gives. The `repr` of `inputs` must hold all that it depends on.

        A thread that asks while another is at the same work waits for that answer. Answers are
        shared, so they must not be changed, nor hold rows of the database. A failure is not kept.
        """
        slot = self._slot(hashlib.sha256(ascii(inputs).encode()).digest())
        with slot.working:
            if not slot.is_filled:
                slot.answer = work()
                slot.is_filled = True
            answer: T = slot.answer
        return answer

    def _slot(self, key: bytes) -> _Slot:
        with self._guard:
            slot = self._slots.setdefault(key, _Slot())
            self._slots.move_to_end(key)
            if len(self._slots) > self._most:
                self._slots.popitem(last=False)
        return slot


_memo = Memo(_MOST_ANSWERS)


def remembered(function: Callable[..., T], *arguments: Any, **keywords: Any) -> T:
    """Calls a function that depends on its arguments alone, once for equal arguments."""
    inputs = (function, arguments, keywords)
    return _memo.answer(inputs, lambda: function(*arguments, **keywords))


def remembered_as(inputs: object, work: Callable[[], T]) -> T:
    """See `Memo.answer`."""
    return _memo.answer(inputs, work)
