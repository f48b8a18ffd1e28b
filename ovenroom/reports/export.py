"""A programme as a folder of plain files."""

import hashlib
import secrets
import shutil
from pathlib import Path

import tomli_w

from ovenroom.chambers.calibrations import points_text
from ovenroom.errors import InputError
from ovenroom.files.csv_out import csv_text
from ovenroom.lab import Lab
from ovenroom.programmes.estimates import Estimates, estimate
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import find_programme, spec_of
from ovenroom.programmes.values import fates
from ovenroom.reports import conditions, history, recalculation
from ovenroom.reports.equipment import qualifications_csv
from ovenroom.reports.group_json import exposure_json
from ovenroom.reports.group_tables import legend
from ovenroom.reports.readings import write_readings
from ovenroom.reports.room_json import excursion_json
from ovenroom.settings.series import Subject
from ovenroom.store.schema import GroupRow, ProgrammeRow

_LEDGER = ("in_band", "above", "below", "unknown", "lost", "equivalent_celsius")
_README = """\
{name}, exported by ovenroom. Temperatures are in °C and durations in hours.

programme.toml     the programme as it stands
results-*.csv      each index's values, with the times and temperatures that it uses
used.csv           each group's time, temperature and halving interval H in the result
values.csv         every value, as entered and as corrected
specimens.csv      those that were lost or broken, if any
groups.csv         each group's specimens and ledger
stays.csv          each loading and withdrawal
qualifications.csv the ovens' qualifications, if any
excursions.csv, calibrations.csv, record.csv
SHA256SUMS         check with `sha256sum -c SHA256SUMS`; its own SHA-256 is the report's digest

{letters}

These commands give the programme's indices:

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
        commands = "\n".join(recalculation.commands(spec_of(row), found))
        letters = "\n".join(legend(spec_of(row)))
        readme = _README.format(name=name, letters=letters, commands=commands)
        readme += recalculation.beyond_the_files(found)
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
    names = recalculation.file_names(spec)
    for subject, file in names.items():
        files[file] = recalculation.results_text(spec, found.indices[subject].data)
    files["used.csv"] = _used(found, names)
    if specimens := _specimens(row):
        files["specimens.csv"] = csv_text("group,specimen,fate", specimens)
    files["values.csv"] = _values(row)
    files["groups.csv"] = _groups(ledgers, row)
    files["stays.csv"] = _stays(ledgers.lab, row)
    files["excursions.csv"] = _excursions(ledgers, used)
    files["calibrations.csv"] = _calibrations(ledgers, used)
    if qualifications := qualifications_csv(ledgers, used):
        files["qualifications.csv"] = qualifications
    files["record.csv"] = _record(ledgers, row)
    return files


# Issued reports quote a digest of these files. So a column that a simple programme does not need
# is left out of its files.
def _used(found: Estimates, names: dict[Subject, str]) -> str:
    titles = "group,hours,celsius,hic,hic_from,selected"
    rows = [
        (*row.values(), names[subject])
        for subject, one in found.indices.items()
        for row in conditions.used_json(one)
    ]
    if len(names) > len({subject.series for subject in names}):
        return csv_text(f"{titles},file", rows)
    return csv_text(titles, (row[:-1] for row in rows))


def _values(row: ProgrammeRow) -> str:
    titles = "group,cycle,specimen,entered,value,source"
    rows = [
        (
            group.label,
            one.cycle,
            one.specimen,
            one.entered,
            one.value,
            one.source,
            one.property_name,
        )
        for group in row.groups
        for one in group.results
    ]
    if len(spec_of(row).measured()) > 1:
        return csv_text(f"{titles},property", rows)
    return csv_text(titles, (cells[:-1] for cells in rows))


def _specimens(row: ProgrammeRow) -> list[tuple[str, str, str]]:
    return [(group.label, *pair) for group in row.groups for pair in fates(group).items()]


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
        for entry in history.entries_of(ledgers, row)
    )
    return csv_text("time,by,action,text", rows)


def _sums(files: dict[str, str]) -> str:
    return "".join(
        f"{hashlib.sha256(text.encode()).hexdigest()}  {name}\n"
        for name, text in sorted(files.items())
    )
