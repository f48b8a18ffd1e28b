"""From a file of results to TI, with no room and no database."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from statistics import fmean

import analysis
from analysis import direction
from analysis.data import INDEX_HOURS, Method
from analysis.fixed_time import ti_from_line
from analysis.selection import Selections
from ovenroom.errors import InputError, counted
from ovenroom.files.results import annex_g, broken, specimens
from ovenroom.files.results.materials import WARNING
from ovenroom.files.results.specimens import Rows
from ovenroom.files.results.table import ReadOptions, Table, read_table
from ovenroom.programmes import methods
from ovenroom.settings.end_point import EndPoint
from scheduler.plan import INITIAL_HOURS

SAME_OVEN = 3.0  # in K
_SAME_INITIAL = 0.01
AS_GIVEN = "(as given)"


@dataclass(frozen=True)
class Request:
    method: Method = "fixed-time"
    end_point: EndPoint | None = None
    initial: float | None = None
    index_hours: float = INDEX_HOURS
    expected_hic: float = 10.0
    material: str | None = None
    selections: Selections = field(default_factory=dict)
    aged_at_48: bool = False  # Rows at 48 h are an ageing time, and never the initial values.
    reading: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True)
class Calculation:
    """`notes` says how the file was read, and `label` what its values are."""

    path: Path
    index: analysis.Index
    notes: list[str]
    label: str = "Property"
    results: methods.Results | None = None

    @cached_property
    def model(self) -> analysis.Model | None:
        return methods.model_of(self.results, self.index)


def calculate(path: Path, request: Request) -> Calculation:
    """Where the method gives no index and the data suit the other, it says so."""
    try:
        done = _calculate(path, request)
    except (analysis.DataError, InputError) as error:
        text = str(error) if isinstance(error, InputError) else f"{path}: {error}"
        advice = _other_method(path, request)
        raise InputError(f"{text}. {advice}" if advice else text) from None
    if done.index.ti is None and (advice := _other_method(path, request)):
        return replace(done, index=replace(done.index, notes=(*done.index.notes, f"{advice}.")))
    return done


def _other_method(path: Path, request: Request) -> str:
    """A sentence that names the other method if the file suits it, and else nothing."""
    method: Method = "fixed-temperature" if request.method == "fixed-time" else "fixed-time"
    if request.selections:
        return ""
    try:
        other = _calculate(path, replace(request, method=method))
    except (analysis.DataError, InputError):
        return ""
    if isinstance(other.results, methods.Times):
        return f"If these are times to end-point, use --method {method}"
    has_own_times = method == "fixed-temperature" and _has_own_times(other.results)
    if other.index.ti is not None:
        return f"These data suit the other method: use --method {method}"
    if has_own_times:
        gives = "only a graphical estimate" if other.index.graphical else "no index either"
        return f"Each oven has times of its own, which suits --method {method}; it gives {gives}"
    return ""


def _has_own_times(results: methods.Results | None) -> bool:
    """Whether lines can be drawn through ovens' times, where none can through a time's ovens."""
    if not isinstance(results, methods.Destructive):
        return False
    groups = {(hours, celsius) for hours, celsius, _ in results.rows}
    by_time = sum(count >= 3 for count in Counter(hours for hours, _ in groups).values())
    by_oven = sum(count >= 3 for count in Counter(celsius for _, celsius in groups).values())
    return by_time < 2 <= by_oven


def _calculate(path: Path, request: Request) -> Calculation:
    if path.suffix.lower() == ".ftc":
        if request.method != "fixed-time" or request.selections:
            raise analysis.DataError("an .ftc file holds only the line of a fixed-time test")
        unused = ["An .ftc file holds a finished line, so --end-point does not apply to it."]
        index = ti_from_line(annex_g.read_ftc(path), request.index_hours)
        return Calculation(path, index, unused if request.end_point else [])
    if path.suffix.lower() == ".ftd":
        rows, own = annex_g.read_ftd(path)
        notes = [f"Read {counted(len(rows), 'value')}, and the end-point {own:.10g}."]
        stored = _destructive(rows, [], request, notes, EndPoint(own))
        return Calculation(path, _index(stored, request), notes, results=stored)
    by_time = request.method == "fixed-time"
    wanted = specimens.DESTRUCTIVE if by_time else specimens.ANY_FIXED_TEMPERATURE
    table = specimens.of_material(read_table(path, wanted, request.reading), request.material)
    notes = list(table.notes)
    results: methods.Results
    if "value" not in table.roles:
        results = _from_times(table, request, notes)
    elif both := sorted(table.roles & set(specimens.TIME_ROLES)):
        measured = " ".join(table.ignoring("value"))
        timed = " ".join(word for role in both for word in table.ignoring(role))
        raise analysis.DataError(
            f"it has both a {both[0]} column and measured values; choose with {measured} or {timed}"
        )
    elif specimens.is_repeated(table):
        results = _non_destructive(table, request, notes)
    else:
        results = _destructive(*specimens.destructive(table), request, notes)
    _check_broken(table, results)
    index = _index(results, request)
    warnings = [note for note in notes if note.startswith(WARNING)]  # They stand beside the TI too.
    index = replace(index, notes=(*warnings, *index.notes))
    return Calculation(path, index, notes, table.label or "Property", results)


def _check_broken(table: Table, results: methods.Results) -> None:
    """Refuses the word "broken" where its 0 would pass for a measurement."""
    record = next((record for record in table.records if record.broken), None)
    if record is None or isinstance(results, methods.Times):
        return
    rising = results.rising
    if rising is None:  # The zeros themselves would make any property seem to fall.
        cells = defaultdict[float, dict[float, list[float]]](lambda: defaultdict(list))
        for one in table.records:
            if "celsius" in one.numbers:
                cells[one.numbers["celsius"]][one.numbers["hours"]] += filter(None, one.values)
        by_time = [{h: fmean(some) for h, some in c.items() if some} for c in cells.values()]
        by_oven = [
            {celsius: fmean(c[hours]) for celsius, c in cells.items() if c.get(hours)}
            for hours in {hours for c in cells.values() for hours in c}
        ]
        rising = direction.crossings(by_time + by_oven, results.end_point) > 0
    if rising or results.end_point <= 0:
        raise table.error(record, broken.NEEDS_A_FALL)


def _index(results: methods.Results, request: Request) -> analysis.Index:
    return methods.index_of(results, request.method, request.index_hours, request.expected_hic)


def _destructive(
    rows: Rows, unaged: list[float], request: Request, notes: list[str], own: EndPoint | None = None
) -> methods.Destructive:
    end_point = _end_point(request.end_point or own)
    if end_point.is_percent and not request.aged_at_48 and (conditioned := _conditioned(rows)):
        rows = [row for row in rows if row[0] != INITIAL_HOURS]
        if not unaged or _prefers(request.initial, conditioned, unaged):
            notes.append("The rows at 48 h were taken as the initial values.")
            unaged = conditioned
        else:
            notes.append("The rows at 0 h were taken as the initial values, not those at 48 h.")
    if not rows:
        raise analysis.DataError("it has no aged specimens")
    level, initial = _level(end_point, unaged, request, notes)
    values = [value for _, _, value in rows]
    # Post-cure may lift a property over an absolute end-point, so values that pass it decide.
    is_passed = not end_point.is_percent and min(values) < level < max(values)
    rising = None if initial is None or is_passed else level > initial
    return methods.Destructive(rows, level, request.selections, rising)


def _conditioned(rows: Rows) -> list[float]:
    """The values of Part 6, 5.6: one group at 48 h, in the coolest oven.

    Any other rows at 48 h are an ageing time like the rest.
    """
    ovens = {celsius for hours, celsius, _ in rows if hours == INITIAL_HOURS}
    if len(ovens) != 1 or min(ovens) > min(celsius for _, celsius, _ in rows) + SAME_OVEN:
        return []
    return [value for hours, _, value in rows if hours == INITIAL_HOURS]


def _prefers(initial: float | None, conditioned: list[float], unaged: list[float]) -> bool:
    """Whether --initial names the mean at 48 h, and not that at 0 h. It must name one of them."""
    means = fmean(conditioned), fmean(unaged)
    if initial is not None:
        to_conditioned, to_unaged = (abs(mean - initial) for mean in means)
        if min(to_conditioned, to_unaged) <= _SAME_INITIAL * abs(initial):
            return to_conditioned <= to_unaged
    raise analysis.DataError(
        f"the initial value could be that of the rows at 48 h, {means[0]:.6g}, or of those at 0 h, "
        f"{means[1]:.6g}; give one of the two with --initial, or add --aged-at-48 if those "
        "at 48 h are an aged group like the rest"
    )


def _non_destructive(table: Table, request: Request, notes: list[str]) -> methods.Repeated:
    _refuse_selections(request)
    end_point = _end_point(request.end_point)
    rows, unaged = specimens.repeated(table)
    notes.append(
        "Each specimen was taken as measured repeatedly. If the test destroys it, add "
        f"{' '.join(table.ignoring('specimen'))}."
    )
    own = {(celsius, name): value for celsius, name, hours, value in rows if not hours}
    each_has_own = all(own.get((celsius, name), 0) > 0 for celsius, name, _, _ in rows)
    if end_point.is_percent and each_has_own:
        notes.append("Values are shown in per cent of each specimen's own value at 0 h.")
        rows = [(c, name, hours, 100 * value / own[c, name]) for c, name, hours, value in rows]
        level, _ = _level(EndPoint(end_point.number), unaged, request, notes)
        return methods.Repeated(rows, level, level > 100)
    if not end_point.is_percent:
        return methods.Repeated(rows, _level(end_point, unaged, request, notes)[0])
    level, initial = _level(end_point, [*unaged, *own.values()], request, notes)
    return methods.Repeated(rows, level, None if initial is None else level > initial)


def _from_times(table: Table, request: Request, notes: list[str]) -> methods.Times:
    _refuse_selections(request)
    proof_test = bool(table.roles & {"cycle", "last_pass"}) or specimens.is_repeated(table)
    if proof_test:
        notes.append("A proof test: each specimen's time is the middle of its last cycle.")
    else:
        notes.append("Each time was taken as a specimen's time to end-point.")
    if request.end_point:
        notes.append("The end-point is not needed for such data.")
    return methods.times_of(specimens.times(table), proof_test)


def _refuse_selections(request: Request) -> None:
    if request.selections:
        raise analysis.DataError("--select is for destructive tests, and this is not one")


def _end_point(given: EndPoint | None) -> EndPoint:
    if given is None:
        raise analysis.DataError("give the end-point, as in --end-point 50% or --end-point 10080")
    return given


def _level(
    end_point: EndPoint, unaged: list[float], request: Request, notes: list[str]
) -> tuple[float, float | None]:
    """The end-point in the property's unit, and the initial value if it is known."""
    initial = fmean(unaged) if unaged else request.initial
    if request.initial is not None and (unaged or not end_point.is_percent):
        notes.append(
            f"--initial {request.initial:g} was not used: it serves a percentage end-point in a "
            "file with no initial values of its own."
        )
    if not end_point.is_percent:
        if unaged:
            notes.append(f"This end-point does not use the {counted(len(unaged), 'value')} at 0 h.")
        return end_point.number, initial if unaged else None
    level = end_point.level(initial)
    if not initial or level is None:
        raise analysis.DataError(
            "a percentage end-point needs initial values that are not zero: add rows of 0 hours, "
            "or give --initial (100 if the values are already percentages)"
        )
    if 0 in unaged and 0 < level < initial:
        raise analysis.DataError(broken.NOT_INITIAL)
    source = f"(the mean of {counted(len(unaged), 'value')})" if unaged else AS_GIVEN
    notes.append(f"The end-point is {end_point}, {initial:.6g} {source}.")
    return level, initial
