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
from ovenroom.programmes.real_times import RealDuration
from ovenroom.programmes.rows import Data
from ovenroom.reports import conditions, history
from ovenroom.reports.group_json import exposure_json
from ovenroom.reports.readings import write_readings
from ovenroom.reports.room_json import excursion_json
from ovenroom.settings.programme import Programme
from ovenroom.store.schema import GroupRow, ProgrammeRow

_LEDGER = ("in_band", "above", "below", "unknown", "lost", "equivalent_celsius")
_README = """\
{name}, exported by ovenroom. Temperatures are in °C and durations in hours.

programme.toml     the programme as it stands
results-*.csv      each material's values, with the times and temperatures that the result uses
used.csv           each group's time, temperature and halving interval H in the result
values.csv         every value, as entered and as corrected
groups.csv         each group's specimens and ledger
stays.csv          each loading and withdrawal
excursions.csv, calibrations.csv, record.csv
SHA256SUMS         check with `sha256sum -c SHA256SUMS`; its own SHA-256 is the report's digest

These commands give the programme's result:

{commands}
"""


def export_programme(lab: Lab, name: str, folder: Path, with_readings: bool) -> None:
    """Writes a programme's files into a new or empty folder: all of them, or none."""
    if folder.exists() and any(folder.iterdir()):
        raise InputError(f"{folder} is not empty; choose a new folder")
    with lab.store.read() as session:
        row = find_programme(session, name)
        ledgers = Ledgers(lab, session)
        found = estimate(ledgers, row)
        files = data_files(ledgers, row, found)
        used = history.uses(ledgers, row)
        readme = _README.format(name=name, commands="\n".join(_commands(spec_of(row), found)))
        readme += _real_times(found)
    files |= {"SHA256SUMS": _sums(files), "README.txt": readme}
    draft = folder.absolute().parent / f".{secrets.token_hex(6)}.part"
    try:
        draft.mkdir()
        for file, text in files.items():
            (draft / file).write_text(text, "utf-8")
        if with_readings and used:
            first = min(use.first for use in used)
            last = max(use.last for use in used)
            with (draft / "readings.csv").open("w", encoding="utf-8") as out:
                write_readings(lab, out, {use.chamber for use in used}, first, last)
        draft.replace(folder)
    except OSError as error:
        raise InputError(f"{folder}: cannot write it ({error.strerror})") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def digest(files: dict[str, str]) -> str:
    """The SHA-256 of the file SHA256SUMS, which the report quotes."""
    return hashlib.sha256(_sums(files).encode()).hexdigest()


def data_files(ledgers: Ledgers, row: ProgrammeRow, found: Estimates) -> dict[str, str]:
    """The text of each file that the digest covers, by name."""
    spec = spec_of(row)
    used = history.uses(ledgers, row)
    files = {"programme.toml": tomli_w.dumps(spec.model_dump(exclude_defaults=True))}
    for material, file in _result_files(spec).items():
        files[file] = _results(spec, found.materials[material].data)
    files["used.csv"] = _used(found)
    files["values.csv"] = _values(row)
    files["groups.csv"] = _groups(ledgers, row)
    files["stays.csv"] = _stays(ledgers.lab, row)
    files["excursions.csv"] = _excursions(ledgers, used)
    files["calibrations.csv"] = _calibrations(ledgers, used)
    files["record.csv"] = _record(ledgers, row)
    return files


def _result_files(spec: Programme) -> dict[str, str]:
    """The name of each material's file of results."""
    lettered = zip(ascii_uppercase, spec.materials, strict=False)
    return {material.name: f"results-{letter}.csv" for letter, material in lettered}


def _used(found: Estimates) -> str:
    rows = (row.values() for one in found.materials.values() for row in conditions.used_json(one))
    return csv_text("group,hours,celsius,hic,hic_from,selected", rows)


def _values(row: ProgrammeRow) -> str:
    rows = (
        (group.label, result.cycle, result.specimen, result.entered, result.value, result.source)
        for group in row.groups
        for result in group.results
    )
    return csv_text("group,cycle,specimen,entered,value,source", rows)


def _groups(ledgers: Ledgers, row: ProgrammeRow) -> str:
    rows = []
    for group in row.groups:
        numbers = " ".join(map(str, group.numbers))
        planned = (group.label, group.kind, group.material, numbers, group.hours, group.celsius)
        rows.append((*planned, group.state, *_ledger_cells(ledgers, group)))
    titles = ("group", "kind", "material", "specimens", "hours", "celsius", "state", *_LEDGER)
    return csv_text(",".join(titles), rows)


def _ledger_cells(ledgers: Ledgers, group: GroupRow) -> list[float | None]:
    """They are empty for a group that was never loaded."""
    exposure = ledgers.exposure(group)
    received = exposure_json(exposure) if exposure else {}
    figures = [received.get(key) for key in _LEDGER]
    return [None if figure is None else round(figure, 3) for figure in figures]


def _stays(lab: Lab, row: ProgrammeRow) -> str:
    rows = (
        (
            group.label,
            stay.cycle,
            stay.chamber,
            stay.tolerance,
            lab.iso(stay.loaded),
            lab.iso(stay.withdrawn),
        )
        for group in row.groups
        for stay in group.stays
    )
    return csv_text("group,cycle,chamber,tolerance,loaded,withdrawn", rows)


def _excursions(ledgers: Ledgers, used: list[history.Use]) -> str:
    found = history.excursions_during(ledgers, used)
    rows = (excursion_json(ledgers.lab, one).values() for one in found)
    return csv_text("chamber,kind,start,end,peak,target,reason", rows)


def _calibrations(ledgers: Ledgers, used: list[history.Use]) -> str:
    iso = ledgers.lab.iso
    titles = "sensor,certificate,from,expires,correction"
    found = history.calibrations_during(ledgers, used)
    rows = [
        (one.sensor, one.certificate, iso(one.start), iso(one.expires), points_text(one))
        for one in found
    ]
    # The column is there only where it is needed, since issued reports quote this file's digest.
    if all(one.uncertainty is None for one in found):
        return csv_text(titles, rows)
    longer = [(*row, one.uncertainty) for row, one in zip(rows, found, strict=True)]
    return csv_text(f"{titles},uncertainty", longer)


def _record(ledgers: Ledgers, row: ProgrammeRow) -> str:
    rows = (
        (ledgers.lab.iso(entry.at), entry.who, entry.action, entry.text)
        for entry in record_of(ledgers.session, row)
    )
    return csv_text("time,by,action,text", rows)


def _results(spec: Programme, data: Data) -> str:
    """One material's values, as a table that `ovenroom ti` reads."""
    if spec.property.proof_test:
        rows = ((celsius, hours, int(failed)) for celsius, hours, failed in data.proof_times().rows)
        return csv_text("celsius,hours,failed", rows)
    if spec.cycles:
        try:
            return csv_text("celsius,specimen,hours,value", data.repeated())
        except ValueError:  # The estimate says why.
            return ""
    unaged = [(0, 23, value) for value in data.unaged]
    aged = [
        (hours, celsius, value)
        for group, (hours, celsius) in data.cells().items()
        for value in group.values
    ]
    return csv_text("hours,celsius,value", [*unaged, *aged])


def _commands(spec: Programme, found: Estimates) -> Iterator[str]:
    """The `ti` and `rte` commands that give the programme's result from the exported files."""
    common = ["--method", spec.method, "--hours", f"{spec.index_hours:.10g}"]
    if not spec.property.proof_test:
        end_point = spec.end_point()
        unit = "%" if end_point.is_percent else ""
        common += ["--end-point", f"{end_point.number:.15g}{unit}"]
    files = _result_files(spec)
    for material in spec.materials:
        words = ["ovenroom", "ti", files[material.name], *common]
        words += ["--expected-hic", f"{material.expected_hic:g}"]
        words += _selections(found.materials[material.name], "--select")
        yield shlex.join(words)
    if control := spec.control():
        [candidate] = [name for name in files if name != control.name]
        words = ["ovenroom", "rte", files[control.name], files[candidate]]
        words += ["--ate", f"{control.ate:.10g}", *common]
        words += _selections(found.materials[control.name], "--select-control")
        words += _selections(found.materials[candidate], "--select-candidate")
        yield shlex.join(words)


def _real_times(found: Estimates) -> str:
    """What the commands cannot know, where the real times were shorter than the files' times."""
    return "".join(
        f"\nThe commands see only the times in the files. For {name}, the ledger adds: "
        f"{check.text} So the programme's result is: {one.index.statement}\n"
        for name, one in found.materials.items()
        for check in one.index.checks
        if isinstance(check, RealDuration)
    )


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


def _sums(files: dict[str, str]) -> str:
    return "".join(
        f"{hashlib.sha256(text.encode()).hexdigest()}  {name}\n"
        for name, text in sorted(files.items())
    )
