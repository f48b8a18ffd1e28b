"""The report's sections, in order. Its text refers to them by these numbers and letters."""

from ovenroom.reports import evidence, export, history
from ovenroom.reports.blocks import Block, Contents, Document, Heading, Letterhead, Text
from ovenroom.reports.logo import load_logo
from ovenroom.reports.oven_graphs import oven_figures
from ovenroom.reports.programme import description
from ovenroom.reports.programme.details import detail_blocks
from ovenroom.reports.programme.deviations import deviation_blocks
from ovenroom.reports.programme.draft import Approval, Draft
from ovenroom.reports.programme.entries import entry_table, is_deviation
from ovenroom.reports.programme.front import front_blocks, subject_line
from ovenroom.reports.programme.revision import revision_blocks
from ovenroom.reports.programme.uncertainty import uncertainty_blocks
from ovenroom.reports.programme.values import value_blocks


def report_document(draft: Draft, approval: Approval | None = None) -> Document:
    """Without an approval it is marked as a draft."""
    room = draft.lab.room
    laboratory = room.file.laboratory
    address = (laboratory.address or "").strip()
    letterhead = Letterhead(laboratory.name or room.site.name, address, load_logo(room))
    title = f"Test report {draft.designation}"
    blocks = [
        *front_blocks(draft, approval),
        *revision_blocks(draft),
        *_sections(draft, approval),
        *_annexes(draft),
        Text(f"End of test report {draft.designation}", "end"),
    ]
    mark = ""
    if approval is None:
        mark = f"DRAFT {draft.code}, not approved"
        if not draft.found.final:
            mark += ". Interim report: not all results are in"
    return Document(title, subject_line(draft), blocks, mark, letterhead)


def _sections(draft: Draft, approval: Approval | None) -> list[Block]:
    blocks: list[Block] = [
        Contents(new_page=draft.replaces is None),
        Heading("1 Items tested"),
        *description.item_blocks(draft),
        Heading("2 Method"),
        *description.method_blocks(draft),
        Heading("3 Equipment"),
        *description.equipment_section(draft),
        Heading("4 Uncertainty"),
        *uncertainty_blocks(draft),
        Heading("5 Deviations"),
        *deviation_blocks(draft, approval),
    ]
    if draft.found.indices:
        blocks += [Heading("6 Results in detail"), *detail_blocks(draft)]
    if opinions := draft.spec.report.opinions.strip():
        number = 7 if draft.found.indices else 6
        note = "What follows is the laboratory's opinion, and not a test result."
        blocks += [
            Heading(f"{number} Opinions and interpretations"),
            Text(note, "note"),
            Text(opinions),
        ]
    return blocks


def _annexes(draft: Draft) -> list[Block]:
    ledgers = draft.ledgers
    digest = export.digest(export.data_files(ledgers, draft.row, draft.found))
    figures = oven_figures(ledgers, draft.used)
    nothing: list[Block] = [Text("No group has been loaded.")]
    routine = [entry for entry in draft.entries if not is_deviation(entry)]
    digests = (
        f"Written by {evidence.software()}. These SHA-256 digests tie the report to the "
        f"laboratory's records.\nThe test's data: {digest}\n"
        f"The newest entry of its audit trail: {draft.entries[-1].digest}"
    )
    return [
        Heading("Annex A: Individual values", new_page=True),
        *value_blocks(draft),
        Heading("Annex B: The ovens' log"),
        *(history.oven_blocks(ledgers, draft.row, figures) or nothing),
        Heading("Annex C: What each group received"),
        *(history.group_blocks(ledgers, draft.row) or nothing),
        Heading("Annex D: Record of the work"),
        Text("Amendments are in section 5.", "note"),
        entry_table(draft, routine),
        Text(digests, "note"),
    ]
