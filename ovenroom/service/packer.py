"""The job that packs finished days. It rests as long as it works, so that polling comes first."""

import logging
import threading
import time

from ovenroom.errors import counted
from ovenroom.lab import Lab
from ovenroom.maintenance import packing
from ovenroom.service import memory

log = logging.getLogger(__name__)

_LONGEST_RUN_SECONDS = 600  # A large room takes many runs, and none counts as hung.


class Packer:
    def __init__(self, lab: Lab, stop: threading.Event) -> None:
        self._lab = lab
        self._stop = stop
        self._packed = 0  # readings, since the database was last shrunk
        self._has_looked_at_space = False

    def run(self) -> None:
        began = time.monotonic()
        step_began = began
        before = self._packed
        for progress in packing.pack_finished_days(self._lab):
            self._packed = before + progress.readings
            if self._stop.wait(min(1, time.monotonic() - step_began)):
                return
            step_began = time.monotonic()
            if step_began - began > _LONGEST_RUN_SECONDS:
                log.info("packed %s; more are to come", counted(progress.days, "day"))
                return
        if self._packed > before or not self._has_looked_at_space:
            self._give_space_back()
            memory.give_back()

    def _give_space_back(self) -> None:
        self._has_looked_at_space = True
        is_worth_it = packing.is_worth_shrinking(self._lab, self._packed)
        if is_worth_it and (why_not := packing.shrink(self._lab)):
            log.warning("%s", why_not)
        self._packed = 0
