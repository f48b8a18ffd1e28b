"""The one alert engine. It works in memory, and never waits for the database.

Any thread may use it. Each change is made under one lock, and saved before the lock is let go.
"""

import threading
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from math import inf

from daq.clock import Clock
from daq.measurement import Poll
from ovenroom.alerts import messages
from ovenroom.alerts.alarms import Alarm
from ovenroom.alerts.channels import Channel
from ovenroom.alerts.kinds import Concern, Family, Key, Kind
from ovenroom.alerts.knowledge import Knowledge
from ovenroom.alerts.memory import Memory, MemoryFile
from ovenroom.alerts.monitor import Monitor
from ovenroom.alerts.outbox import Letter, Message, Tone
from ovenroom.alerts.policy import Policy, Scene, Step
from ovenroom.alerts.rules import channels as channel_rules
from ovenroom.alerts.rules import clock as clock_rules
from ovenroom.alerts.rules import withdrawals
from ovenroom.settings.room import Room
from scheduler.units import DAY

_MOST_POLLS = 100_000
_MOST_WAITING = 12  # letters for one channel; it is told what is open in place of older ones
# How often to save when only the counts have changed: while a delay runs, and otherwise.
_SAVE_COUNTING_SECONDS, _SAVE_QUIET_SECONDS = 30, 900


class Engine:
    def __init__(self, room: Room, clock: Clock, file: MemoryFile) -> None:
        self.room = room
        self._clock = clock
        self._file = file
        self._lock = threading.RLock()
        self._memory = file.load()
        self._saved = (self.changes, -inf)  # and the uptime then
        self._polls: deque[Poll] = deque(maxlen=_MOST_POLLS)
        self._channels: list[Channel] = []
        self._refusal_told_at: dict[str, float] = {}
        clock_rules.allow_for_restart(self._memory, room, clock.now())
        self._monitor = self._new_monitor()

    @property
    def changes(self) -> int:
        """It grows whenever there is something new to put on record."""
        return self._memory.alarms.changes + self._memory.outbox.changes

    @property
    def knowledge(self) -> Knowledge | None:
        return self._memory.knowledge

    @property
    def has_alarms(self) -> bool:
        return bool(self._memory.alarms.unclosed)

    def has_any(self, kinds: Collection[Kind]) -> bool:
        with self._lock:
            return bool(self._memory.alarms.active(kinds))

    @contextmanager
    def changing(self) -> Iterator[Memory]:
        with self._lock:
            yield self._memory
            if self.changes != self._saved[0]:
                self.save()

    def save(self) -> None:
        with self._lock:
            self._memory.counts = self._monitor.counts()
            self._memory.saved_at = self._clock.now()
            self._file.save(self._memory)
            self._saved = (self.changes, self._clock.uptime())

    def use(self, room: Room) -> None:
        """New settings."""
        with self.changing() as memory:
            memory.counts = self._monitor.counts()
            self.room = room
            self._monitor = self._new_monitor()

    def use_channels(self, channels: list[Channel], removed: list[Channel]) -> None:
        keys = [channel.key for channel in channels]
        with self.changing() as memory:
            self._channels = channels
            memory.outbox.keep_to(keys)
            for alarm in memory.alarms.unclosed.values():
                alarm.told_to &= set(keys)
            for alarm in memory.alarms.active([Kind.CHANNEL]):
                if alarm.key.name not in keys:
                    ending = f"{alarm.subject} was removed from the settings, or changed."
                    memory.alarms.clear(alarm.key, ending, self._clock.now(), seen=False)
            if removed:
                self._post(channel_rules.farewell(), [channel.key for channel in removed])

    def learn(self, knowledge: Knowledge) -> None:
        with self._lock:
            is_new = knowledge != self._memory.knowledge
            self._memory.knowledge = knowledge
            self._monitor.learn(knowledge, self._clock.now())
            if is_new:
                self.save()

    def take(self, polls: Iterable[Poll]) -> None:
        """Called by the pollers, which wait for nothing. `step` judges them."""
        self._polls.extend(polls)

    def report(self, kinds: Collection[Kind], concerns: Iterable[Concern]) -> None:
        """All that a rule finds of these kinds. Any other alarm of them has ended."""
        with self.changing() as memory:
            memory.alarms.keep_only(kinds, concerns, self._clock.now())

    def tell(self, message: Message) -> None:
        """Of an event, which opens no alarm."""
        with self.changing():
            self._post(message, self.audience(escalated=False))

    def note_clock_step(self, seconds: float) -> None:
        with self.changing() as memory:
            memory.alarms.shift(seconds)
            for letter in memory.outbox.letters:
                letter.at += seconds
            self._monitor.learn(memory.knowledge or Knowledge(), self._clock.now())

    def step(self, down: Collection[str], *, trusts_due_times: bool) -> bool:
        """Judges the new polls, and posts what is to be told. True if an alarm was closed.

        `down` holds the keys of the channels that take nothing just now.
        """
        with self.changing() as memory:
            now = self._clock.now()
            uptime = self._clock.uptime()
            knowledge = memory.knowledge or Knowledge()
            polls = [self._polls.popleft() for _ in range(len(self._polls))]
            self._monitor.see(polls, now, uptime)
            if trusts_due_times:
                due = withdrawals.concerns(knowledge.groups, memory.alarms, now)
                memory.alarms.keep_only([Kind.DUE], due, now)
            if memory.clock_was is not None:
                memory.alarms.keep_only(
                    [Kind.CLOCK], clock_rules.behind(memory, self.room, now), now
                )
            unsaved = uptime - self._saved[1]
            if unsaved >= _SAVE_QUIET_SECONDS or (
                unsaved >= _SAVE_COUNTING_SECONDS and self._monitor.is_counting
            ):
                self.save()
            first_list = self.audience(escalated=False)
            is_cut_off = bool(first_list) and all(channel in down for channel in first_list)
            if is_cut_off:
                self._escalate_events()
            if not memory.alarms.unclosed:
                return False
            watched = self._monitor.with_target(now)
            visits = {name: knowledge.visits(name) for name in watched}
            return self._act(Scene(now, watched, self._monitor.sights(), visits, is_cut_off), down)

    def audience(self, *, escalated: bool) -> list[str]:
        return [channel.key for channel in self._channels if escalated or not channel.second_list]

    def letters_for(self, channel: str) -> list[Letter]:
        return self._memory.outbox.waiting_for(channel)

    def give_up(self, letter: Letter, channel: str) -> None:
        """The channel will not get this letter, so it is owed word of what is still open."""
        with self.changing() as memory:
            memory.outbox.strike(letter, channel)
            for key in letter.about:
                if alarm := memory.alarms.unclosed.get(key):
                    alarm.told_to.discard(channel)

    def shorten_queue(self, channel: str) -> None:
        """A channel that returns after a long time is not flooded."""
        with self.changing():
            for letter in self.letters_for(channel)[:-_MOST_WAITING]:
                self.give_up(letter, channel)

    def report_refusal(self, channel: Channel, message: Message) -> None:
        """Once a day at most, since the report may be refused too."""
        uptime = self._clock.uptime()
        if uptime - self._refusal_told_at.get(channel.key, -inf) >= DAY:
            self._refusal_told_at[channel.key] = uptime
            self.tell(message)

    def _new_monitor(self) -> Monitor:
        memory = self._memory
        now = self._clock.now()
        monitor = Monitor(self.room, memory.alarms, memory.counts, now)
        monitor.learn(memory.knowledge or Knowledge(), now)
        return monitor

    def _escalate_events(self) -> None:
        """Word of trouble that opens no alarm must not wait for a first list that is down."""
        outbox = self._memory.outbox
        second_list = [channel.key for channel in self._channels if channel.second_list]
        for letter in outbox.letters:
            is_stranded = letter.waiting and not letter.taken and not letter.escalated
            if is_stranded and letter.message.tone == Tone.TROUBLE and not letter.about:
                letter.escalated = True
                letter.waiting += second_list
                outbox.changes += 1

    def _act(self, scene: Scene, down: Collection[str]) -> bool:
        alarms = self._memory.alarms
        before = len(alarms.unclosed)
        policy = Policy(self.room, list(alarms.unclosed.values()), scene)
        for (step, _), some in policy.steps().items():
            if step in (Step.TELL, Step.ESCALATE, Step.REPEAT):
                self._tell_of(step, some, scene)
            else:
                self._close(step, some, scene)
        self._brief(scene.now, policy.is_quiet, down)
        return len(alarms.unclosed) < before

    def _tell_of(self, step: Step, some: Sequence[Alarm], scene: Scene) -> None:
        unnumbered = [alarm for alarm in some if alarm.number is None]
        number = self._memory.alarms.next_number() if unnumbered else None
        for alarm in unnumbered:
            alarm.number = number
            alarm.first_told = scene.now
        for alarm in some:
            # The first list may be the very thing that has failed.
            is_cut_off = scene.is_first_list_down and alarm.family != Family.TO_DO
            if step == Step.ESCALATE or is_cut_off or alarm.kind == Kind.CHANNEL:
                alarm.escalated = True
        escalated = any(alarm.escalated for alarm in some)
        audience = self.audience(escalated=escalated)
        message = messages.about(self.room, step, some, scene)
        self._post(message, audience, [alarm.key for alarm in some], escalated)
        for alarm in some:
            alarm.last_told = scene.now
            alarm.is_worse = False
            alarm.told_to |= set(audience)

    def _close(self, step: Step, some: Sequence[Alarm], scene: Scene) -> None:
        """Only those who were told of an alarm hear of its end."""
        alarms = self._memory.alarms
        for alarm in some:
            alarms.close(alarm, scene.now)
        if step == Step.DROP:
            return
        told = {channel for alarm in some for channel in alarm.told_to}
        audience = [channel for channel in self.audience(escalated=True) if channel in told]
        others = [alarm for alarm in alarms.unclosed.values() if alarm.last_told is not None]
        message = messages.ending(step, some, others, scene)
        self._post(message, audience, escalated=any(alarm.escalated for alarm in some))

    def _brief(self, now: float, is_quiet: bool, down: Collection[str]) -> None:
        """Gives each channel the open alarms that it has not had, as when it is new."""
        told = [
            alarm
            for alarm in self._memory.alarms.active()
            if alarm.last_told is not None and not (is_quiet and alarm.family.is_reminder)
        ]
        for channel in self._channels:
            owed = [
                alarm
                for alarm in told
                if channel.key not in alarm.told_to and (alarm.escalated or not channel.second_list)
            ]
            if owed and channel.key not in down:
                message = messages.briefing(self.room, owed, now)
                self._post(message, [channel.key], [alarm.key for alarm in owed])
                for alarm in owed:
                    alarm.told_to.add(channel.key)

    def _post(
        self, message: Message, to: list[str], about: Sequence[Key] = (), escalated: bool = False
    ) -> None:
        signed = message._replace(body=messages.signed(self.room, message.body))
        letter = Letter(signed, self._clock.now(), list(to), [*map(str, about)], escalated)
        self._memory.outbox.post(letter)
