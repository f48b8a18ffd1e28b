"""What a logger's file held, or would add."""

from typing import Any

from ovenroom.chambers.import_batches import Imported
from ovenroom.chambers.import_preview import ChamberPreview, ImportPreview
from ovenroom.errors import counted
from ovenroom.lab import Lab
from ovenroom.reports.blocks import Block, Table, Text
from ovenroom.times import duration


def imported_json(lab: Lab, chamber: str, found: Imported) -> dict[str, Any]:
    """What a logger's file held for one chamber."""
    return {
        "chamber": chamber,
        "readings": found.read,
        "new": found.new,
        "differing": found.differing,
        "from": lab.iso(found.first / 1000),
        "to": lab.iso(found.last / 1000),
    }


def imported_table(lab: Lab, found: dict[str, Imported]) -> Table:
    rows = [
        (
            name,
            str(one.read),
            str(one.new),
            lab.spoken(one.first / 1000),
            lab.spoken(one.last / 1000),
            duration(one.interval),
        )
        for name, one in found.items()
    ]
    return Table(("Chamber", ">Readings", ">New", "From", "To", "Every"), rows)


def preview_blocks(lab: Lab, preview: ImportPreview) -> list[Block]:
    chambers = preview.chambers
    blocks: list[Block] = [Text(note, "note") for note in preview.notes]
    blocks.append(imported_table(lab, {name: one.share for name, one in chambers.items()}))
    ranges = [
        (name, *map(_celsius, (one.low, one.median, one.high)), str(one.faults), str(one.apart))
        for name, one in chambers.items()
    ]
    titles = ("Chamber", ">Lowest", ">Median", ">Highest", ">Faults", ">Standing apart")
    blocks.append(Table(titles, ranges))
    blocks += [Text(_apart(lab, name, one)) for name, one in chambers.items() if one.apart]
    return blocks


def preview_json(lab: Lab, preview: ImportPreview) -> dict[str, Any]:
    chambers = [
        {
            **imported_json(lab, name, one.share),
            "every_seconds": one.share.interval,
            "faults": one.faults,
            "min": one.low,
            "median": one.median,
            "max": one.high,
            "apart": one.apart,
            "furthest": [{"at": lab.iso(at), "celsius": celsius} for at, celsius in one.furthest],
        }
        for name, one in preview.chambers.items()
    ]
    return {
        "import": None,
        "dry_run": True,
        "timezone": preview.zone,
        "chambers": chambers,
        "read": preview.notes,
        "warnings": preview.warnings,
    }


def _apart(lab: Lab, name: str, one: ChamberPreview) -> str:
    values = "; ".join(f"{_celsius(celsius)} on {lab.spoken(at)}" for at, celsius in one.furthest)
    return f"{name} has {counted(one.apart, 'value')} far from the rest. The furthest: {values}."


def _celsius(value: float | None) -> str:
    return "" if value is None else f"{value:.1f} °C"
