"""Reads one Modbus unit so that the reply to one request never passes for another's.

A read is sent only when no reply of its shape is `owed`. To get there, in order of preference:

1. Ask for a register or two more, so that the reply has another length. This costs nothing.
2. Send a fence first: a read of another shape, whose answer shows that the earlier ones are over.
3. Where a unit answers no read of another shape, wait for any repeats to pass, and ask twice.
"""

from collections import defaultdict

from daq.backoff import Backoff
from daq.modbus.blocks import Span
from daq.modbus.owed import REFUSAL, Owed, Shape, shape_of
from daq.protocols.modbus import BIT_TABLES, Modbus, Shifted, Words
from daq.reading import Cause, Fault
from daq.transports.line import Line

# How a unit, or the gateway in its place, may react to a read that it dislikes without saying so.
IGNORED = (Cause.SILENCE, Cause.GATEWAY, Cause.BUSY)

_MOST_TRIES = 5  # A gateway repeats a request up to three times.
_MOST_FENCES = 4
# A silent unit may be there, and ignore only the fence. So every nth try goes without one.
_TRIES_OF_NEW_FENCE = 3
_TRIES_OF_KNOWN_FENCE = 16


def _seldom() -> Backoff:
    """For a read that the unit has ignored, since each further try costs a time-out."""
    return Backoff(16, 8, 8192)


class Unit:
    """`may_pad` allows longer reads as a matter of course. `is_alone` is set while a poll is one
    request. `shifts` counts the replies that were seen to answer another request."""

    def __init__(self, line: Line, number: int, *, pause: float, max_read: int, step: int) -> None:
        """`step` is 2 where registers must be read in pairs."""
        self.may_pad = True
        self.is_alone = False
        self.shifts = 0
        self._line = line
        self._codec = Modbus(line.bus.protocol)
        self._number = number
        self._pause = pause
        self._max_read = max_read
        self._step = step
        self._owed = Owed()
        self._gives: dict[Span, Shape] = {}  # what each read has been seen to get
        self._longer: dict[Span, Span] = {}  # the longer read that works for each
        self._padding_trials: dict[Span, Backoff] = defaultdict(_seldom)
        self._fence_trials: dict[Span, Backoff] = defaultdict(_seldom)
        self._failures = 0  # requests in a row that the unit has not answered
        self._was_slow = False

    def read(self, span: Span) -> Words:
        if shape_of(span) in self._owed:
            if (words := self._read_longer(span)) is not None:
                return words
            if self._gives.get(span) == REFUSAL:
                self._ask(span)  # Raises, unless it has come to life. That needs proof.
            if not self._may_believe_again(span):
                self._make_way(span)
        try:
            return self._ask(span)
        except Fault as fault:
            if fault.cause != Cause.REFUSED or self._gives.get(span) == REFUSAL:
                raise
        # That refusal may have been meant for an earlier request.
        if not self._fence_off(REFUSAL, span) or shape_of(span) in self._owed:
            self._wait_out(span)
        return self._ask(span)

    def write(self, address: int, words: Words, function: int) -> None:
        """The reply names its address, and the value is read back, so it needs no guard."""
        self._line.await_repeats()
        self._line.ask(self._codec.write(self._number, address, words, function), self._pause)

    def _may_believe_again(self, span: Span) -> bool:
        """A unit that is read in one request gets no second while all is calm. The only reply
        that could be mistaken holds the same registers, and was sent promptly and once."""
        is_calm = not self._failures and not (self._was_slow and self._line.may_repeat)
        return self.is_alone and is_calm and self._owed.is_only_from(span, shape_of(span))

    def _read_longer(self, span: Span) -> Words | None:
        """None if the unit gives no longer read, or if the shape of that is owed too."""
        known = self._longer.get(span)
        longer = known or self._longer_to_try(span)
        if longer is None or shape_of(longer) in self._owed:
            return None
        try:
            words = self._ask(longer)
        except Fault as fault:
            if fault.cause == Cause.REFUSED:
                self._longer.pop(span, None)
            elif known or fault.cause not in IGNORED:
                raise
            self._blame(self._padding_trials[span])
            return None
        self._longer[span] = longer
        return words[: span.size]

    def _longer_to_try(self, span: Span) -> Span | None:
        if not self.may_pad or self._failures or self._gives.get(span) == REFUSAL:
            return None
        longer = next((s for s in self._longer_reads(span) if shape_of(s) not in self._owed), None)
        if longer is None or self._gives.get(longer) == REFUSAL:
            return None
        return longer if self._padding_trials[span].take_turn() else None

    def _longer_reads(self, span: Span) -> list[Span]:
        table, address, size = span
        step = 8 if table in BIT_TABLES else self._step
        most = min(size + (3 if self.may_pad else 1) * step, self._max_read, 65536 - address)
        return [Span(table, address, longer) for longer in range(size + step, most + 1, step)]

    def _make_way(self, span: Span) -> None:
        shape = shape_of(span)
        if self._fence_off(shape, span):
            return
        if self._failures:
            self._ask_in_vain(span)  # The unit is there, so the fences deserve another chance.
            if self._fence_off(shape, span):
                return
        self._wait_out(span)

    def _fence_off(self, shape: Shape, span: Span) -> bool:
        """Make sure that no reply of this shape is owed. False if no fence gets an answer."""
        for _ in range(_MOST_FENCES):
            if shape not in self._owed or (fence := self._fence(shape, span)) is None:
                break
            is_trial = fence not in self._gives and not self._failures
            try:
                self._ask(fence)
            except Fault as fault:
                if is_trial and fault.cause in IGNORED:
                    self._blame(self._fence_trials[fence])
                elif fault.cause != Cause.REFUSED:
                    raise
        return shape not in self._owed

    def _fence(self, shape: Shape, span: Span) -> Span | None:
        """A read whose answer would prove that the oldest request of this shape is over."""
        owed, gives = self._owed, self._gives

        def proof(fence: Span) -> int:
            return owed.place(gives.get(fence) or shape_of(fence))

        # A part of the span comes before a longer read, which may touch a missing register.
        parts = [span._replace(size=size) for size in range(span.size - 1, 0, -1)[:2]]
        new = [read for read in (*parts, *self._longer_reads(span)) if read not in gives]
        known = sorted(gives, key=lambda read: read.size)
        useful = [read for read in (*known, *new) if proof(read) > owed.place(shape)]
        if not self._failures:
            # A unit that is silent keeps to one fence, so that others stay fresh for its return.
            useful.sort(key=proof, reverse=True)
        fence = next((r for r in useful if r in gives or self._fence_trials[r].take_turn()), None)
        tries = _TRIES_OF_KNOWN_FENCE if fence in gives else _TRIES_OF_NEW_FENCE
        return None if self._failures % tries == tries - 1 else fence

    def _blame(self, trial: Backoff) -> None:
        """The unit was answering, so for all we know it has ignored only this read."""
        trial.failed()
        self._failures = 0

    def _wait_out(self, span: Span) -> None:
        self._line.await_repeats()
        self._ask_in_vain(span)
        self._line.await_repeats()
        self._owed.forget()

    def _ask_in_vain(self, span: Span) -> None:
        """For a reply that cannot be believed, but takes the place of any that is owed."""
        try:
            self._ask(span)
        except Fault as fault:
            if fault.cause != Cause.REFUSED:
                raise

    def _ask(self, span: Span) -> Words:
        """One read, entered in the account of what is owed."""
        owed, shape = self._owed, shape_of(span)
        is_news = self._gives.get(span) != shape and shape not in owed
        owed.asked(span, shape)
        try:
            words = self._exchange(span)
        except Fault as fault:
            if fault.cause != Cause.REFUSED:
                self._failures += 1
                raise
            if owed.is_only_from(span, REFUSAL):
                self._gives[span] = REFUSAL
            owed.got(REFUSAL)
            self._failures = 0
            raise
        if is_news:
            self._gives[span] = shape
        owed.got(shape)
        self._failures = 0
        self._was_slow = self._line.was_slow
        return words

    def _exchange(self, span: Span) -> Words:
        """Asks again if a gateway hands on its repeat of the last request in place of the reply."""
        line = self._line
        tries = 0
        while True:
            tries += 1
            if self.shifts:
                line.await_repeats()
            may_repeat = line.may_repeat
            try:
                return line.ask(self._codec.read(self._number, *span), self._pause)
            except Fault as fault:
                is_shift = isinstance(fault, Shifted) or (may_repeat and fault.cause == Cause.NOISE)
                if not is_shift or tries == _MOST_TRIES:
                    raise
                self.shifts += 1
                line.expect_repeats()
