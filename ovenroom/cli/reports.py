"""Commands that write a programme's report, approve it, and list those that were issued."""

from pathlib import Path

import click
from click.core import ParameterSource

from ovenroom.cli.common import (
    FILE,
    by_option,
    emit,
    json_option,
    one_line_option,
    root_option,
    warn,
)
from ovenroom.cli.room import the_lab
from ovenroom.errors import InputError, listing, quoted
from ovenroom.files.disk import write_whole
from ovenroom.lab import Lab
from ovenroom.programmes.groups import find_programme
from ovenroom.reports import issued
from ovenroom.reports.blocks import Block, Text
from ovenroom.reports.formats import check_name


@click.command()
@click.argument("programme")
@click.option("--out", type=FILE, required=True, help="The file to write: NAME.pdf or NAME.html.")
@click.option("--revision", type=click.IntRange(1), help="Write this issued revision.")
@json_option
def report(programme: str, out: Path, revision: int | None, as_json: bool) -> None:
    """Write a programme's report: as issued, or a draft if there is anything to approve."""
    from ovenroom.reports.approval import Paper, current_report

    check_name(out)
    form: issued.Form = "pdf" if out.suffix.lower() == ".pdf" else "html"
    with the_lab() as lab:
        if revision is None:
            paper = current_report(lab, programme, form)
        else:
            paper = Paper(*_issued(lab, programme, revision, form), is_approved=True)
        with lab.store.read() as session:
            issued.protect_copies(lab.room, session, out, paper.content)
    write_whole(out, paper.content)
    text = f"Wrote the {'approved ' if paper.is_approved else ''}report {paper.title} to {out}"
    emit(as_json, {"text": text, "approved": paper.is_approved}, [Text(text)])


def _issued(lab: Lab, name: str, revision: int, form: issued.Form) -> tuple[bytes, str]:
    with lab.store.read() as session:
        found = issued.issued_reports(session, find_programme(session, name))
        for one in found:
            if one.revision == revision:
                return issued.content_of(one, form), issued.name_of(one)
        known = listing(one.revision for one in found) or "none"
    raise InputError(f"{quoted(name)} has no issued revision {revision}; it has {known}")


@click.command()
@click.argument("programme")
@one_line_option("--why", help="The reason for approving a report that has reservations.")
@click.option("--draft", "seen", metavar="CODE", help="Refuse unless this is the present draft.")
@by_option
@json_option
def approve(programme: str, why: str | None, seen: str | None, who: str, as_json: bool) -> None:
    """Approve a programme's draft report, which issues it. Give your name with --by."""
    from ovenroom.reports import approval

    source = click.get_current_context().get_parameter_source("who")
    is_named = source != ParameterSource.DEFAULT or root_option("by") is not None
    with the_lab() as lab:
        done = approval.approve(lab, programme, who, why, seen=seen, is_named=is_named)
        with lab.store.read() as session:
            found = issued.issued_reports(session, find_programme(session, programme))
            every = issued.reports_json(lab, found)
    data = next(one for one in every if one["revision"] == done.report.revision)
    blocks: list[Block] = [Text(f"Approved {issued.name_of(done.report)}: {data['file']}")]
    if data["replaces"]:
        blocks.append(Text(f"It replaces {data['replaces']}. Send it to whoever has that one."))
    emit(as_json, data, blocks)
    warn(done.warnings)
    if not done.is_by_a_person:
        nobody = (
            f"The report says that the login {quoted(who)} approved it, and that no person was "
            "named. ISO/IEC 17025 asks for a person: give your name with --by."
        )
        warn([nobody])


@click.command()
@click.argument("programme")
@json_option
def reports(programme: str, as_json: bool) -> None:
    """List a programme's approved reports, the oldest first."""
    with the_lab() as lab, lab.store.read() as session:
        found = issued.issued_reports(session, find_programme(session, programme))
        table = issued.reports_table(lab, found) if found else Text("No report has been approved.")
        emit(as_json, issued.reports_json(lab, found), [table])
