"""What has changed since the report that a revision replaces: ISO/IEC 17025, 7.8.8."""

from ovenroom.reports import issued
from ovenroom.reports.blocks import Block, Heading, Table, Text
from ovenroom.reports.programme.draft import Draft
from ovenroom.reports.programme.entries import entry_table
from ovenroom.store.schema import ReportRow


def revision_blocks(draft: Draft) -> list[Block]:
    before = draft.replaces
    if before is None:
        return []
    opening = (
        f"Report {issued.name_of(before)} was approved by {before.approved_by} on "
        f"{draft.day(before.approved_at)}. This revision differs from it as follows."
    )
    blocks: list[Block] = [
        Heading(f"Changes from revision {before.revision}", new_page=True),
        Text(opening),
        Text(f"SHA-256 of that report's PDF: {before.digests['pdf']}", "note"),
        *_results(draft, before),
    ]
    if since := [entry for entry in draft.entries if entry.id > before.last_entry]:
        blocks += [Text("What was recorded since then, and why:"), entry_table(draft, since)]
    else:
        text = (
            "Nobody has amended the test since then. The change comes from the ovens' records, the "
            "laboratory's details or the software."
        )
        blocks.append(Text(text))
    now = draft.reservation_lines
    rows = [("No longer applies", line) for line in before.reservations if line not in now]
    rows += [("New", line) for line in now if line not in before.reservations]
    return [*blocks, Table(("Change", "Reservation"), rows)]


def _results(draft: Draft, before: ReportRow) -> list[Block]:
    old = before.results
    new = draft.results
    rows = [
        (about, old.get(about, "not reported"), new.get(about, "not reported"))
        for about in new | old
        if old.get(about) != new.get(about)
    ]
    if not rows:
        return [Text("No stated result has changed.")]
    titles = ("Result", f"Revision {before.revision}", f"Revision {draft.revision}")
    blocks: list[Block] = [Table(titles, rows)]
    if len(rows) < len(new | old):
        blocks.append(Text("The other results are as before."))
    return blocks
