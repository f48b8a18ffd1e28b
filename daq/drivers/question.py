"""A request that some models lack. Only the device can say so: silence is no refusal."""

from enum import Enum
from typing import Generic

from daq.backoff import Backoff
from daq.protocols import Query, T
from daq.reading import Cause, Fault, Undecided
from daq.transports.line import Line

_TRIES = 2  # in one poll
_PATIENCE_OF_A_CHECK = 6  # silences


class Role(Enum):
    """How much the temperature depends on a question."""

    CHECK = "There is no reading until it is answered, refused or long ignored."
    MARKER = "Its reply shows that earlier ones came in their turn."
    ASIDE = "A reading can do without it."


class Question(Generic[T]):
    """Once it has been answered, it must always be. A check or marker that is refused is put again
    at every poll. A question that has only ever met silence is put less and less often."""

    def __init__(self, line: Line, query: Query[T], name: str, role: Role) -> None:
        self.is_answered = False
        self.is_refused = False
        self._line = line
        self._query = query
        self._name = name
        self._role = role
        self._silences = 0
        self._backoff = Backoff()

    def ask(self, *, insist: bool = False) -> T | None:
        """None if the device lacks it. With `insist`, only a refusal shows that."""
        if self.is_answered:
            return self._ask_again()
        patience = _PATIENCE_OF_A_CHECK if self._role is Role.CHECK else _TRIES
        is_settled = self._silences >= patience or self.is_refused
        is_due = insist or (self.is_refused and self._role is not Role.ASIDE)
        if is_settled and not is_due and not self._backoff.take_turn():
            return None
        for _ in range(1 if is_settled else _TRIES):
            try:
                return self._ask_anew()
            except Fault as fault:
                if fault.cause != Cause.SILENCE:
                    raise
                self._silences += 1
        reason = f"the device gives no answer to {self._name}"
        if self._silences < patience and not self.is_refused:
            raise Undecided(Cause.SILENCE, reason)
        if is_due:
            raise Fault(Cause.SILENCE, reason)
        self._backoff.failed()
        return None

    def _ask_anew(self) -> T | None:
        # A stray byte or a late reply can look like a refusal, so the first one is confirmed.
        for _ in range(1 if self.is_refused else _TRIES):
            try:
                answer = self._line.ask(self._query)
            except Fault as fault:
                if fault.cause != Cause.REFUSED:
                    raise
            else:
                self.is_answered = True
                return answer
        self.is_refused = True
        self._backoff.failed()
        return None

    def _ask_again(self) -> T | None:
        try:
            return self._line.ask(self._query)
        except Fault as fault:
            if fault.cause != Cause.REFUSED:
                raise
            if self._role is Role.CHECK:
                reason = f"the device has begun to refuse {self._name}"
                raise Fault(Cause.REFUSED, reason) from None
            return None
