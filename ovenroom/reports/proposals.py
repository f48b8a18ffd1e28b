"""The schedules that are proposed to a room with too few chambers."""

from typing import Any

from ovenroom.programmes.proposals import Proposal
from ovenroom.reports.blocks import Block, Heading, Text, plain
from ovenroom.reports.plans import plan_blocks


def proposal_blocks(proposal: Proposal) -> list[Block]:
    size, table, *_ = plan_blocks(proposal.plan)
    assert isinstance(size, Text)
    return [
        Heading(f"A schedule that fits: {proposal.title.lower()}"),
        Text(f"{size.text}."),
        table,
        Heading("What you give up", 3),
        *map(Text, proposal.costs),
    ]


def as_lines_of_a_file(proposal: Proposal) -> Text:
    programme = proposal.plan.programme
    lines = [
        "\nTo use it, put this at the top of the programme file, in place of any method, schedule "
        "and chambers:",
        f'method = "{programme.method}"',
        "schedule = [",
    ]
    for row in programme.schedule:
        keys = f"hours = {plain(row.hours)}, celsius = [{', '.join(map(plain, row.celsius))}]"
        if row.load_after_hours:
            keys += f", load_after_hours = {plain(row.load_after_hours)}"
        lines.append(f"  {{ {keys} }},")
    return Text("\n".join([*lines, "]"]))


def proposal_json(proposal: Proposal) -> dict[str, Any]:
    programme = proposal.plan.programme
    return {
        "method": programme.method,
        "schedule": [row.model_dump(exclude_none=True) for row in programme.schedule],
        "gives_up": list(proposal.costs),
    }
