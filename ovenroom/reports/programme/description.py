"""The sections that describe the items, the method and the equipment."""

from collections import defaultdict

from ovenroom.reports import evidence, history
from ovenroom.reports.blocks import Block, Heading, Table, Text, plain
from ovenroom.reports.equipment import equipment_blocks
from ovenroom.reports.programme.draft import Draft
from ovenroom.reports.programme.reservations import described, given
from ovenroom.settings.programme import Programme
from ovenroom.settings.series import Material, Property
from ovenroom.store.schema import GroupState

NOT_GIVEN = "NOT GIVEN"


def method_name(spec: Programme) -> str:
    if spec.is_plain():
        return "Ageing for set times at set temperatures, by the procedure in section 2"
    return evidence.edition(spec.method, is_relative=spec.control() is not None)


def end_points(measured: Property) -> str:
    spoken = [
        str(one) if one.is_percent else measured.spoken(one) for one in measured.parsed_end_points()
    ]
    return ("proof test at " if measured.proof_test else "") + "; ".join(spoken)


def ageing_dates(draft: Draft) -> str:
    if not draft.used:
        return "not yet begun"
    first = min(use.first for use in draft.used)
    if any(group.state == GroupState.AGEING for group in draft.row.groups):
        return f"from {draft.day(first)}, and not yet ended"
    return draft.days(first, max(use.last for use in draft.used))


def item_blocks(draft: Draft) -> list[Block]:
    spec = draft.spec
    blocks: list[Block] = []
    for material in spec.materials:
        role = ""
        if spec.control():
            role = " (candidate)" if material.ate is None else " (control)"
        blocks += [Heading(material.name + role, 3), Table((), _item_facts(spec, material))]
    note = "Unless it is stated above, no sampling by the laboratory is on record."
    if any(material.from_customer.strip() for material in spec.materials):
        note += (
            " What the customer stated is its own word, and can affect the validity of the results."
        )
    return [*blocks, Text(note, "note")]


def _item_facts(spec: Programme, material: Material) -> list[tuple[str, str]]:
    titles = described(spec, material)
    facts = [(title, given(material, key) or NOT_GIVEN) for key, title in titles.items()]
    if material.ate is not None:
        facts.append(("ATE", f"{material.ate:g} °C"))
    for own in material.ates:
        about = filter(None, (own.property, f"{own.thickness:g} mm" if own.thickness else ""))
        facts.append((f"ATE for {', '.join(about) or 'all'}", f"{own.ate:g} °C"))
    letters = [
        f"{series.letter}: {series.title}" for series in spec.series if series.material is material
    ]
    return [*facts, ("First letter of its groups", "\n".join(letters))]


def method_blocks(draft: Draft) -> list[Block]:
    spec = draft.spec
    room = draft.lab.room
    facts = [
        ("Method", "Heat ageing, with no index" if spec.is_plain() else method_name(spec)),
        ("Procedure and environment", spec.procedure.strip() or NOT_GIVEN),
        ("Specimens a group", f"{spec.specimens}, allotted at random with seed {spec.seed}"),
        ("Place of ageing", f"{room.site.name}, at the laboratory"),
        ("Dates of ageing", ageing_dates(draft)),
        _testing_dates(draft),
        ("The laboratory's reference", draft.row.name),
    ]
    properties = [
        (one.label(), end_points(one) or "none", one.test_method.strip() or NOT_GIVEN)
        for one in spec.measured()
    ]
    return [
        Table((), facts),
        Table(("Property", "End-point", "Test method"), properties),
        _conditions(draft),
    ]


def _testing_dates(draft: Draft) -> tuple[str, str]:
    """The record knows when values were entered, and not when they were measured."""
    if stated := draft.spec.report.tested.strip():
        return "Dates of testing", stated
    added = [entry.at for entry in draft.entries if entry.action == "results"]
    return "Test values recorded", draft.days(min(added), max(added)) if added else "none yet"


def _conditions(draft: Draft) -> Table:
    temperatures = defaultdict(set)
    for group in draft.row.groups:
        if group.is_placed and not group.is_void:
            temperatures[group.kind == "ageing", group.placement.hours].add(group.placement.celsius)
    ageing = "Ageing, each cycle" if draft.spec.cycles else "Ageing"
    rows = [
        (
            ageing if is_ageing else "Conditioning for the initial values",
            plain(hours),
            ", ".join(map(plain, sorted(some))),
        )
        for (is_ageing, hours), some in sorted(temperatures.items())
    ]
    return Table(("Planned exposure", ">Time (h)", "Temperatures (°C)"), rows)


def equipment_section(draft: Draft) -> list[Block]:
    if not draft.used:
        return [Text("No oven has been used yet.")]
    ledgers = draft.ledgers
    rows = [
        (
            use.chamber,
            f"{use.aim.celsius:g} ± {use.aim.tolerance:g}",
            draft.days(use.first, use.last),
            ", ".join(history.sensors_during(ledgers, use)) or "no log",
        )
        for use in draft.used
    ]
    return [
        *equipment_blocks(ledgers, draft.used),
        Heading("Use and sensors", 3),
        Table(("Chamber", "Band (°C)", "In use", "Sensors"), rows),
        *history.calibration_blocks(ledgers, draft.used),
    ]
