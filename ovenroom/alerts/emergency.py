"""Word to staff that needs no database, for when that is what has failed."""

import logging
import time
from collections import deque
from collections.abc import Iterable
from math import inf

from daq.calibration import Corrections
from daq.excursions import Band, Watch
from daq.measurement import Poll
from ovenroom.alerts.alarms import KINDS
from ovenroom.alerts.channels import Channel
from ovenroom.errors import counted, listing
from ovenroom.lab import Lab
from scheduler.due import Window, visit

log = logging.getLogger(__name__)

_PATIENCE_SECONDS, _REPEAT_SECONDS, _RETRY_SECONDS = 2, 4 * 3600, 15


class Emergency:
    def __init__(self) -> None:
        self._queues: dict[str, tuple[Channel, deque[tuple[str, str, str]]]] = {}
        self._watches: dict[str, Watch] = {}
        self._open: set[tuple[str, str]] = set()
        self._coming: dict[str, Window] | None = None
        self._called: set[str] = set()
        self._since: float | None = None
        self._told_at = self._retry_at = -inf

    def use(self, lab: Lab, channels: list[Channel]) -> None:
        self._lab, old = lab, self._queues
        self._queues = {
            c.key: (c, old[c.key][1] if c.key in old else deque(maxlen=100)) for c in channels
        }

    @property
    def has_word(self) -> bool:
        return time.monotonic() >= self._retry_at and any(
            queue for _, queue in self._queues.values()
        )

    def tell(self, title: str, body: str, kind: str = "trouble") -> None:
        log.warning("alert: %s", title)
        for _, queue in self._queues.values():
            queue.append((kind, title, f"{body}\n\n{self._lab.room.site.name}"))

    def deliver(self) -> None:
        for channel, queue in self._queues.values():
            while queue and channel.send(*queue[0]):
                queue.popleft()
            if queue:
                self._retry_at = time.monotonic() + _RETRY_SECONDS

    def storing_failed(self, why: str) -> None:
        now = time.monotonic()
        self._since = self._since or now
        if now - self._since >= _PATIENCE_SECONDS and now - self._told_at >= _REPEAT_SECONDS:
            self._told_at = now
            due = "So are due groups, by their last known times."
            if self._coming is None:
                due = "Due groups are NOT, so check them by hand."
            self.tell(
                "ovenroom needs attention: readings cannot be stored",
                f"{why}.\nPolling goes on, and the readings of "
                f"{listing(self._lab.room.chambers, 30)} are kept for as long as there is room. "
                f"Excursions are still reported. {due}",
            )

    def storing_works(self, dropped: int) -> None:
        if self._told_at > -inf:
            loss = f"{dropped} polls were lost." if dropped else "Nothing was lost."
            self.tell("ovenroom is in order again: readings are stored", loss, "all-clear")
        self._since, self._told_at, self._watches, self._open = None, -inf, {}, set()

    def expect(self, groups: dict[str, Window]) -> None:
        self._coming = groups
        self._called &= groups.keys()

    def call_for_due_groups(self) -> None:
        """Once for each. The usual alert follows when the database is back."""
        lab, now = self._lab, self._lab.clock.now()
        waiting = {text: w for text, w in (self._coming or {}).items() if text not in self._called}
        if (due := visit(waiting, now)) and not lab.room.file.alerts.quiet_span(now, lab.room.zone):
            self._called.update(due)
            lines = [
                f"Take these out by {lab.spoken(min(waiting[text].closes for text in due))}.",
                "",
                *due,
                "",
                "The database cannot be used just now, so write the time down. Record it later "
                "with: ovenroom withdraw --at TIME",
            ]
            self.tell(f"Due: withdraw {counted(len(due), 'group')}", "\n".join(lines), "reminder")

    def watch(self, polls: Iterable[tuple[Poll, Band | None]], corrections: Corrections) -> None:
        """A plain stand-in for the alarms. Those follow when the readings can be stored."""
        room, lines = self._lab.room, {}
        for poll, band in polls:
            name = poll.chamber
            if not (found := poll.measure(room.chambers[name].sensors, corrections)):
                continue
            watch = self._watches.setdefault(name, Watch(room.site.excursion_delay_seconds))
            for change in watch.feed(poll.at, found.celsius, band):
                if (name, change.kind) not in self._open:
                    self._open.add((name, change.kind))
                    said = found.reason or f"{found.celsius:.1f} °C"
                    lines[f"{name} {KINDS[change.kind][1]}"] = (
                        f"{name}: {said}, since {self._lab.spoken(change.start)}."
                    )
        if lines:
            self.tell(f"Excursion: {listing(lines, 3)}", "\n".join(lines.values()))
