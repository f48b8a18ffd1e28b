"""Forms for groups that go in, come out or move, and for putting such a visit right."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from typing import ClassVar

from flask import request

from ovenroom.errors import InputError, counted
from ovenroom.programmes import corrections, visits
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import holders
from ovenroom.programmes.life_cycle import Action, allows
from ovenroom.programmes.loadings import is_for_later
from ovenroom.store.schema import Base, GroupRow, GroupState, ProgrammeState
from ovenroom.web.context import lab, who
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.model import (
    WHY,
    Choice,
    Field,
    Form,
    Input,
    Preview,
    Receipt,
    undo,
)
from ovenroom.web.forms.picking import (
    OfTickedGroups,
    as_stored,
    asked_groups,
    chamber_choices,
    group_ticks,
    ticked_filters,
    with_stays,
)
from scheduler.units import DAY

_LONG_AGO_DAYS = 4  # more than a long weekend
_WHEN = Field("at", "When", Input.TIME, hint="if not now", option="--at")


def _ready_for(action: Action, ledgers: Ledgers) -> list[GroupRow]:
    return [
        group
        for group in asked_groups(ledgers)
        if group.programme.state == ProgrammeState.RUNNING and allows(action, group)
    ]


class _Visit(OfTickedGroups):
    """The ticked groups may be of several programmes."""

    verb: ClassVar[str]
    record: ClassVar[Callable[..., visits.Visit]]
    undone_by: ClassVar[str]

    def _visit(self, entries: Entries, *, trial: bool) -> list[visits.Visit]:
        at = entries.time("at")
        return [
            type(self).record(lab(), name, wanted, at, who(), trial=trial)
            for name, wanted in ticked_filters(entries).items()
        ]

    def preview(self, entries: Entries) -> Preview:
        return Preview(
            doubts=[text for one in self._visit(entries, trial=True) for text in one.warnings]
        )

    def save(self, entries: Entries) -> Receipt:
        done = self._visit(entries, trial=False)
        groups = [group for one in done for group in one.groups]
        numbers = [str(group.id) for group in groups]
        return Receipt(
            f"{self.verb} {counted(len(groups), 'group')} on {lab().spoken(done[0].at)}.",
            as_stored(groups),
            [text for one in done for text in one.warnings],
            undo(self.undone_by, {"group": numbers}, group=numbers),
        )


class Load(_Visit):
    slug = "load"
    title = "Load groups"
    button = "They are in"
    commands = ("load",)
    verb = "Loaded"
    record = visits.load
    undone_by = "undo-loading"

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        groups = _ready_for(Action.LOAD, ledgers)
        ticks = group_ticks(
            groups,
            "No group here waits to go in.",
            lambda group: "group" in request.args or not is_for_later(lab(), group, ledgers.now),
        )
        return ticks, _WHEN

    def preview(self, entries: Entries) -> Preview:
        """Nothing else would show a slip in the month or the year."""
        doubts = list(super().preview(entries).doubts)
        at = entries.time("at")
        if at is not None and (days := int((lab().clock.now() - at) / DAY)) >= _LONG_AGO_DAYS:
            doubts.insert(0, f"You have given {lab().spoken(at)}, which is {days} days ago.")
        return Preview(doubts=doubts)


class Withdraw(_Visit):
    slug = "withdraw"
    title = "Take groups out"
    button = "They are out"
    commands = ("withdraw",)
    verb = "Withdrew"
    record = visits.withdraw
    undone_by = "undo-withdrawal"

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        inside = _ready_for(Action.WITHDRAW, ledgers)
        windows = {group: window for group in inside if (window := ledgers.window(group))}

        def due_day(group: GroupRow) -> date:
            return datetime.fromtimestamp(windows[group].due, lab().room.zone).date()

        ticks = group_ticks(
            windows,
            "No group here is in an oven.",
            lambda group: "group" in request.args or windows[group].opens <= ledgers.now,
            lambda group: f"Due on {due_day(group):%a %Y-%m-%d}, after {group.hours:g} h",
            order=lambda group: (due_day(group).toordinal(), group.hours or 0),
        )
        return ticks, _WHEN


class _TakeBack(OfTickedGroups):
    """It offers only groups in one state, so that a second tap cannot undo the visit before."""

    button = "Take it back"
    if_none: ClassVar[str]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        groups = [group for group in asked_groups(ledgers) if self.offers(group)]
        return group_ticks(groups, self.if_none), WHY

    def offers(self, group: GroupRow) -> bool:
        raise NotImplementedError

    def save(self, entries: Entries) -> Receipt:
        groups = [
            group
            for name, wanted in ticked_filters(entries).items()
            for group in corrections.undo_visit(lab(), name, wanted, entries.text("why"), who())
        ]
        return Receipt(f"Took that back for {counted(len(groups), 'group')}.", as_stored(groups))


class UndoLoading(_TakeBack):
    slug = "undo-loading"
    title = "Take back a loading"
    if_none = (
        "No group here is in the oven that it was loaded into, so no loading can be taken back."
    )

    def offers(self, group: GroupRow) -> bool:
        return group.state == GroupState.AGEING and not corrections.was_moved(group)


class UndoMove(_TakeBack):
    slug = "undo-move"
    title = "Take back a move"
    if_none = "No group here was moved to the oven that it is in, so there is no move to take back."

    def offers(self, group: GroupRow) -> bool:
        return group.state == GroupState.AGEING and corrections.was_moved(group)


class UndoWithdrawal(_TakeBack):
    slug = "undo-withdrawal"
    title = "Take back a withdrawal"
    if_none = "No group here is out and without results, so there is no withdrawal to take back."

    def offers(self, group: GroupRow) -> bool:
        return group.state == GroupState.WITHDRAWN


def _times_on_record(group: GroupRow) -> str:
    first = next(stay for stay in group.stays if stay.cycle == group.cycle)
    words = f"On record: went in {lab().spoken(first.loaded)}"
    return f"{words}, came out {lab().spoken(group.withdrawn)}" if group.withdrawn else words


class CorrectTime(OfTickedGroups):
    slug = "correct-time"
    title = "Correct a time"
    button = "Correct it"
    commands = ("correct time",)

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        groups = [group for group in asked_groups(ledgers) if group.stays]
        hint = "leave it empty if it is right"
        return (
            group_ticks(
                groups,
                "No group here has been loaded.",
                section=_times_on_record,
                order=lambda group: (group.withdrawn or 0, group.loaded or 0),
            ),
            Field("loaded", "Really went in", Input.TIME, hint, option="--loaded"),
            Field("withdrawn", "Really came out", Input.TIME, hint, option="--withdrawn"),
            WHY,
        )

    def _correct(self, entries: Entries, *, trial: bool) -> tuple[list[GroupRow], list[str]]:
        times = entries.time("loaded"), entries.time("withdrawn")
        why = entries.text("why")
        done = [
            corrections.correct_time(lab(), name, wanted, *times, why, who(), trial=trial)
            for name, wanted in ticked_filters(entries).items()
        ]
        groups = [group for some, _ in done for group in some]
        return groups, [text for _, warnings in done for text in warnings]

    def preview(self, entries: Entries) -> Preview:
        return Preview(doubts=self._correct(entries, trial=True)[1])

    def save(self, entries: Entries) -> Receipt:
        groups, warnings = self._correct(entries, trial=False)
        return Receipt(f"Corrected {counted(len(groups), 'group')}.", as_stored(groups), warnings)


class Move(Form):
    slug = "move"
    title = "Move groups"
    button = "They are moved"
    commands = ("move",)

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        held = {group.placement.chamber: group.celsius for group in holders(ledgers.session)}
        if not held:
            raise InputError("No chamber holds groups, or is reserved for any.")
        sources = [Choice(name, f"{name}, {celsius:g} °C") for name, celsius in held.items()]
        source = request.args.get("chamber", "")
        hint = "all its groups move"
        return (
            Field(
                "source", "From", Input.CHOICE, hint, required=True, usual=source, choices=sources
            ),
            Field("target", "To", Input.CHOICE, required=True, choices=chamber_choices()),
            Field("at", "Came out", Input.TIME, "if not now", option="--at"),
            Field("loaded", "Went in again", Input.TIME, "if that was later", option="--loaded"),
            WHY,
        )

    def rests_on(self, ledgers: Ledgers, entries: Entries) -> Iterable[Base]:
        source = entries.text("source")
        return with_stays(group for group in holders(ledgers.session) if group.chamber == source)

    def _move(self, entries: Entries, *, trial: bool) -> visits.Visit:
        places = entries.text("source"), entries.text("target")
        times = entries.time("at"), entries.time("loaded")
        return visits.move(lab(), *places, *times, entries.text("why"), who(), trial=trial)

    def preview(self, entries: Entries) -> Preview:
        return Preview(doubts=self._move(entries, trial=True).warnings)

    def save(self, entries: Entries) -> Receipt:
        done = self._move(entries, trial=False)
        text = f"Moved {counted(len(done.groups), 'group')} to {entries.text('target')}."
        inside = [str(group.id) for group in done.groups if group.state == GroupState.AGEING]
        # Groups that only wait for the chamber have no move to take back.
        is_whole = len(inside) == len(done.groups)
        way_back = undo(UndoMove.slug, {"group": inside}, group=inside) if is_whole else None
        return Receipt(text, as_stored(done.groups), done.warnings, way_back)


FORMS = (Load, Withdraw, UndoLoading, UndoMove, UndoWithdrawal, CorrectTime, Move)
