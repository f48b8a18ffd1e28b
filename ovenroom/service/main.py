"""Starts the pollers and the jobs, and stops them cleanly."""

import logging
import threading
import time
from collections.abc import Callable

from ovenroom.alerts import alarms, messages, outbox
from ovenroom.alerts.channels import Channel, Courier, channels_of
from ovenroom.chambers import mismatches
from ovenroom.errands import Runner, pollers_of
from ovenroom.errors import counted
from ovenroom.lab import Lab
from ovenroom.service import lock
from ovenroom.service.attending import Attendant
from ovenroom.service.finishing import Finisher
from ovenroom.service.recorder import Recorder
from ovenroom.store.summarising import Summariser
from scheduler.jobs import Jobs

log = logging.getLogger(__name__)

_FIRST_SWEEP_SECONDS = 3


def serve(lab: Lab, stop: threading.Event, tick: float = 1.0) -> bool:
    """Run until `stop` is set, doing each job every `tick` real seconds. False if a part died."""
    room, channels, buses = lab.room, channels_of(lab.room), pollers_of(lab.room, lab.clock)
    recorder = Recorder(lab, {name: buses[wire.name] for name, wire in room.wire_of.items()})
    attendant, began = Attendant(lab), time.monotonic()

    def attend() -> None:
        # The first readings may show that a power cut has moved what seems to be due.
        if recorder.has_heard_from_all or time.monotonic() - began > _FIRST_SWEEP_SECONDS:
            with lab.clock.held():
                recorder.flush()
                attendant.attend()

    work: dict[str, Callable[[], None]] = {
        "storing readings": recorder.flush,
        "raising alerts": attend,
        "summarising readings": Summariser(lab, stop).run,
        "running commands' errands": Runner(room, buses, lab).serve,
        "writing final reports": Finisher(lab, stop).check,
    }
    work |= {f"sending to {c.name}": Courier(lab, c, channels).deliver for c in channels}
    jobs = Jobs(work, tick)
    pollers = [
        threading.Thread(
            target=buses[wire.name].run,
            args=(recorder.take, stop),
            name=wire.name,
            daemon=True,
        )
        for wire in room.wires
    ]
    with lock.holding(room):
        _check_in(lab, channels)
        recorder.begin()
        for thread in pollers:
            thread.start()
        jobs.start()
        try:
            while not stop.wait(tick):
                jobs.keep_time()
                if dead := [thread.name for thread in pollers if not thread.is_alive()]:
                    if stop.is_set():
                        break
                    log.error("polling of bus %s has stopped, so ovenroom stops too", dead[0])
                    return False
        finally:
            stop.set()
            give_up = time.monotonic() + 2
            for thread in pollers:
                thread.join(max(0.0, give_up - time.monotonic()))
            jobs.stop()
            recorder.flush(last=True)
    log.info("stopped")
    return True


def _check_in(lab: Lab, channels: list[Channel]) -> None:
    room = lab.room
    polled = sum(bool(chamber.sensors) for chamber in room.chambers.values())
    log.info("polling %s every %g s", counted(polled, "chamber"), room.site.poll_seconds)
    if not channels:
        log.warning("[alerts] has no urls, so alerts go only to this log")
    with lab.store.write() as session:
        keys = {f"channel:{channel.key}" for channel in channels}
        for alarm in alarms.active(session):
            if alarm.kind == "channel" and alarm.key not in keys:
                alarms.clear(
                    session, alarm.key, f"The URL of {alarm.subject} was changed.", lab.clock.now()
                )
        if problems := mismatches(room, session):
            outbox.post(lab, session, messages.settings_mismatch(problems))
