"""Every addition to the method, deviation and exclusion: ISO/IEC 17025, 7.8.2.1 n)."""

from collections.abc import Iterator

from sqlalchemy import select

from ovenroom.programmes.flags import flagged
from ovenroom.reports import history
from ovenroom.reports.blocks import Block, Heading, Text
from ovenroom.reports.programme.draft import Approval, Draft
from ovenroom.reports.programme.entries import entry_table, is_deviation
from ovenroom.store.schema import GroupRow, GroupState, OutageRow
from ovenroom.times import duration

_LOGGED = {
    "fixed-time": "The calculation uses each group's equivalent temperature, worked out from the "
    "oven log, in place of its planned temperature.",
    "fixed-temperature": "The calculation uses each group's equivalent time at its planned "
    "temperature, worked out from the oven log, in place of its planned time.",
}


def deviation_blocks(draft: Draft, approval: Approval | None) -> list[Block]:
    blocks: list[Block] = [Text(text) for text in _of_the_method(draft)]
    if draft.reservations:
        blocks.append(Heading("Reservations", 3))
        blocks += [Text("\n".join(one.lines()), "warning") for one in draft.reservations]
        if approval:
            blocks.append(Text(f"Reason for approving the report all the same: {approval.why}"))
    if remarks := list(_of_the_ageing(draft)):
        blocks += [Heading("Other remarks on the ageing", 3), *map(Text, remarks)]
    if amendments := [entry for entry in draft.entries if is_deviation(entry)]:
        return [*blocks, Heading("Amendments", 3), entry_table(draft, amendments)]
    return [*blocks, Text("Nothing in the plan, the values or their evaluation was amended.")]


def _of_the_method(draft: Draft) -> Iterator[str]:
    spec = draft.spec
    if not spec.is_plain() and spec.temperatures == "equivalent":
        yield (
            f"{_LOGGED[spec.method]} The use of logged temperatures is an addition to the "
            "standard. Section 6 gives each TI from the planned conditions too."
        )
    elif not spec.is_plain():
        yield (
            "The calculation uses the planned times and temperatures. Section 6 gives each TI "
            "from the logged temperatures too."
        )
    yield (
        "A group is due out later by the time that its oven spent below its band. The bands are "
        "the laboratory's own."
    )
    if spec.schedule and spec.method == "fixed-time" and not spec.is_plain():
        yield (
            "The laboratory chose the times and temperatures of section 2, in place of the layout "
            "of IEC 60216-6, Annex D."
        )
    if any(one.model and one.model.ti is not None for one in draft.found.indices.values()):
        yield "The fit to all the data is an addition to the standard, and changes no result."
    if stated := spec.report.deviations.strip():
        yield stated


def _of_the_ageing(draft: Draft) -> Iterator[str]:
    groups = draft.row.groups
    if void := [group.label for group in groups if group.is_void and not group.is_spare]:
        yield f"Void, and left out of every result: {', '.join(void)}."
    yield from flagged(draft.ledgers, (g for g in groups if g.state == GroupState.AGEING))
    if excursions := history.excursions_during(draft.ledgers, draft.used):
        yield f"Times when an oven was out of band or gave no reading: {len(excursions)} (annex B)."
    yield from history.caveats(draft.ledgers, draft.used)
    yield from _clock_steps(draft)


def _clock_steps(draft: Draft) -> Iterator[str]:
    """Names the groups that were in an oven when the clock stepped."""
    for step in draft.ledgers.session.scalars(select(OutageRow).filter_by(clock_step=True)):
        first, last = sorted((step.start, step.end))
        inside = [group.label for group in draft.row.groups if _was_inside(group, first, last)]
        if inside:
            way = "forward" if step.end > step.start else "back"
            yield (
                f"The controller's clock stepped {way} by {duration(last - first)} on "
                f"{draft.lab.spoken(step.start)}, so the times of {', '.join(inside)} may be out "
                "by as much."
            )


def _was_inside(group: GroupRow, first: float, last: float) -> bool:
    return any(stay.loaded <= last and (stay.withdrawn or last) >= first for stay in group.stays)
