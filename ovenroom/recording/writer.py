"""Makes the transactions that store polls, with the record of the service's start and its clock."""

from collections.abc import Mapping

from sqlalchemy.orm import Session

from daq.measurement import Poll
from daq.poller import Poller
from ovenroom.lab import Lab
from ovenroom.recording import outages
from ovenroom.recording.logbook import Logbook


class Writer:
    def __init__(self, lab: Lab) -> None:
        self.lab = lab
        self._pollers: Mapping[str, Poller] = {}
        self._logbook: Logbook | None = None
        self._start: outages.Start | None = outages.Start(lab.clock.now())
        self._clock_steps: list[tuple[float, float]] = []

    def use(self, lab: Lab, pollers: Mapping[str, Poller]) -> None:
        """New settings. `pollers` gives each sensor's."""
        self._pollers = pollers
        self.lab = lab

    def note_clock_step(self, before: float, after: float) -> None:
        self._clock_steps.append((before, after))

    @property
    def has_news(self) -> bool:
        """Whether there is something to store besides polls."""
        return self._start is not None or bool(self._clock_steps)

    def write(self, polls: list[Poll], *, is_spooled: bool = False) -> int:
        """Returns how many polls were passed over, since their sensors have left the settings.

        Spooled polls may be stored already, and may be from an earlier run.
        """
        if not polls and not self.has_news:
            return 0
        given = len(polls)
        lab = self.lab
        steps = self._clock_steps[:]
        logbook = self._logbook
        self._logbook = None  # What it remembers must not outlast a rollback.
        with lab.store.write() as session:
            if logbook and not logbook.is_for(lab):
                logbook = None
            if is_spooled or logbook is None:
                polls = _still_in_settings(lab, polls)
            self._note_start(lab, session, polls, is_spooled)
            for step in steps:
                outages.note_clock_step(lab, session, *step)
            if logbook is None:
                first = polls[0].at if polls else lab.clock.now()
                logbook = Logbook(lab, session, self._pollers, first)
            if polls:
                logbook.store(session, polls, again=is_spooled)
        self._logbook = logbook
        del self._clock_steps[: len(steps)]
        if not is_spooled:
            self._start = None
        return given - len(polls)

    def _note_start(self, lab: Lab, session: Session, polls: list[Poll], is_spooled: bool) -> None:
        """Only once the spool is stored, since that may hold the last run's last polls."""
        if self._start is None:
            return
        self._start.look_back(session, polls if is_spooled else [])
        if not is_spooled:
            self._start.record(lab, session)


def _still_in_settings(lab: Lab, polls: list[Poll]) -> list[Poll]:
    """Each poll with those of its readings whose sensors are still there."""
    kept = []
    for name, readings in polls:
        sensors = lab.room.chambers[name].sensors if name in lab.room.chambers else {}
        if known := [reading for reading in readings if reading.sensor in sensors]:
            kept.append(Poll(name, known))
    return kept
