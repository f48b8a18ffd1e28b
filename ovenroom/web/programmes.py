"""A programme's page and its groups'."""

from collections import defaultdict
from typing import Any, NamedTuple

from flask import Blueprint, g, render_template, request
from flask.typing import ResponseReturnValue

from ovenroom.programmes.amendments import is_overheated
from ovenroom.programmes.corrections import was_moved
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.flags import flags
from ovenroom.programmes.groups import spec_of
from ovenroom.programmes.life_cycle import Action, allows
from ovenroom.programmes.loadings import is_for_later
from ovenroom.programmes.values import series_of
from ovenroom.programmes.visits import goes_back_in
from ovenroom.reports import issued
from ovenroom.reports.added import value_lines
from ovenroom.reports.group_tables import flag_blocks, ledger_table, urgency
from ovenroom.store.schema import GroupRow, ProgrammeRow
from ovenroom.store.schema.programmes import GroupState, ProgrammeState
from ovenroom.web import charts
from ovenroom.web.context import lab, reading, row_or_404
from ovenroom.web.finished import kept_if_finished
from ovenroom.web.forms.model import Right
from ovenroom.web.rights import may
from scheduler.units import DAY

pages = Blueprint("programmes", __name__)

_STATE_WORDS = {GroupState.WITHDRAWN: "awaits results", GroupState.TESTED: "✓ tested"}


class ShownState(NamedTuple):
    """A group's state on the page: a class for the style sheet, and the words."""

    style: str
    words: str


class _Cell(NamedTuple):
    group: GroupRow
    state: ShownState
    flags: list[str]


class _Bar(NamedTuple):
    """The groups of one ageing time that went in on one day."""

    hours: float
    groups: int
    start: float
    end: float


@pages.get("/programmes/<int:number>")
def programme(number: int) -> ResponseReturnValue:
    with reading() as ledgers:
        row = row_or_404(ledgers.session, ProgrammeRow, number)
        view = request.args.get("index", type=int), g.account is None, [*map(may, Right)]
        body = kept_if_finished(ledgers, row, view, lambda: _body(ledgers, row))
        return render_template("programme.html", name=row.name, body=body)


def _body(ledgers: Ledgers, row: ProgrammeRow) -> str:
    # The statistics load only when a page needs them.
    from ovenroom.programmes.advice import advise
    from ovenroom.programmes.estimates import estimate
    from ovenroom.reports import outcome
    from ovenroom.reports.labels import address_warnings
    from ovenroom.reports.programme.draft import Draft
    from ovenroom.web import indices

    found = estimate(ledgers, row)
    groups = [group for group in row.groups if group.is_placed]
    places = sorted((group.placement for group in groups), key=lambda place: place.celsius)
    cells = defaultdict(list)
    for group in groups:
        cell = _Cell(group, state_of(ledgers, group), flags(ledgers, group))
        cells[group.celsius, group.hours].append(cell)
    shown = indices.shown(found)
    return render_template(
        "programme_body.html",
        programme=row,
        opened=request.args.get("index", type=int),
        spec=spec_of(row),
        found=found,
        overview=outcome.overview(found),
        indices=shown,
        featured=indices.featured(found, shown),
        advice=advise(lab(), row, found),
        next_steps=_next_steps(ledgers, row),
        draft=Draft(ledgers, row, found),
        reports=issued.issued_reports(ledgers.session, row),
        label_warnings=address_warnings(lab()),
        cells=cells,
        ovens={place.celsius: place.chamber for place in places},
        times=sorted({place.hours for place in places}),
        unaged=[one for one in row.groups if not one.is_placed and not one.is_spare],
        spares=sum(group.is_spare for group in row.groups),
        timeline=_timeline(ledgers, groups),
        ledger=[ledger_table(ledgers, groups), *flag_blocks(ledgers, groups)],
    )


@pages.get("/groups/<int:number>")
def group(number: int) -> ResponseReturnValue:
    """Where a label's QR code leads."""
    with reading() as ledgers:
        row = row_or_404(ledgers.session, GroupRow, number)
        return render_template(
            "group.html",
            group=row,
            series=series_of(row),
            values=[line for one in series_of(row).properties for line in value_lines(row, one)],
            was_moved=was_moved(row),
            now=ledgers.now,
            state=state_of(ledgers, row),
            window=ledgers.window(row),
            can_load=can_load(row),
            takes_results=allows(Action.ADD_RESULTS, row),
            is_overheated=is_overheated(ledgers, row),
            flags=flags(ledgers, row),
            ledger=[ledger_table(ledgers, [row])],
        )


def _next_steps(ledgers: Ledgers, programme: ProgrammeRow) -> list[str]:
    """The forms that the groups call for now."""
    if programme.state != ProgrammeState.RUNNING:
        return []
    groups = programme.groups
    windows = [ledgers.window(one) for one in groups if one.state == GroupState.AGEING]
    is_called_for = {
        "withdraw": any(window and window.opens <= ledgers.now for window in windows),
        "keep": any(is_overheated(ledgers, one) for one in groups),
        "load": any(can_load(one) and not is_for_later(lab(), one, ledgers.now) for one in groups),
        "type-results": any(
            one.state == GroupState.WITHDRAWN and not goes_back_in(one) for one in groups
        ),
    }
    return [slug for slug, is_due in is_called_for.items() if is_due]


def state_of(ledgers: Ledgers, group: GroupRow) -> ShownState:
    if group.state == GroupState.AGEING and (window := ledgers.window(group)):
        words = urgency(window, ledgers.now)
        if ledgers.now <= window.closes:
            words = f"due {words}"
        return ShownState("due" if ledgers.now >= window.due else "ageing", words)
    if can_load(group) and goes_back_in(group):
        return ShownState(group.state, "to go back in")
    return ShownState(group.state, _STATE_WORDS.get(group.state, group.state))


def can_load(group: GroupRow) -> bool:
    return group.programme.state == ProgrammeState.RUNNING and allows(Action.LOAD, group)


def _timeline(ledgers: Ledgers, groups: list[GroupRow]) -> dict[str, Any] | None:
    """The bars and ticks of a programme's timeline, or None before anything is loaded."""
    bars = _bars(ledgers, groups)
    if not bars:
        return None
    x = charts.Scale(min(bar.start for bar in bars), max(bar.end for bar in bars) + 1)
    drawn = []
    for bar in bars:
        whole = x.span(bar.start, bar.end)
        done = x.span(bar.start, min(bar.end, ledgers.now))
        drawn.append((bar, whole, done))
    return {"bars": drawn, "ticks": charts.time_ticks(x, lab().room.zone)}


def _bars(ledgers: Ledgers, groups: list[GroupRow]) -> list[_Bar]:
    starts = defaultdict(list)
    ends = defaultdict(list)
    for one in groups:
        window = ledgers.window(one)
        if one.loaded and window:
            hours_and_day = one.placement.hours, round(one.loaded / DAY)
            starts[hours_and_day].append(one.loaded)
            ends[hours_and_day].append(one.withdrawn or window.due)
    return [
        _Bar(hours, len(some), min(some), max(ends[hours, day]))
        for (hours, day), some in sorted(starts.items())
    ]
