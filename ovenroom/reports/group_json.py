"""Groups as JSON."""

from typing import Any

from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import flags
from ovenroom.store.schema import GroupRow


def group_json(ledgers: Ledgers, group: GroupRow) -> dict[str, Any]:
    lab, window, exposure = ledgers.lab, ledgers.window(group), ledgers.exposure(group)
    hours = ("in_band", "above", "below", "unknown", "lost")
    return {
        "id": group.label,
        "kind": group.kind,
        "material": group.material,
        "specimens": group.specimens,
        "numbers": group.numbers,
        "hours": group.hours,
        "celsius": group.celsius,
        "chamber": group.chamber,
        "state": group.state,
        "cycle": group.cycle,
        "loaded": lab.iso(group.loaded),
        "due": lab.iso(window.due if window else None),
        "withdraw_by": lab.iso(window.closes if window else None),
        "withdrawn": lab.iso(group.withdrawn),
        "exposure": exposure
        and {key: getattr(exposure.tally, key) for key in hours}
        | {"equivalent_celsius": exposure.equivalent_celsius},
        "flags": flags(ledgers, group),
    }


def due_json(ledgers: Ledgers, group: GroupRow) -> dict[str, Any]:
    return {"programme": group.programme.name, **group_json(ledgers, group)}
