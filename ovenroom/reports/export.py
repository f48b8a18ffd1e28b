"""A programme as a folder of plain files."""

import hashlib
import secrets
import shlex
import shutil
from collections.abc import Iterator
from pathlib import Path
from string import ascii_uppercase

import tomli_w

from ovenroom.chambers.calibrations import points_text
from ovenroom.errors import InputError
from ovenroom.files.csv_out import csv_text
from ovenroom.lab import Lab
from ovenroom.programmes.estimates import Estimate, Estimates, estimate
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import find_programme, record_of, spec_of
from ovenroom.programmes.rows import Data
from ovenroom.reports import history
from ovenroom.reports.readings import write_readings
from ovenroom.reports.room_json import excursion_json
from ovenroom.settings.programme import Programme
from ovenroom.store.schema import ProgrammeRow

_README = """\
{name}, exported by ovenroom. Temperatures are in °C and durations in hours.

programme.toml     the programme as it stands
results-*.csv      each material's values, with the times and temperatures that the result uses
values.csv         every value, as entered and as corrected
groups.csv         each group's specimens and ledger
stays.csv          each loading and withdrawal
excursions.csv, calibrations.csv, record.csv
SHA256SUMS         check with `sha256sum -c SHA256SUMS`; its own SHA-256 is the report's digest

These commands give the programme's result:

{commands}
"""


def export_programme(lab: Lab, name: str, folder: Path, with_readings: bool) -> None:
    if folder.exists() and any(folder.iterdir()):
        raise InputError(f"{folder} is not empty; choose a new folder")
    with lab.store.read() as session:
        row, ledgers = find_programme(session, name), Ledgers(lab, session)
        found = estimate(ledgers, row)
        files, used = data_files(ledgers, row, found), history.uses(ledgers, row)
        readme = _README.format(name=name, commands="\n".join(_commands(spec_of(row), found)))
    draft = folder.absolute().parent / f".{secrets.token_hex(6)}.part"
    try:
        draft.mkdir()
        for file, text in (files | {"SHA256SUMS": _sums(files), "README.txt": readme}).items():
            (draft / file).write_text(text, "utf-8")
        if with_readings and used:
            first, last = min(a for a, _ in used.values()), max(b for _, b in used.values())
            with (draft / "readings.csv").open("w", encoding="utf-8") as out:
                write_readings(lab, out, {chamber for chamber, _ in used}, first, last)
        draft.replace(folder)
    except OSError as error:
        raise InputError(f"{folder}: cannot write it ({error.strerror})") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def digest(files: dict[str, str]) -> str:
    return hashlib.sha256(_sums(files).encode()).hexdigest()


def data_files(ledgers: Ledgers, row: ProgrammeRow, found: Estimates) -> dict[str, str]:
    lab, spec, used = ledgers.lab, spec_of(row), history.uses(ledgers, row)
    files = {"programme.toml": tomli_w.dumps(spec.model_dump(exclude_defaults=True))}
    for letter, material in zip(ascii_uppercase, spec.materials, strict=False):
        files[f"results-{letter}.csv"] = _results(spec, found.materials[material.name].data)
    files["values.csv"] = csv_text(
        "group,cycle,specimen,entered,value,source",
        (
            (g.label, r.cycle, r.specimen, r.entered, r.value, r.source)
            for g in row.groups
            for r in g.results
        ),
    )
    files["groups.csv"] = csv_text(
        "group,kind,material,specimens,hours,celsius,state,in_band,above,below,unknown,lost,equivalent_celsius",
        (
            (
                g.label,
                g.kind,
                g.material,
                " ".join(map(str, g.numbers)),
                g.hours,
                g.celsius,
                g.state,
            )
            + (
                tuple(x and round(x, 3) for x in (*e.tally[:5], e.equivalent_celsius))
                if (e := ledgers.exposure(g))
                else (None,) * 6
            )
            for g in row.groups
        ),
    )
    files["stays.csv"] = csv_text(
        "group,cycle,chamber,tolerance,loaded,withdrawn",
        (
            (g.label, s.cycle, s.chamber, s.tolerance, lab.iso(s.loaded), lab.iso(s.withdrawn))
            for g in row.groups
            for s in g.stays
        ),
    )
    files["excursions.csv"] = csv_text(
        "chamber,kind,start,end,peak,target,reason",
        (excursion_json(lab, one).values() for one in history.excursions_during(ledgers, used)),
    )
    files["calibrations.csv"] = csv_text(
        "sensor,certificate,from,expires,correction",
        (
            (c.sensor, c.certificate, lab.iso(c.start), lab.iso(c.expires), points_text(c))
            for c in history.calibrations_during(ledgers, used)
        ),
    )
    entries = record_of(ledgers.session, row)
    files["record.csv"] = csv_text(
        "time,by,action,text", ((lab.iso(e.at), e.who, e.action, e.text) for e in entries)
    )
    return files


def _results(spec: Programme, data: Data) -> str:
    if spec.property.proof_test:
        return csv_text(
            "celsius,hours,failed", ((c, h, int(failed)) for c, h, failed in data.proof_times())
        )
    if spec.cycles:
        try:
            return csv_text("celsius,specimen,hours,value", data.repeated())
        except ValueError:  # The estimate says why.
            return ""
    aged = [(*cell, value) for group, cell in data.cells().items() for value in group.values]
    return csv_text("hours,celsius,value", [*((0, 23, value) for value in data.unaged), *aged])


def _commands(spec: Programme, found: Estimates) -> Iterator[str]:
    end_point = spec.end_point()
    common = ["--method", spec.method, "--hours", f"{spec.index_hours:.10g}"]
    if not spec.property.proof_test:
        common += ["--end-point", f"{end_point.number:.15g}{'%' * end_point.is_percent}"]
    files = {
        m.name: f"results-{letter}.csv"
        for letter, m in zip(ascii_uppercase, spec.materials, strict=False)
    }
    for material in spec.materials:
        own = [
            "--expected-hic",
            f"{material.expected_hic:g}",
            *_selections(found.materials[material.name], "--select"),
        ]
        yield shlex.join(["ovenroom", "ti", files[material.name], *common, *own])
    if control := spec.control():
        names = sorted(files, key=lambda name: name != control.name)
        options = zip(names, ("--select-control", "--select-candidate"), strict=True)
        own = [
            word for name, option in options for word in _selections(found.materials[name], option)
        ]
        yield shlex.join(
            [
                "ovenroom",
                "rte",
                *(files[name] for name in names),
                "--ate",
                f"{control.ate:.10g}",
                *common,
                *own,
            ]
        )


def _selections(one: Estimate, option: str) -> Iterator[str]:
    for group in one.index.groups:
        if group.overridden:
            levels = (
                f"{group.selected[0]:.10g}-{group.selected[-1]:.10g}" if group.selected else "none"
            )
            yield from (option, f"{group.at:.10g}={levels}")


def _sums(files: dict[str, str]) -> str:
    return "".join(
        f"{hashlib.sha256(text.encode()).hexdigest()}  {name}\n"
        for name, text in sorted(files.items())
    )
