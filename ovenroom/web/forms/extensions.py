"""Forms that put spares to use, and that say when waiting groups go in."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from typing import ClassVar

from ovenroom.errors import InputError, counted
from ovenroom.programmes import loadings, spares
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import running_programme, spec_of
from ovenroom.programmes.values import groups_of
from ovenroom.reports.blocks import Block, Table, Text, plain
from ovenroom.settings.loading import Loading, loading_time
from ovenroom.settings.programme import Programme
from ovenroom.store.schema import Base, GroupRow, ProgrammeState
from ovenroom.web.context import lab, reading, who
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.model import (
    WHY,
    Choice,
    Field,
    Form,
    Input,
    Link,
    Preview,
    Receipt,
    Undo,
    form_url,
)
from ovenroom.web.forms.picking import (
    OfTickedGroups,
    as_stored,
    asked_groups,
    chamber_choices,
    given_scope,
    group_ticks,
    scope_fields,
    ticked_filters,
)
from scheduler.plan import LONGEST_HOURS

_SHORTEST_HOURS = 0.000_001
_ON = Field("on", "Go in on", Input.DATE, "if later", option="--load-on")
_AFTER = Field(
    "after",
    "Go in after",
    Input.NUMBER,
    "h from the first loading",
    option="--load-after-hours",
    lowest=_SHORTEST_HOURS,
    highest=LONGEST_HOURS,
)
_CLOCK = Field("clock", "At the time", hint="such as 14:30, if not when work begins")
LATER = tuple(replace(field, folded="If they go in later") for field in (_ON, _CLOCK, _AFTER))


def given_loading(entries: Entries) -> Loading:
    day = entries.text(_ON.name)
    clock = entries.text(_CLOCK.name)
    after = entries.number(_AFTER.name)
    if day and after:
        raise entries.error(_AFTER.name, f"give this or “{_ON.label}”, not both")
    if not day:
        if clock:
            raise entries.error(_ON.name, "give the day too")
        return Loading(after_hours=after)
    try:
        return Loading(loading_time(f"{day}T{clock:0>5}" if clock else day, lab().room.calendar))
    except InputError as error:
        raise entries.error(_CLOCK.name if clock else _ON.name, str(error)) from None


def added_receipt(added: Sequence[GroupRow]) -> Receipt:
    numbers = [group.id for group in added if group.is_placed]
    text = f"Added {counted(len(added), 'group')} from the spares."
    if not numbers:
        return Receipt(text, as_stored(added))
    link = Link("Load them", form_url("load", group=numbers))
    return Receipt(f"{text} Record it when they are in.", as_stored(added), links=[link])


def _scope_fields(spec: Programme) -> list[Field]:
    with_own_groups = [one for one in spec.measured() if not one.same_specimens_as]
    return scope_fields(spec, with_own_groups, "All")


class _FromSpares(Form):
    previews_first = True
    explanation: ClassVar[str]

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        programme = self.programme_row(ledgers)
        left = [
            f"{sum(group.is_spare for group in groups_of(programme, one))} of {one.title}"
            for one in self._spec.series
        ]
        return [Text(self.explanation), Text(f"Spare groups left: {'; '.join(left)}.", "note")]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        self._spec = spec_of(running_programme(ledgers.session, self.programme.name))
        chambers = [Choice("", "Any that suits"), *chamber_choices()]
        chamber = Field("chamber", "Chamber", Input.CHOICE, choices=chambers, option="--chamber")
        return [*_scope_fields(self._spec), chamber, WHY, *LATER]

    def rests_on(self, ledgers: Ledgers, entries: Entries) -> Iterable[Base]:
        """Any group may have been one of the spares in the preview."""
        return self.programme_row(ledgers).groups

    def _add(self, entries: Entries, *, trial: bool) -> list[GroupRow]:
        raise NotImplementedError

    def preview(self, entries: Entries) -> Preview:
        added = self._add(entries, trial=True)
        titles = {series.letter: series.title for series in self._spec.series}
        rows = [
            (g.label, titles[g.letter], plain(g.hours), plain(g.celsius), g.chamber or "")
            for g in added
        ]
        blocks: list[Block] = [
            Table(("Spare", "Specimens of", ">Hours", ">°C", "Chamber"), rows),
            Text("A spare that has been given a place cannot become a spare again.", "note"),
        ]
        return Preview(blocks, self._left_alone(added))

    def _left_alone(self, added: Iterable[GroupRow]) -> list[str]:
        letters = {group.letter for group in added if group.kind == "ageing"}
        return [
            f"{series.title} gets groups, and {partner.title} does not. For an RTE the standard "
            "has the control and the candidate aged together."
            for series in self._spec.series
            for partner in self._spec.partners_of(series)
            if series.letter in letters and partner.letter not in letters
        ]

    def save(self, entries: Entries) -> Receipt:
        return added_receipt(self._add(entries, trial=False))


class Extend(_FromSpares):
    slug = "extend"
    title = "Add groups"
    button = "Add them"
    commands = ("extend",)
    explanation = (
        "Spares get a time and a temperature. In a fixed-time test, a temperature alone is added "
        "for every time, and a time alone gets the ovens of the nearest one."
    )

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        hours = Field("hours", "Ageing times", hint="h: 552; 1008", option="--hours")
        celsius = Field("celsius", "Temperatures", hint="°C: 200; 210", option="--celsius")
        return [
            replace(hours, lowest=_SHORTEST_HOURS, highest=LONGEST_HOURS),
            replace(celsius, lowest=0, highest=1000),
            *super().fields(ledgers),
        ]

    def _add(self, entries: Entries, *, trial: bool) -> list[GroupRow]:
        return spares.extend(
            lab(),
            self.programme.name,
            entries.numbers("hours"),
            entries.numbers("celsius"),
            given_scope(entries),
            entries.text("chamber") or None,
            entries.text("why"),
            who(),
            given_loading(entries),
            trial=trial,
        )


class Initial(_FromSpares):
    slug = "initial"
    title = "Make an initial group"
    button = "Make it"
    explanation = "Spares give the initial values of a series whose own group is void or missing."

    def _add(self, entries: Entries, *, trial: bool) -> list[GroupRow]:
        return spares.replace_initial(
            lab(),
            self.programme.name,
            given_scope(entries),
            entries.text("chamber") or None,
            entries.text("why"),
            who(),
            given_loading(entries),
            trial=trial,
        )


class PlanLoading(OfTickedGroups):
    slug = "plan-loading"
    title = "Plan a loading"
    button = "Save the date"
    commands = ("plan-loading",)

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        def section(group: GroupRow) -> str:
            when = loadings.when_planned(lab(), group)
            return f"To go in {when}" if when else "With no date"

        waiting = [
            group
            for group in asked_groups(ledgers)
            if loadings.is_waiting(group) and group.programme.state == ProgrammeState.RUNNING
        ]
        ticks = group_ticks(
            waiting, "No group here waits to go in.", section=section, order=loadings.loading_order
        )
        clear = Field("clear", "Take their date away", Input.FLAG, option="--clear")
        return ticks, _ON, _CLOCK, _AFTER, clear, WHY

    def save(self, entries: Entries) -> Receipt:
        loading = given_loading(entries)
        if loading.is_planned == entries.flag("clear"):
            raise InputError(
                f"Give one of “{_ON.label}”, “{_AFTER.label}” and “Take their date away”."
            )
        undo = self._undo(entries.ticks("group"))
        why = entries.text("why")
        groups = [
            group
            for name, wanted in ticked_filters(entries).items()
            for group in loadings.plan_loading(lab(), name, wanted, loading, why, who())
        ]
        text = f"Changed the planned loading of {counted(len(groups), 'group')}."
        return Receipt(text, as_stored(groups), undo=undo)

    def _undo(self, numbers: list[str]) -> Undo | None:
        """There is one if the groups all had the same date, and this form can give it again."""
        with reading() as ledgers:
            groups = [ledgers.session.get_one(GroupRow, int(number)) for number in numbers]
            before, *others = {loadings.loading_of(group) for group in groups}
        if others or (before.on and (before.after_hours or before.on < ledgers.now)):
            return None
        entries = {"group": numbers, "why": ["Undone straight after it was recorded."]}
        if before.on:
            moment = datetime.fromtimestamp(before.on, lab().room.zone)
            entries |= {_ON.name: [f"{moment:%Y-%m-%d}"], _CLOCK.name: [f"{moment:%H:%M}"]}
        elif before.after_hours:
            entries[_AFTER.name] = [plain(before.after_hours)]
        else:
            entries["clear"] = ["on"]
        return Undo(form_url(self.slug, group=numbers), entries)


FORMS = (Extend, Initial, PlanLoading)
