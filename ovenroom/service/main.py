"""Starts the pollers and the jobs, watches over them, and stops them cleanly."""

import logging
import threading
import time
from contextlib import suppress
from dataclasses import replace

from ovenroom.alerts.channels import Channel, channels_of
from ovenroom.alerts.courier import Courier
from ovenroom.alerts.dispatcher import Attendant
from ovenroom.alerts.emergency import Emergency
from ovenroom.commissioning.bus_requests import serve_waiting
from ovenroom.errors import InputError, counted
from ovenroom.lab import Lab
from ovenroom.maintenance.summaries import Summariser
from ovenroom.recording.recorder import Recorder
from ovenroom.service import memory
from ovenroom.service.buses import Buses
from ovenroom.service.database_care import Housekeeper
from ovenroom.service.final_reports import Finisher
from ovenroom.service.heartbeat import Heartbeat
from ovenroom.service.page_server import Page
from ovenroom.service.settings_watch import SettingsWatch, check_in
from ovenroom.service.systemd import notify_systemd
from ovenroom.store import lock
from ovenroom.store.database import StoreError
from scheduler.jobs import Job, Jobs

log = logging.getLogger(__name__)

_FIRST_SWEEP_SECONDS, _STEP_SECONDS, _STOP_SECONDS = 3, 30, 5
_ERRANDS, _REPORTS, _KEEPING = "running errands", "writing final reports", "keeping the record"
_PULSE = """SELECT (SELECT max(id) FROM audit),
    EXISTS (SELECT 1 FROM alarms WHERE closed IS NULL),
    EXISTS (SELECT 1 FROM errands WHERE NOT taken),
    (SELECT max(id) FROM alerts WHERE done = false)"""


def serve(lab: Lab, stop: threading.Event, tick: float = 1.0, *, page: bool = True) -> bool:
    """Run until `stop` is set, looking for work every `tick` real seconds. False if a part died."""
    memory.keep_heap_small()
    channels = channels_of(lab.room)
    with lock.holding(lab.room), lab.store.claimed() as is_ours:
        if not is_ours:
            raise InputError(
                f"another box is running this room on {lab.store.location}; give each its own "
                "`room`"
            )
        return _Service(lab, stop, tick, Page() if page else None).run(channels)


class _Service:
    def __init__(self, lab: Lab, stop: threading.Event, tick: float, page: Page | None) -> None:
        self._lab, self._stop, self._tick, self._page = lab, stop, tick, page
        self._emergency = Emergency()
        self._checked_in: Lab | None = None
        self._recorder = Recorder(lab, self._emergency)
        self._buses, self._jobs = Buses(lab, self._recorder.take), Jobs(InputError)
        self._settings, self._began = SettingsWatch(lab.room), time.monotonic()
        self._keeper = Housekeeper(self._recorder, self._emergency)
        self._offset, self._action = lab.clock.offset(), None

    def run(self, channels: list[Channel]) -> bool:
        try:
            self._take_up(self._lab, channels)
            notify_systemd("READY=1")
            while not self._stop.wait(self._tick):
                if dead := self._buses.dead() + self._jobs.hung():
                    log.error(
                        "%s has stopped, so ovenroom stops too, to be started afresh", dead[0]
                    )
                    return False
                notify_systemd("WATCHDOG=1")
                self._jobs.keep_time()
                self._watch_clock()
                if changed := self._settings.changed():
                    self._take_up(replace(self._lab, room=changed[0]), changed[1])
            return True
        finally:
            self._shut_down()

    def _take_up(self, lab: Lab, channels: list[Channel]) -> None:
        """A bus whose settings are unchanged goes on without a break."""
        self._lab, self._channels = lab, channels
        room, tick, stop = lab.room, self._tick, self._stop
        self._emergency.use(lab, channels)
        self._buses.prepare(lab)
        self._recorder.use(
            lab, {name: self._buses.pollers[w.name] for name, w in room.wire_of.items()}
        )
        self._buses.start()
        self._attendant = Attendant(lab, self._emergency)
        self._couriers = {f"sending to {c.name}": Courier(lab, c, channels) for c in channels}
        jobs = {
            "storing readings": Job(self._recorder.flush_if_due, 2 * tick, 300),
            "raising alerts": Job(self._attend, tick, 600),
            "sending urgent word": Job(self._emergency.deliver, 60, 3600),
            _ERRANDS: Job(lambda: serve_waiting(lab, self._buses.pollers), 60, 3600),
            _REPORTS: Job(Finisher(lab, stop).check, 60, 3600),
            _KEEPING: Job(lambda: self._keeper.keep(lab), 60 * tick, 6 * 3600),
            "summarising readings": Job(Summariser(lab, stop).run, 30 * tick, 6 * 3600),
        }
        jobs |= {name: Job(courier.deliver, 60, 900) for name, courier in self._couriers.items()}
        if url := room.site.heartbeat_url:
            jobs["sending the heartbeat"] = Job(Heartbeat(url, self._is_well).beat, tick, 300)
        self._jobs.set(jobs)
        if self._page:
            self._page.serve(room)
        polled = sum(bool(chamber.sensors) for chamber in room.chambers.values())
        log.info("polling %s every %g s", counted(polled, "chamber"), room.site.poll_seconds)
        if not channels:
            log.warning("[alerts] has no urls, so alerts go only to this log")

    def _attend(self) -> None:
        try:
            self._look_for_work()
        except StoreError as error:
            self._keeper.suspects_damage |= error.is_damage
            self._emergency.call_for_due_groups()
            raise
        finally:
            if self._emergency.has_word:
                self._jobs.wake("sending urgent word")
            if self._keeper.suspects_damage or self._recorder.met_damage:
                self._jobs.wake(_KEEPING)

    def _look_for_work(self) -> None:
        """One cheap question finds out which of the other jobs has anything to do."""
        lab, recorder = self._lab, self._recorder
        action, has_alarms, has_errands, unsent = lab.store.one_row(_PULSE)
        wanted = [_ERRANDS] * has_errands
        wanted += [name for name, courier in self._couriers.items() if courier.has_work(unsent)]
        if action != self._action and self._jobs.wake(_REPORTS):
            self._action = action
        for name in wanted:
            self._jobs.wake(name)
        if self._checked_in is not lab or self._settings.has_news:
            self._settings.report(lab)
            if self._checked_in is not lab:
                check_in(lab, self._channels)
                self._checked_in = lab
        # The first readings may show that a power cut has moved what seems to be due.
        is_ready = (
            recorder.has_heard_from_all or time.monotonic() - self._began > _FIRST_SWEEP_SECONDS
        )
        if is_ready and (has_alarms or not self._attendant.is_current(action)):
            with lab.clock.held():
                if not self._attendant.is_current(action):
                    with suppress(StoreError):  # A full disk can still say what is due.
                        recorder.flush()
                self._attendant.attend()

    def _is_well(self) -> bool:
        return self._recorder.has_heard_from_all and not (
            self._recorder.is_failing or self._buses.dead()
        )

    def _watch_clock(self) -> None:
        before, self._offset = self._offset, self._lab.clock.offset()
        if abs(step := self._offset - before) > _STEP_SECONDS:
            now = self._lab.clock.now()
            self._recorder.note_clock_step(now - step, now)

    def _shut_down(self) -> None:
        was_asked = self._stop.is_set()
        notify_systemd("STOPPING=1")
        self._stop.set()
        if self._page:
            self._page.close()
        self._buses.stop()
        with suppress(StoreError):
            self._recorder.finish(cleanly=was_asked)
        self._jobs.stop(_STOP_SECONDS)
        log.info("stopped")
