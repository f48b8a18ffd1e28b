"""The job that has a finished programme's draft report written, and tells staff."""

import json
import pickle
import subprocess
import sys
import threading
import time
from contextlib import suppress
from math import inf
from typing import Any

from sqlalchemy import func, select

from ovenroom.alerts import notices
from ovenroom.alerts.rules.reports import draft_written, report_failed
from ovenroom.lab import Lab
from ovenroom.programmes.groups import is_complete
from ovenroom.store.schema import AuditRow, ProgrammeRow
from ovenroom.store.schema.reports import APPROVAL

_RETRY_SECONDS = 60
_PATIENCE_SECONDS = 600


class FinalReports:
    def __init__(self, lab: Lab, stop: threading.Event) -> None:
        self._lab = lab
        self._stop = stop
        self._retry_at: dict[str, float] = {}

    def check(self) -> None:
        for key, name in self._unreported().items():
            if time.monotonic() < self._retry_at.get(key, 0) or self._stop.is_set():
                continue
            outcome = self._run_child(name)
            if "path" in outcome:
                message = draft_written(name, **outcome)
            elif not outcome:
                self._retry_at[key] = inf  # The approved report stands.
                continue
            elif self._stop.is_set():
                return
            else:
                self._retry_at[key] = time.monotonic() + _RETRY_SECONDS
                key = f"{key}:failed"
                message = report_failed(name, outcome["error"])
            with self._lab.store.write() as session:
                if notices.untold(session, [key]):
                    notices.post(self._lab, session, message, [key])

    def _unreported(self) -> dict[str, str]:
        """The finished programmes that lack a draft, by a key that any later action changes."""
        newest = select(func.max(AuditRow.id)).join(ProgrammeRow).group_by(AuditRow.programme_id)
        unapproved = select(AuditRow.programme_id, AuditRow.id).where(
            AuditRow.id.in_(newest.correlate(None)), AuditRow.action != APPROVAL
        )
        with self._lab.store.read() as session:
            actions = session.execute(unapproved)
            numbers = {f"report:{number}:{action}": number for number, action in actions}
            untold = {
                k: session.get_one(ProgrammeRow, numbers[k])
                for k in notices.untold(session, numbers)
            }
            return {key: row.name for key, row in untold.items() if is_complete(row)}

    def _run_child(self, name: str) -> dict[str, Any]:
        """Has a report written by another process, so that scipy never weighs on the service."""
        order: bytes | None = pickle.dumps((self._lab.room, name, self._lab.clock.now()))
        command = [sys.executable, "-P", "-m", "ovenroom.reports.child"]
        give_up = time.monotonic() + _PATIENCE_SECONDS
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
            while not self._stop.is_set() and time.monotonic() < give_up:
                with suppress(subprocess.TimeoutExpired):
                    output = child.communicate(order, timeout=0.2)[0]
                    if child.returncode:
                        return {"error": "the calculation stopped; see the service's log."}
                    outcome: dict[str, Any] = json.loads(output)
                    return outcome
                order = None
            child.kill()
        return {"error": "the calculation took too long."}
