"""Takes letters to one channel, so that a dead channel holds up no other.

Letters go in order. One that the channel objects to is tried in shorter forms, and then the next
letter is tried. If that gets through, the channel works, and the first is given up. If nothing gets
through, the channel is down: the letters are kept, and tried at growing intervals.
"""

import logging
from collections import Counter
from math import inf

from daq.clock import Clock
from ovenroom.alerts.channels import Channel, Outcome, Receipt
from ovenroom.alerts.engine import Engine
from ovenroom.alerts.kinds import Key, Kind
from ovenroom.alerts.outbox import Letter
from ovenroom.alerts.rules import channels as rules

log = logging.getLogger(__name__)

_SHORTER_FORMS = (600, 155, 70)  # characters: a few SMS, one, and one in any script
_LONGEST_WAIT_SECONDS = 300
_LATE_SECONDS = 300
_FAILURES_WHEN_DOWN, _FAILURES_TO_REPORT = 2, 4


class Courier:
    def __init__(self, engine: Engine, channel: Channel, clock: Clock) -> None:
        self.channel = channel
        self.is_leaving = False
        self._engine = engine
        self._clock = clock
        self._failures = 0
        self._retry_at = -inf
        self._tries: Counter[str] = Counter()
        self._newest_seen = ""

    @property
    def is_down(self) -> bool:
        return self._failures >= _FAILURES_WHEN_DOWN

    @property
    def has_left(self) -> bool:
        """A channel that was removed has been told so, or cannot be."""
        is_hopeless = self._failures >= _FAILURES_TO_REPORT
        return self.is_leaving and (is_hopeless or not self._waiting())

    def has_work(self) -> bool:
        """A new letter is tried at once, whatever became of the others."""
        waiting = self._waiting()
        if not waiting:
            return False
        return waiting[-1].serial != self._newest_seen or self._clock.uptime() >= self._retry_at

    def deliver(self) -> None:
        if not self.has_work():
            return
        while waiting := self._waiting():
            self._newest_seen = waiting[-1].serial
            if failure := self._get_one_through(waiting):
                self._note_failure(failure)
                return
        self._tries.clear()

    def _waiting(self) -> list[Letter]:
        return self._engine.letters_for(self.channel.key)

    def _get_one_through(self, waiting: list[Letter]) -> Receipt | None:
        """Returns why the oldest letter failed, if no letter could be sent."""
        oldest, *later = waiting
        receipt = self._send(oldest)
        if receipt.outcome == Outcome.SENT:
            return None
        if not self._may_be_the_letter(receipt):
            return receipt
        # Each letter that is new gets a try. If none is, the others take turns.
        others = [letter for letter in later if not self._tries[letter.serial]]
        if later and not others:
            others = [min(later, key=lambda letter: self._tries[letter.serial])]
        for letter in others:
            if self._send(letter).outcome == Outcome.SENT:
                self._settle_earlier(waiting[: waiting.index(letter)], receipt)
                return None
        return receipt

    def _settle_earlier(self, earlier: list[Letter], refusal: Receipt) -> None:
        """Late word of an alarm could follow its all-clear, so what is open is told anew."""
        for letter in earlier:
            is_event = not letter.about
            was_sent = is_event and self._send(letter).outcome == Outcome.SENT
            if not was_sent:
                log.error("%s refused an alert: %s", self.channel.name, refusal.reason)
                self._engine.give_up(letter, self.channel.key)
        if refusal.outcome == Outcome.REFUSED:
            self._engine.report_refusal(self.channel, rules.refused(self.channel, refusal.reason))

    def _may_be_the_letter(self, receipt: Receipt) -> bool:
        """An error of the server's is at first taken for a passing one."""
        if receipt.outcome == Outcome.FAILED:
            return self.is_down
        return receipt.outcome == Outcome.REFUSED

    def _send(self, letter: Letter) -> Receipt:
        self._tries[letter.serial] += 1
        message = letter.message
        if self._clock.now() - letter.at > _LATE_SECONDS:
            message = rules.delayed(message, letter.at, self._engine.room)
        receipt = first = self.channel.send(message)
        for most in _SHORTER_FORMS:
            if self._may_be_the_letter(receipt) and most < len(message.title + message.body):
                receipt = self.channel.send(message, most)
        if receipt.outcome != Outcome.SENT:
            return first
        if first.outcome != Outcome.SENT:
            log.warning(
                "%s took only a short form of an alert: %s", self.channel.name, first.reason
            )
        self._note_success(letter)
        return receipt

    def _note_success(self, letter: Letter) -> None:
        if self._failures:
            log.info("%s takes alerts again", self.channel.name)
        self._failures = 0
        self._retry_at = -inf
        now = self._clock.now()
        with self._engine.changing() as memory:
            memory.outbox.strike(letter, self.channel.key, now)
            ending = f"{self.channel.name} takes alerts again."
            memory.alarms.clear(Key(Kind.CHANNEL, self.channel.key), ending, now)

    def _note_failure(self, receipt: Receipt) -> None:
        if not self._failures:
            log.error("%s does not take alerts: %s", self.channel.name, receipt.reason)
        self._failures += 1
        wait = min(2 ** min(self._failures, 20), _LONGEST_WAIT_SECONDS)
        self._retry_at = self._clock.uptime() + wait
        self._engine.shorten_queue(self.channel.key)
        if self._failures >= _FAILURES_TO_REPORT and not self.is_leaving:
            with self._engine.changing() as memory:
                concern = rules.failing(self.channel, receipt.reason)
                if not memory.alarms.get(concern.key):
                    memory.alarms.raise_(concern, self._clock.now())


class Couriers:
    """A courier for each channel in the settings, and for each that is yet to hear it has left."""

    def __init__(self, engine: Engine, clock: Clock) -> None:
        self._engine = engine
        self._clock = clock
        self.by_key: dict[str, Courier] = {}

    def use(self, channels: list[Channel], before: list[Channel]) -> None:
        """`before` are the channels of the settings that these replace."""
        couriers = {key: old for key, old in self.by_key.items() if not old.has_left}
        keys = {channel.key for channel in channels}
        for channel in (*before, *channels):
            courier = couriers.setdefault(channel.key, Courier(self._engine, channel, self._clock))
            courier.channel = channel
            courier.is_leaving = channel.key not in keys
        self.by_key = couriers
        self._engine.use_channels(channels, [old for old in before if old.key not in keys])

    def with_work(self) -> list[str]:
        return [key for key, one in self.by_key.items() if one.has_work() and not one.has_left]

    @property
    def can_send(self) -> bool:
        return any(not courier.is_down for courier in self._in_use())

    @property
    def down(self) -> set[str]:
        return {courier.channel.key for courier in self._in_use() if courier.is_down}

    def _in_use(self) -> list[Courier]:
        return [courier for courier in self.by_key.values() if not courier.is_leaving]
