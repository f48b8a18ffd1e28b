"""Chambers, their logs and their alarms as JSON, for the commands and the feeds alike."""

from typing import Any

from daq.caveats import Caveat
from ovenroom.chambers.compliance import Compliance
from ovenroom.chambers.status import Status
from ovenroom.lab import Lab
from ovenroom.store.schema import AlarmRow, CalibrationRow, ExcursionRow, ImportRow
from scheduler.ledger import Unknown


def status_json(lab: Lab, found: list[Status], running: bool) -> dict[str, Any]:
    return {"running": running, "chambers": [_chamber_json(lab, status) for status in found]}


def _chamber_json(lab: Lab, status: Status) -> dict[str, Any]:
    latest = status.latest
    return {
        "chamber": status.chamber,
        "celsius": status.celsius,
        "target": status.band.celsius if status.band else None,
        "state": status.state,
        "read_at": lab.iso(status.read_at),
        "reason": status.reason,
        "excursions": status.excursions,
        "in_service": status.in_service,
        "caveats": [{"sensor": sensor, **caveat_json(caveat)} for sensor, caveat in status.caveats],
        "setpoint": latest.setpoint if latest else None,
        "output": latest.output if latest else None,
        "spread": latest.spread if latest else None,
        "skipped": latest.skipped if latest else None,
    }


def excursion_json(lab: Lab, row: ExcursionRow) -> dict[str, Any]:
    return {
        "chamber": row.chamber,
        "kind": row.kind,
        "start": lab.iso(row.start),
        "end": lab.iso(row.end),
        "peak": row.peak,
        "target": row.target,
        "reason": row.reason,
    }


def compliance_json(found: Compliance) -> dict[str, Any]:
    return {
        "chamber": found.chamber,
        "targets": found.targets,
        "in_band": found.tally.in_band,
        "above": found.tally.above,
        "below": found.tally.below,
        "unknown": found.tally.unknown,
        "idle": found.idle,
        "percent": found.percent,
        "min": found.low,
        "mean": found.mean,
        "max": found.high,
        "excursions": found.excursions,
    }


def caveat_json(caveat: Caveat) -> dict[str, str]:
    return {"caveat": caveat, "text": caveat.meaning}


def alarm_json(lab: Lab, alarm: AlarmRow, number: int | None) -> dict[str, Any]:
    """`number` is the one by which staff answer it, which a shelved return does not have itself."""
    return {
        "id": number,
        "kind": alarm.kind,
        "subject": alarm.subject,
        "text": alarm.text,
        "acknowledged_by": alarm.acknowledged_by,
        "escalated": alarm.escalated,
        "since": lab.iso(alarm.since),
        "shelved_until": lab.iso(alarm.shelved_until),
    }


def calibration_json(lab: Lab, row: CalibrationRow) -> dict[str, Any]:
    return {
        "id": row.id,
        "sensor": row.sensor,
        "certificate": row.certificate,
        "from": lab.iso(row.start),
        "expires": lab.iso(row.expires),
        "points": row.points,
        "uncertainty": row.uncertainty,
    }


def gap_json(lab: Lab, gap: Unknown) -> dict[str, Any]:
    return {
        "chamber": gap.chamber,
        "start": lab.iso(gap.start),
        "end": lab.iso(gap.end),
        "held": gap.held,
    }


def import_json(lab: Lab, row: ImportRow) -> dict[str, Any]:
    return {"id": row.id, "at": lab.iso(row.at), "file": row.file, "void": row.state == "void"}
