"""Page 1: what was tested, for whom and how, the result, and who stands for it."""

from ovenroom.errors import listing
from ovenroom.reports import history, issued, outcome
from ovenroom.reports.blocks import Block, Heading, Table, Text
from ovenroom.reports.programme.description import NOT_GIVEN, ageing_dates, end_points, method_name
from ovenroom.reports.programme.draft import Approval, Draft, full_title
from ovenroom.settings.series import Material

_MOST_NAMED = 12
_MOST_HEADLINES = 2  # With more materials, the table has to speak for itself.
_STATEMENTS = (
    "The results relate only to the items tested, as they were received. This report may not be "
    "reproduced except in full without the laboratory's written approval."
)
_TERMS = {
    "TI": "TI, the temperature index, is the temperature in °C at which the property reaches its "
    "end-point after {hours} h. HIC is the rise in K that halves that time.",
    "RTE": "RTE is the temperature in °C at which a candidate lasts as long as the control does at "
    "its assessed index, the ATE. A candidate is judged by its RTE.",
    "TIa": "TIa is an index that was lowered because its confidence interval is wide.",
    "TIg": "TIg is a graphical index, whose data do not meet the statistical conditions.",
}


def subject_line(draft: Draft) -> str:
    spec = draft.spec
    names = listing((one.name for one in spec.materials if one.ate is None), 4)
    if spec.is_plain():
        return f"Heat ageing of {names}"
    return f"{'Relative thermal' if spec.control() else 'Thermal'} endurance of {names}"


def front_blocks(draft: Draft, approval: Approval | None) -> list[Block]:
    blocks: list[Block] = []
    verb = "replaces" if approval else "is to replace"
    if 0 < draft.lost_revision == draft.revision - 1:
        text = (
            f"This revision {verb} revision {draft.lost_revision} and any before it. That one was "
            "lost from the laboratory's record when a backup was restored."
        )
        blocks.append(Text(text, "warning"))
    elif before := draft.replaces:
        text = (
            f"This revision {verb} report {issued.name_of(before)}, issued on "
            f"{draft.day(before.approved_at)}. The changes are listed after this summary."
        )
        blocks.append(Text(text, "warning"))
    return [
        *blocks,
        Table((), _facts(draft)),
        Heading("Result"),
        *(_retentions(draft) if draft.spec.is_plain() else _indices(draft)),
        *_reservations(draft, approval),
        Heading("Approval"),
        Table((), _approval(draft, approval)),
        Text(_STATEMENTS, "note"),
    ]


def _facts(draft: Draft) -> list[tuple[str, str]]:
    spec = draft.spec
    customer = spec.customer
    address = ", ".join(filter(None, map(str.strip, customer.address.splitlines())))
    facts = [("Customer", "\n".join(filter(None, (customer.name or NOT_GIVEN, address))))]
    if customer.order:
        facts.append(("Customer's order", customer.order))
    tested = [_item(one) for one in spec.materials if one.ate is None]
    if len(tested) > _MOST_NAMED:
        tested[_MOST_NAMED:] = [f"and {len(tested) - _MOST_NAMED} more, listed in section 1"]
    control = spec.control()
    title = "Candidate" if control else "Item"
    facts.append((f"{title}{'s' if tested[1:] else ''} tested", "\n".join(tested)))
    if control:
        others = " (section 1 gives its other ATEs)" if control.ates else ""
        facts.append(("Control", f"{_item(control)}; ATE {control.ate:g} °C{others}"))
    properties = [
        f"{one.name}: {end_points(one)}" if one.written_end_points() else one.name
        for one in spec.measured()
    ]
    has_end_point = any(one.written_end_points() for one in spec.measured())
    return [
        *facts,
        ("Property and end-point" if has_end_point else "Property", "\n".join(properties)),
        ("Method", method_name(spec)),
        ("Aged", ageing_dates(draft)),
    ]


def _item(material: Material) -> str:
    parts = [material.name]
    if material.thicknesses:
        parts.append(f"{', '.join(f'{mm:g}' for mm in material.thicknesses)} mm")
    if material.identification:
        parts.append(material.identification)
    if material.received:
        parts.append(f"received {material.received}")
    return "; ".join(parts)


def _retentions(draft: Draft) -> list[Block]:
    blocks = outcome.overview(draft.found)
    if draft.found.retentions:
        note = "Unaged and aged values are means. SD is the standard deviation of the n aged ones."
        blocks.append(Text(note, "note"))
    if draft.used:
        note = "The ovens while the specimens were inside, with temperatures in °C:"
        blocks += [Text(note), history.oven_record(draft.ledgers, draft.used)]
    return blocks


def _indices(draft: Draft) -> list[Block]:
    found = draft.found
    blocks: list[Block] = []
    lowest = outcome.lowest_by_material(found)
    tested = [subject for subject in found.indices if subject.ate() is None]
    is_brief = len({subject.series.material.name for subject in tested}) <= _MOST_HEADLINES
    for subject in tested if is_brief else ():
        if len(found.siblings(subject)) == 1:
            result = found.rtes.get(subject) or found.indices[subject].index
            blocks.append(Text(f"{full_title(subject)}\n{result.statement}", "result"))
    if len(found.indices) > 1:
        blocks.append(outcome.index_table(found))
    for name in dict.fromkeys(subject.series.material.name for subject in tested):
        if name in lowest:
            blocks.append(Text(lowest[name], "result" if is_brief else "plain"))
    terms: set[str] = {"TI", *(one.index.verdict for one in found.indices.values())}
    if found.rtes:
        terms.add("RTE")
    note = " ".join(text for term, text in _TERMS.items() if term in terms)
    note = note.format(hours=f"{draft.spec.index_hours:.10g}")
    return [*blocks, Text(f"{note} Section 4 gives the uncertainty, and 5 the deviations.", "note")]


def _reservations(draft: Draft, approval: Approval | None) -> list[Block]:
    if not draft.reservations:
        return []
    lines = ["Reservations (section 5 gives the details):"]
    lines += [f"• {one.brief}" for one in draft.reservations]
    if approval:
        lines.append(f"Reason for approving it with these reservations: {approval.why}")
    return [Text("\n".join(lines), "warning")]


def _approval(draft: Draft, approval: Approval | None) -> list[tuple[str, str]]:
    if approval is None:
        return [
            ("Approved by", "Nobody yet. This draft is not a test report."),
            ("Draft written", draft.lab.spoken(draft.ledgers.now)),
        ]
    who = approval.who
    if not approval.is_person:
        who = f"The login “{who}” of the laboratory's computer. No person was named."
    facts = [("Approved by", who), ("Date of issue", draft.day(approval.at))]
    if approval.why and not draft.reservations:
        facts.append(("Note on the approval", approval.why))
    return facts
