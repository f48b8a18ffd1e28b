"""Starts the pollers and the jobs, and stops them cleanly."""

import logging
import threading
import time
from collections.abc import Callable
from functools import partial

from daq.poller import Poller
from ovenroom.alerts import messages, outbox
from ovenroom.alerts.channels import Courier, channels_of
from ovenroom.chambers import mismatches
from ovenroom.errors import counted
from ovenroom.lab import Lab
from ovenroom.service import lock
from ovenroom.service.finishing import Finisher
from ovenroom.service.recorder import Recorder
from ovenroom.service.withdrawals import announce_due
from scheduler.jobs import Jobs

log = logging.getLogger(__name__)


def serve(lab: Lab, stop: threading.Event, tick: float = 1.0) -> bool:
    """Run until `stop` is set, doing each job every `tick` real seconds. False if a part died."""
    room, channels, recorder = lab.room, channels_of(lab.room), Recorder(lab)
    work: dict[str, Callable[[], None]] = {
        "storing readings": recorder.flush,
        "checking for due groups": partial(announce_due, lab),
        "writing final reports": Finisher(lab, stop).check,
    }
    work |= {f"sending to {c.name}": Courier(lab, c, channels).deliver for c in channels}
    jobs = Jobs(work, tick)
    pollers = [
        threading.Thread(
            target=Poller(wire.bus, wire.sensors, room.site.poll_seconds, lab.clock).run,
            args=(recorder.take, stop),
            name=wire.name,
            daemon=True,
        )
        for wire in room.wires
    ]
    with lock.holding(room):
        _check_in(lab, bool(channels))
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
            recorder.flush()
    log.info("stopped")
    return True


def _check_in(lab: Lab, has_channels: bool) -> None:
    room = lab.room
    polled = sum(chamber.sensor is not None for chamber in room.chambers.values())
    log.info("polling %s every %g s", counted(polled, "chamber"), room.site.poll_seconds)
    if not has_channels:
        log.warning("[alerts] has no urls, so alerts go only to this log")
    with lab.store.write() as session:
        if problems := mismatches(room, session):
            outbox.post(lab, session, messages.settings_mismatch(problems))
