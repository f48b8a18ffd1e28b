"""What goes to the ovens on paper: a loading sheet, and a label for each group."""

from itertools import groupby

import segno

from ovenroom.lab import Lab
from ovenroom.reports.blocks import Block, Document, Heading, Labels, Table, Text, plain
from ovenroom.store.schema import GroupRow, ProgrammeRow


def labels_document(lab: Lab, programme: ProgrammeRow) -> Document:
    groups = [group for group in programme.groups if group.state != "void"]
    placed = sorted((g for g in groups if g.chamber), key=lambda g: (g.celsius, g.chamber, g.hours))
    rows = [
        (
            f"{chamber}, {group.celsius:g} °C" * (n == 0),
            group.label,
            plain(group.hours),
            _numbers(group),
            "☐",
        )
        for chamber, some in groupby(placed, lambda group: group.chamber)
        for n, group in enumerate(some)
    ]
    link = _code(f"{lab.room.url}/programmes/{programme.id}")
    blocks: list[Block] = [
        Labels([(link, "This programme", ["Scan to record the loading."])]),
        Text(
            "Number each material's specimens from 1. They were allotted at random, with seed "
            f"{programme.spec['seed']}."
        ),
        Text(" ".join(dict.fromkeys(f"Groups {g.label[0]}-… are {g.material}." for g in groups))),
        Table(("Chamber", "Group", ">Hours", "Specimens", "Loaded"), rows),
        Text("\nLoaded by: ______________________    Date and time: ______________________"),
        Heading("Labels", new_page=True),
        Text("For bags and racks outside the oven: paper does not survive the heat.", "note"),
        Labels([_label(lab, group) for group in [*placed, *(g for g in groups if not g.chamber)]]),
    ]
    subtitle = f"{lab.room.site.name} · printed {lab.spoken(lab.clock.now())}"
    return Document(f"Loading sheet: {programme.name}", subtitle, blocks)


def _label(lab: Lab, group: GroupRow) -> tuple[str, str, list[str]]:
    place = f"{group.hours:g} h at {group.celsius:g} °C" if group.hours else "Spare"
    lines = [
        place,
        group.chamber or "",
        group.programme.name[:40],
        group.material[:40],
        f"No. {_numbers(group)}",
    ]
    return _code(f"{lab.room.url}/groups/{group.id}"), group.label, [*filter(None, lines)]


def _numbers(group: GroupRow) -> str:
    return ", ".join(map(str, group.numbers))


def _code(url: str) -> str:
    code = segno.make_qr(url, error="m")
    return code.svg_inline(border=4, omitsize=True).replace(
        "<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1
    )
