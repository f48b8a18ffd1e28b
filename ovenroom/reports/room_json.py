"""Chambers, excursions, compliance and alarms as JSON."""

from typing import Any

from daq.caveats import Caveat
from ovenroom.chambers.compliance import Compliance
from ovenroom.chambers.status import Status
from ovenroom.lab import Lab
from ovenroom.store.schema import AlarmRow, ExcursionRow


def status_json(lab: Lab, found: list[Status], running: bool) -> dict[str, Any]:
    chambers = [
        {
            "chamber": s.chamber,
            "celsius": s.celsius,
            "target": s.band.celsius if s.band else None,
            "state": s.state,
            "read_at": lab.iso(s.read_at),
            "reason": s.reason,
            "excursions": s.excursions,
            "in_service": s.in_service,
            "caveats": [{"sensor": sensor, **caveat_json(caveat)} for sensor, caveat in s.caveats],
            **{
                key: getattr(s.latest, key, None)
                for key in ("setpoint", "output", "spread", "skipped")
            },
        }
        for s in found
    ]
    return {"running": running, "chambers": chambers}


def excursion_json(lab: Lab, row: ExcursionRow) -> dict[str, Any]:
    times = {"start": lab.iso(row.start), "end": lab.iso(row.end)}
    return {
        "chamber": row.chamber,
        "kind": row.kind,
        **times,
        "peak": row.peak,
        "target": row.target,
        "reason": row.reason,
    }


def compliance_json(found: Compliance) -> dict[str, Any]:
    hours = {key: getattr(found.tally, key) for key in ("in_band", "above", "below", "unknown")}
    return {
        "chamber": found.chamber,
        "targets": found.targets,
        **hours,
        "idle": found.idle,
        "percent": found.percent,
        "min": found.low,
        "mean": found.mean,
        "max": found.high,
        "excursions": found.excursions,
    }


def caveat_json(caveat: Caveat) -> dict[str, str]:
    return {"caveat": caveat, "text": caveat.meaning}


def alarm_json(lab: Lab, alarm: AlarmRow) -> dict[str, Any]:
    plain = ("kind", "subject", "text", "acknowledged_by", "escalated")
    times = {key: lab.iso(getattr(alarm, key)) for key in ("since", "shelved_until")}
    return {"id": alarm.alert_id, **{key: getattr(alarm, key) for key in plain}, **times}
