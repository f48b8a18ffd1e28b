"""What the drivers of text protocols share.

Their replies do not say whom they are from, and carry a weak checksum or none. So a temperature is
read until two replies agree, and a request with a reply of another shape follows it: if that one
is answered in its turn, the replies before it were not late answers to something else.

That holds until a gateway that keeps surplus replies has fallen several behind, when the replies of
an earlier poll may fit this one. So after repeated noise, the line must prove itself again.
"""

import random
from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from daq.device import Device, Outcomes
from daq.drivers.question import Question, Role
from daq.protocols import Query, T
from daq.reading import Cause, Fault
from daq.sensor import Sensor
from daq.transports.line import Line

# The device has answered, so these are one sensor's trouble and not the whole poll's.
ANSWERED = (Cause.SENSOR, Cause.IMPLAUSIBLE, Cause.REFUSED)

_AGREEMENT = 0.5  # degrees, between replies a moment apart
_NOISY_POLLS = 2  # in a row, after which a gateway may be behind
_PROOF_REQUESTS = 24  # One that is behind passes once in 2 ** 24 tries.


class TextDevice(Device):
    def __init__(self, line: Line, sensors: Iterable[Sensor]) -> None:
        super().__init__(line.bus, sensors)
        self._line = line
        self._questions: dict[bytes, Question[Any]] = {}

    @abstractmethod
    def _converse(self) -> tuple[Outcomes, object]:
        """One poll's requests. It returns what `Device._poll` does."""

    def _unlike_requests(self) -> Sequence[Callable[[], object]]:
        """Two requests, each of which raises Fault if it gets the other's reply.

        They are needed only where a unit's replies could pass for its neighbour's.
        """
        return ()

    def _poll(self) -> tuple[Outcomes, object]:
        line = self._line
        line.settle()
        surplus = line.surplus
        try:
            if line.noisy_polls >= _NOISY_POLLS and line.bus.host:
                self._prove_turns()
            found = self._converse()
            if line.surplus != surplus:
                raise Fault(Cause.NOISE, "noise: more replies came than were asked for")
        except Fault as fault:
            if fault.cause == Cause.NOISE:
                line.noisy_polls += 1
            raise
        line.noisy_polls = 0
        return found

    def _prove_turns(self) -> None:
        """In a random order, which no earlier replies can fit."""
        if requests := self._unlike_requests():
            for request in random.choices(requests, k=_PROOF_REQUESTS):
                request()
        self._line.noisy_polls = 0

    def _question(self, query: Query[T], name: str, role: Role) -> Question[T]:
        if query.request not in self._questions:
            self._questions[query.request] = Question(self._line, query, name, role)
        return self._questions[query.request]

    def _agreed(self, query: Query[str], number: Callable[[str], float]) -> str:
        """The text of a value that two replies agree on."""
        texts = [self._line.ask(query), self._line.ask(query)]
        if texts[0] != texts[1]:
            texts.append(self._line.ask(query))
        if len(set(texts)) < 3:
            return texts[-1]
        low, middle, high = sorted(texts, key=number)
        if min(number(middle) - number(low), number(high) - number(middle)) > _AGREEMENT:
            raise Fault(Cause.NOISE, "noise: repeated readings disagree", ", ".join(texts))
        return middle


def attempt(step: Callable[[], T]) -> T | Fault:
    """What one sensor's step gives, or its reason. A failure of the whole device is raised."""
    try:
        return step()
    except Fault as fault:
        if fault.cause not in ANSWERED:
            raise
        return fault.with_traceback(None)
