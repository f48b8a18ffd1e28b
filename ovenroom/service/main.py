"""Starts the pollers and the jobs, watches over them, and stops them cleanly."""

import logging
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from daq.reading import Reading
from ovenroom.alerts.channels import Channel, channels_of
from ovenroom.alerts.courier import Couriers
from ovenroom.alerts.engine import Engine
from ovenroom.alerts.kinds import Kind
from ovenroom.alerts.knowledge import Inside
from ovenroom.alerts.memory import MemoryFile
from ovenroom.alerts.review import Review
from ovenroom.alerts.rules import settings as settings_rules
from ovenroom.commissioning import heartbeat_state
from ovenroom.commissioning.bus_requests import serve_waiting
from ovenroom.errors import InputError, counted
from ovenroom.lab import Lab
from ovenroom.maintenance.summaries import Summariser
from ovenroom.recording.intake import Intake
from ovenroom.recording.recorder import Recorder
from ovenroom.service import memory
from ovenroom.service.alerting import Alerting
from ovenroom.service.backup_schedule import BackupSchedule
from ovenroom.service.buses import Buses
from ovenroom.service.database_care import DatabaseCare
from ovenroom.service.final_reports import FinalReports
from ovenroom.service.heartbeat import Heartbeat
from ovenroom.service.packer import Packer
from ovenroom.service.page_server import PageServer
from ovenroom.service.settings_record import record_settings
from ovenroom.service.settings_watch import SettingsWatch
from ovenroom.service.systemd import notify_systemd
from ovenroom.settings.room import Room
from ovenroom.store import lock
from ovenroom.store.database import StoreError
from ovenroom.store.location import own_file
from scheduler.jobs import Job, Jobs, ThreadTimer, Timer
from scheduler.units import HOUR

log = logging.getLogger(__name__)

_FIRST_SWEEP_SECONDS, _STOP_SECONDS = 3, 5
_HELD_UP_SECONDS = 2  # after which alerts go on without the database
_REVIEW_SECONDS, _REVIEW_REST = 60, 10
_ALONE = "raising alerts without the database"
_BUS_REQUESTS = "serving bus requests"
_SPOOLING = "spooling readings"
_CARE = "looking after the database"
_PACKING = "packing readings"
_REPORTS = "writing final reports"

MakeBuses = Callable[[Lab, Callable[[list[Reading]], None]], Buses]


def serve(lab: Lab, stop: threading.Event, tick: float = 1.0, *, page: bool = True) -> bool:
    """Runs until `stop` is set, and looks for work every `tick` seconds. False if a part died."""
    memory.keep_heap_small()
    channels_of(lab.room)
    with lock.holding(lab.room), lab.store.claimed() as is_ours:
        if not is_ours:
            raise InputError(
                f"another box is running this room on {lab.store.location}; give each its own "
                "`room`"
            )
        service = Service(lab, stop, tick, ThreadTimer(), Buses, PageServer() if page else None)
        try:
            service.start()
            notify_systemd("READY=1")
            while not stop.wait(tick):
                if not service.tick():
                    return False
                notify_systemd("WATCHDOG=1")
            return True
        finally:
            notify_systemd("STOPPING=1")
            service.stop()


class Service:
    """Connects the parts. Call `tick` every `tick_seconds` between `start` and `stop`."""

    def __init__(
        self,
        lab: Lab,
        stop: threading.Event,
        tick_seconds: float,
        timer: Timer,
        make_buses: MakeBuses,
        page: PageServer | None,
    ) -> None:
        self._lab = lab
        self._stop = stop
        self._tick = tick_seconds
        self._page = page
        self._began = lab.clock.uptime()
        self._jobs = Jobs(timer, lab.clock.uptime, InputError)
        self._settings = SettingsWatch(lab.room)
        self._engine = engine = Engine(lab.room, lab.clock, MemoryFile(own_file(lab.room, "watch")))
        self._couriers = Couriers(engine, lab.clock)
        self._recorder = recorder = Recorder(lab)
        self._intake = Intake(lab.room, recorder.backlog.add, engine.take)
        self._buses = make_buses(lab, self._intake.take)
        self._review = Review(engine, max(_REVIEW_SECONDS, 10 * tick_seconds), _REVIEW_REST)
        self._alerting = Alerting(
            lab, engine, self._couriers, recorder, self._review, self._report_settings
        )
        self._care = DatabaseCare(engine, recorder)
        self._backups = BackupSchedule(engine)
        self._lab_on_record: Lab | None = None  # whose settings, in which database, are on record
        self._generation_on_record = 0
        self._reported_action: int | None = None

    def start(self) -> None:
        self._take_up(self._lab.room, self._settings.last_accepted)

    def tick(self) -> bool:
        """False if a part has died, so that the service must be started afresh."""
        if dead := self._buses.dead() + self._jobs.hung():
            log.error("%s has stopped, so ovenroom stops too, to be started afresh", dead[0])
            return False
        self._jobs.keep_time()
        if self._seconds_since_step() > self._tick + _HELD_UP_SECONDS:
            self._jobs.wake(_ALONE)
        if self._recorder.is_held_up:
            self._jobs.wake(_SPOOLING)
        if self._lab.store.has_met_damage:
            self._jobs.wake(_CARE)
        has_tried = self._alerting.has_reviewed or self._alerting.failure is not None
        if room := self._settings.changed(self._groups(), are_current=has_tried):
            self._take_up(room, self._lab.room)
        return True

    def stop(self) -> None:
        was_asked = self._stop.is_set()
        self._stop.set()
        if self._page:
            self._page.close()
        self._buses.stop()
        self._intake.drain()
        with suppress(StoreError):
            self._recorder.finish(cleanly=was_asked)
        self._jobs.stop(_STOP_SECONDS)
        self._engine.save()
        log.info("stopped")

    def _take_up(self, room: Room, before: Room | None) -> None:
        """A bus whose settings are unchanged goes on without a break."""
        self._lab = lab = replace(self._lab, room=room)
        channels = channels_of(room)
        self._buses.prepare(lab)
        self._intake.use(room)
        self._recorder.writer.use(lab, self._buses.by_sensor())
        self._engine.use(room)
        self._couriers.use(channels, _channels_if_valid(before))
        if before and (dropped := settings_rules.no_longer_watched(before, room)):
            self._engine.tell(dropped)
        self._alerting.lab = lab
        self._review.ask_again()
        self._buses.start()
        self._jobs.set(self._jobs_for(lab))
        if self._page:
            self._page.serve(room)
        polled = sum(bool(chamber.sensors) for chamber in room.chambers.values())
        log.info("polling %s every %g s", counted(polled, "chamber"), room.site.poll_seconds)
        if not channels:
            log.warning("[alerts] has no urls, so alerts go only to this log")

    def _jobs_for(self, lab: Lab) -> dict[str, Job]:
        """Those that run seldom are woken when they have work."""
        tick = self._tick
        seldom = max(60, 60 * tick)
        patience = max(300, 10 * tick)
        jobs = {
            "storing readings": Job(self._recorder.flush_if_due, 2 * tick, patience),
            _SPOOLING: Job(self._recorder.spool_if_held_up, seldom, patience),
            "raising alerts": Job(self._raise_alerts, tick, 2 * patience),
            _ALONE: Job(self._raise_alerts_alone, seldom, 2 * patience),
            _BUS_REQUESTS: Job(lambda: serve_waiting(lab, self._buses.pollers), seldom, HOUR),
            _REPORTS: Job(FinalReports(lab, self._stop).check, seldom, HOUR),
            _CARE: Job(lambda: self._look_after(lab), 60 * tick, 6 * HOUR),
            "summarising readings": Job(Summariser(lab, self._stop).run, 30 * tick, 6 * HOUR),
            _PACKING: Job(Packer(lab, self._stop).run, 60 * tick, 6 * HOUR),
        }
        for key, courier in self._couriers.by_key.items():
            jobs[_courier_job(key)] = Job(courier.deliver, seldom, HOUR)
        if url := lab.room.site.heartbeat_url:
            remember = partial(heartbeat_state.remember, lab.room)
            heartbeat = Heartbeat(url, lab.clock, self._is_well, remember)
            jobs["sending the heartbeat"] = Job(heartbeat.beat, tick, patience)
        return jobs

    def _raise_alerts(self) -> None:
        lab = self._lab
        # The first readings may show that a power cut has moved what seems to be due.
        is_early = lab.clock.uptime() - self._began < _FIRST_SWEEP_SECONDS
        if is_early and not self._intake.has_heard_from_all:
            return
        try:
            pulse = self._alerting.run()
        finally:
            self._wake_couriers()
        if pulse.has_bus_requests:
            self._jobs.wake(_BUS_REQUESTS)
        if pulse.action != self._reported_action and self._jobs.wake(_REPORTS):
            self._reported_action = pulse.action
        if lab is not self._lab_on_record or lab.store.generation != self._generation_on_record:
            record_settings(lab)
            self._jobs.wake(_PACKING)  # As after an upgrade, during which it failed.
            self._lab_on_record = lab
            self._generation_on_record = lab.store.generation

    def _raise_alerts_alone(self) -> None:
        if self._seconds_since_step() > _HELD_UP_SECONDS:
            self._alerting.step()
            self._wake_couriers()

    def _wake_couriers(self) -> None:
        for key in self._couriers.with_work():
            self._jobs.wake(_courier_job(key))

    def _look_after(self, lab: Lab) -> None:
        try:
            self._care.run(lab)
        finally:
            self._backups.run(lab)
            memory.give_back()

    def _report_settings(self) -> None:
        concerns = self._settings.concerns(self._groups())
        if concerns is not None:
            self._engine.report(settings_rules.KINDS, concerns)

    def _groups(self) -> Sequence[Inside]:
        knowledge = self._engine.knowledge
        return knowledge.groups if knowledge else ()

    def _seconds_since_step(self) -> float:
        return self._lab.clock.uptime() - self._alerting.stepped_at

    def _is_well(self) -> bool:
        """Whether ovens are watched and alerts can leave."""
        is_polling = bool(self._lab.room.wires) and self._intake.has_heard_from_all
        is_stepping = self._seconds_since_step() < max(60, 3 * self._tick)
        is_watching = self._alerting.has_reviewed and is_stepping and self._recorder.is_up_to_date
        is_failing = self._alerting.failure or self._engine.has_any([Kind.UNWATCHED, Kind.RECORD])
        return is_polling and is_watching and self._couriers.can_send and not is_failing


def _courier_job(key: str) -> str:
    return f"sending to channel {key}"


def _channels_if_valid(room: Room | None) -> list[Channel]:
    try:
        return channels_of(room) if room else []
    except InputError:
        return []
