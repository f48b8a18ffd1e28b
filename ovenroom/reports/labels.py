"""What goes to the ovens on paper: a loading sheet, and a label for each group."""

from itertools import groupby

import segno

from ovenroom.lab import Lab
from ovenroom.programmes.groups import spec_of
from ovenroom.programmes.loadings import planned_time, when_planned
from ovenroom.programmes.values import series_of
from ovenroom.reports.blocks import Block, Document, Heading, Label, Labels, Table, Text, plain
from ovenroom.reports.group_tables import legend
from ovenroom.settings.address import is_only_here
from ovenroom.store.schema import GroupRow, ProgrammeRow


def labels_document(lab: Lab, programme: ProgrammeRow) -> Document:
    """The loading sheet, and on a new page a label for each group that is not void."""
    groups = [group for group in programme.groups if not group.is_void]
    outside = [group for group in groups if not group.is_placed]
    placed = sorted((group for group in groups if group.is_placed), key=_loading_order)
    link = _code(f"{lab.room.url}/programmes/{programme.id}")
    blocks: list[Block] = [
        *(Text(text, "warning") for text in address_warnings(lab)),
        Labels([Label(link, "This programme", ["Scan to record the loading."])]),
        Text(
            "Number each letter's specimens from 1, and mark them with both, as in A-17. They were "
            f"allotted at random, with seed {programme.spec['seed']}."
        ),
        Text("\n".join(legend(spec_of(programme)))),
        *_loading_sheets(lab, placed),
        Heading("Labels", new_page=True),
        Text("For bags and racks outside the oven: paper does not survive the heat.", "note"),
        Labels([_label(lab, group) for group in [*placed, *outside]]),
    ]
    subtitle = f"{lab.room.site.name} · printed {lab.spoken(lab.clock.now())}"
    return Document(f"Loading sheet: {programme.name}", subtitle, blocks)


def address_warnings(lab: Lab) -> list[str]:
    if not is_only_here(lab.room.url):
        return []
    return [
        f"The labels' QR codes lead to {lab.room.url}, which a phone cannot open. Set "
        "web.public_url in the settings before you print them."
    ]


def _loading_sheets(lab: Lab, placed: list[GroupRow]) -> list[Block]:
    """Each set that goes in together has its own table, to be signed."""
    sets: dict[str, list[GroupRow]] = {}
    for group in sorted(
        placed, key=lambda one: (planned_time(one) or 0, one.load_after_hours or 0)
    ):
        sets.setdefault(when_planned(lab, group), []).append(group)
    blocks: list[Block] = []
    for when, groups in sets.items():
        if when:
            blocks.append(Heading(f"To go in {when}"))
        blocks += [
            _loading_table(groups),
            Text("\nLoaded by: ______________________    Date and time: ______________________"),
        ]
    return blocks


def _loading_order(group: GroupRow) -> tuple[float, str, float]:
    return group.placement.celsius, group.placement.chamber, group.placement.hours


def _loading_table(groups: list[GroupRow]) -> Table:
    """A row to tick for each group. A chamber is named only on its first row."""
    rows = []
    for chamber, some in groupby(groups, lambda group: group.placement.chamber):
        for n, group in enumerate(some):
            place = f"{chamber}, {group.placement.celsius:g} °C" if n == 0 else ""
            rows.append((place, group.label, plain(group.placement.hours), _numbers(group), "☐"))
    return Table(("Chamber", "Group", ">Hours", "Specimens", "Loaded"), rows)


def _label(lab: Lab, group: GroupRow) -> Label:
    if group.is_spare:
        lines = ["Spare"]
    elif not group.is_placed:
        lines = ["Unaged: keep out of the oven"]
    else:
        place = group.placement
        lines = [f"{place.hours:g} h at {place.celsius:g} °C", place.chamber]
        if when := when_planned(lab, group):
            lines.append(f"Goes in {when}")
    series = series_of(group)
    lines += [group.programme.name[:40], group.material[:40]]
    if more := series.title.removeprefix(group.material).removeprefix(", "):
        lines.append(more[:50])
    lines.append(f"No. {_numbers(group)}")
    return Label(_code(f"{lab.room.url}/groups/{group.id}"), group.label, lines)


def _numbers(group: GroupRow) -> str:
    return ", ".join(map(str, group.numbers))


def _code(url: str) -> str:
    """A QR code, as SVG that can stand alone."""
    svg = segno.make_qr(url, error="m").svg_inline(border=4, omitsize=True)
    return svg.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
