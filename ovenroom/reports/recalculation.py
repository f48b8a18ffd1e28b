"""The part of an export from which `ovenroom ti` and `rte` give each of a programme's indices."""

import shlex
from collections import Counter
from collections.abc import Iterator

from analysis import Index
from ovenroom.files.csv_out import csv_text
from ovenroom.programmes.estimates import Estimate, Estimates, control_subject
from ovenroom.programmes.real_times import LedgerCheck
from ovenroom.programmes.rows import Data
from ovenroom.settings.programme import Programme
from ovenroom.settings.series import Subject
from scheduler.plan import INITIAL_HOURS


def file_names(spec: Programme) -> dict[Subject, str]:
    """A file for each index, since what a group received is weighed by that index's own line."""
    names = {}
    counts: Counter[str] = Counter()
    for subject in spec.subjects:
        letter = subject.series.letter
        counts[letter] += 1
        number = f"-{counts[letter]}" if counts[letter] > 1 else ""
        names[subject] = f"results-{letter}{number}.csv"
    return names


def results_text(spec: Programme, data: Data) -> str:
    """One index's values, as a table that `ovenroom ti` reads."""
    if data.subject.property.proof_test:
        rows = ((celsius, hours, int(failed)) for celsius, hours, failed in data.proof_times().rows)
        return csv_text("celsius,hours,failed", rows)
    if spec.cycles:
        try:
            return csv_text("celsius,specimen,hours,value", data.repeated())
        except ValueError:  # The estimate says why.
            return ""
    unaged = [(0, 23, value) for value in data.unaged]
    return csv_text("hours,celsius,value", [*unaged, *data.destructive()])


def commands(spec: Programme, found: Estimates) -> Iterator[str]:
    """Each command, under a line that says which index it gives."""
    if not found.indices:
        yield "None: plain ageing has no index."
    files = file_names(spec)
    for subject, one in found.indices.items():
        words = ["ovenroom", "ti", files[subject], *_options(spec, one)]
        words += ["--expected-hic", f"{subject.series.material.expected_hic:g}"]
        yield f"# TI of {subject.title}"
        yield shlex.join([*words, *_selections(one, "--select")])
    for subject in found.rtes:
        if control := control_subject(spec, subject):
            known = found.indices[control]
            candidate = found.indices[subject]
            words = ["ovenroom", "rte", files[control], files[subject]]
            words += ["--ate", f"{control.ate():.10g}", *_options(spec, known, candidate)]
            words += _selections(known, "--select-control")
            words += _selections(candidate, "--select-candidate")
            yield f"# RTE of {subject.title}"
            yield shlex.join(words)


def _options(spec: Programme, *estimates: Estimate) -> list[str]:
    subject = estimates[0].data.subject
    words = ["--method", spec.method, "--hours", f"{spec.index_hours:.10g}"]
    words += ["--statistics", "keep"]  # Every row is a specimen, even one that equals a mean.
    if not subject.property.proof_test:
        unit = "%" if subject.end_point.is_percent else ""
        words += ["--end-point", f"{subject.end_point.number:.15g}{unit}"]
    times = {hours for one in estimates for hours, _ in one.used.values()}
    if INITIAL_HOURS in times and subject.end_point.is_percent and not spec.cycles:
        words.append("--aged-at-48")
    return words


def beyond_the_files(found: Estimates) -> str:
    """What the commands cannot know, since only the ledger shows it."""
    lines = []
    for subject, one in found.indices.items():
        if added := _by_the_ledger(one.index):
            lines.append(
                f"For {subject.title}, the ledger adds: {added} So the programme's result is: "
                f"{one.index.statement}"
            )
    for subject, rte in found.rtes.items():
        if rte.objection or _by_the_ledger(rte.control) or _by_the_ledger(rte.candidate):
            lines.append(f"By the ledger, the RTE of {subject.title} is: {rte.statement}")
    if not lines:
        return ""
    return "\n\n".join(["\nThe commands see only what is in the files.", *lines]) + "\n"


def _by_the_ledger(index: Index) -> str:
    return " ".join(check.text for check in index.checks if isinstance(check, LedgerCheck))


def _selections(one: Estimate, option: str) -> list[str]:
    """The options that repeat each linear region that a person chose."""
    words = []
    for group in one.index.groups:
        if group.overridden:
            levels = "none"
            if group.selected:
                levels = f"{group.selected[0]:.10g}-{group.selected[-1]:.10g}"
            words += [option, f"{group.at:.10g}={levels}"]
    return words
