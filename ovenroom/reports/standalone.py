"""What `ti` and `rte` print, and the files that they write."""

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from analysis import Rte, verdict
from ovenroom.errors import InputError
from ovenroom.files.disk import write_whole
from ovenroom.files.results import annex_g
from ovenroom.programmes.calculation import Calculation
from ovenroom.reports import summaries
from ovenroom.reports.blocks import Block, Document, Heading, Table, Text, fixed
from ovenroom.reports.model import with_model
from ovenroom.reports.terminal import show

Lifetimes = list[dict[str, Any]]

_LIFETIME_VERDICTS = {
    "TI": "meets the conditions for a TI",
    "TIa": "uncertain: quote the lower limit",
    "TIg": "graphical only",
    "provisional": "provisional, not a result",
}


def lifetimes(done: Calculation, temperatures: Sequence[float]) -> Lifetimes:
    """The time to end-point at each temperature, with its lower 95 % limit and verdict, as JSON."""
    line = done.index.endurance
    return [
        {
            "celsius": celsius,
            "hours": line.hours_at(celsius) if line else None,
            "lower_hours": line.lower_hours_at(celsius) if line else None,
            "verdict": verdict.of_lifetime(done.index, celsius),
        }
        for celsius in temperatures
    ]


def ti_blocks(done: Calculation, asked: Lifetimes, level: int = 2) -> list[Block]:
    blocks = with_model(summaries.index_blocks(done.index, level), done.model, level)
    if asked:
        rows = [
            (
                fixed(row["celsius"]),
                fixed(row["hours"], 0),
                fixed(row["lower_hours"], 0),
                _LIFETIME_VERDICTS[row["verdict"]],
            )
            for row in asked
        ]
        titles = (">°C", ">Time to end-point (h)", ">Lower 95 % limit (h)", "Verdict")
        blocks += [Heading("At other temperatures", level), Table(titles, rows)]
    if done.notes:
        blocks += [Heading("How the file was read", level), *(Text(n, "note") for n in done.notes)]
    return blocks


def rte_blocks(
    result: Rte, both: Sequence[Calculation], pooling: Sequence[Block] = (), *, graphs: bool = False
) -> list[Block]:
    """The RTE and then each index. `both` is the control, then the candidate."""
    headline, *rest = summaries.rte_blocks(result)
    blocks = [headline, _compared(both), *rest, *pooling]
    if graphs:
        from ovenroom.reports.evidence import rte_figure

        blocks += rte_figure(result)
    for title, done in zip(("Control", "Candidate"), both, strict=True):
        blocks += [Heading(f"{title}: {done.path.name}"), *ti_blocks(done, [], 3)]
        if graphs:
            blocks += _evidence(done, 3)
    return blocks


def _compared(both: Sequence[Calculation]) -> Table:
    rows = []
    for role, done in zip(("Control", "Candidate"), both, strict=True):
        end_point = done.index.end_point
        level = "not stated" if end_point is None else f"{end_point:.6g}"
        label = "not stated" if done.label == Calculation.label else done.label
        rows.append((role, done.path.name, label, level))
    return Table(("Material", "File", "Property", ">End-point"), rows)


def write_ti(paths: Sequence[Path], done: Calculation, asked: Lifetimes) -> None:
    """Writes an index to each file, in the format that its name asks for."""

    def content(path: Path) -> str | bytes:
        suffix = path.suffix.lower()
        index = done.index
        if suffix in (".ftd", ".ftc", ".ftr") and index.method != "fixed-time":
            raise InputError(f"{path}: that format is for the fixed-time method")
        if suffix == ".ftd":
            return annex_g.ftd_text(index, path)
        if suffix == ".ftc":
            return annex_g.ftc_text(index, path)
        if suffix == ".ftr":
            return _as_text([Text(f"File: {done.path.name}"), *ti_blocks(done, asked)])
        blocks = [*ti_blocks(done, asked), *_evidence(done, 2)]
        return _page(path, f"Temperature index: {done.path.name}", done, blocks, ".ftd, .ftc, .ftr")

    _write_all({path: content(path) for path in paths}, [done])


def write_rte(
    paths: Sequence[Path],
    result: Rte,
    both: Sequence[Calculation],
    pooling: Sequence[Block] = (),
    earlier: Sequence[Calculation] = (),
) -> None:
    """Writes an RTE to each file, in the format that its name asks for."""

    def content(path: Path) -> str | bytes:
        if path.suffix.lower() == ".fte":
            return _as_text(rte_blocks(result, both, pooling))
        _, candidate = both
        title = f"Relative thermal endurance: {candidate.path.name}"
        blocks = rte_blocks(result, both, pooling, graphs=True)
        return _page(path, title, candidate, blocks, ".fte", is_relative=True)

    _write_all({path: content(path) for path in paths}, [*both, *earlier])


def _evidence(done: Calculation, level: int) -> list[Block]:
    from ovenroom.reports import evidence  # matplotlib is slow to load.

    return [
        *evidence.index_figures(done.index, done.label, level, done.model),
        *evidence.values_table(done.index, level),
    ]


def _page(
    path: Path,
    title: str,
    done: Calculation,
    blocks: list[Block],
    others: str,
    *,
    is_relative: bool = False,
) -> str | bytes:
    from ovenroom.reports import evidence, formats

    written = datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z")
    edition = evidence.edition(done.index.method, is_relative=is_relative)
    subtitle = f"{edition} · written {written} by {evidence.software()}"
    return formats.render(path, Document(title, subtitle, _without_options(blocks)), others)


def _without_options(blocks: list[Block]) -> list[Block]:
    """Leaves out the sentences that tell whoever typed the command which option to add."""
    kept: list[Block] = []
    for block in blocks:
        if isinstance(block, Text):
            sentences = re.split(r"(?<=\.) +", block.text)
            text = " ".join(one for one in sentences if not re.search(r"(?<!\S)--[a-z]", one))
            if text:
                kept.append(replace(block, text=text))
        else:
            kept.append(block)
    return kept


def _as_text(blocks: list[Block]) -> bytes:
    """Blocks as a text file that Notepad and word processors open rightly."""
    text = io.StringIO()
    show(blocks, text, width=100)
    return text.getvalue().replace("\n", "\r\n").encode("utf-8-sig")


def _write_all(contents: dict[Path, str | bytes], sources: Sequence[Calculation]) -> None:
    """Writes the files, once it is clear that none would replace a source or lack a folder."""
    for path in contents:
        if path.exists() and any(path.samefile(source.path) for source in sources):
            raise InputError(f"{path}: that is the file being read; choose another name")
        if not path.parent.is_dir():
            raise InputError(f"{path}: there is no folder {path.parent}")
    for path, content in contents.items():
        write_whole(path, content)
