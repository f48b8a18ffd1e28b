"""Fields for picking groups and chambers, which many forms share."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from flask import request
from sqlalchemy import select

from ovenroom.errors import InputError
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.filters import Filter, Scope
from ovenroom.programmes.values import series_of
from ovenroom.reports.blocks import Block, plain
from ovenroom.reports.group_tables import group_table
from ovenroom.settings.programme import Programme
from ovenroom.settings.series import Property
from ovenroom.store.schema import Base, GroupRow, ProgrammeRow, ProgrammeState
from ovenroom.web.context import lab, reading, row_or_404
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.model import Choice, Field, Form, Input, asked_number


class OfTickedGroups(Form):
    """A form that has `group_ticks`."""

    def rests_on(self, ledgers: Ledgers, entries: Entries) -> Iterable[Base]:
        return with_stays(ticked_groups(ledgers, entries))


def with_stays(groups: Iterable[GroupRow]) -> list[Base]:
    return [row for group in groups for row in (group, *group.stays)]


def asked_groups(ledgers: Ledgers) -> Sequence[GroupRow]:
    """Those in the address, or those of its programme, or else of every running programme."""
    session = ledgers.session
    if numbers := request.args.getlist("group", int):
        return [row_or_404(session, GroupRow, abs(number)) for number in dict.fromkeys(numbers)]
    if "programme" in request.args:
        return row_or_404(session, ProgrammeRow, asked_number("programme")).groups
    running = select(ProgrammeRow).filter_by(state=ProgrammeState.RUNNING)
    return [group for programme in session.scalars(running) for group in programme.groups]


def group_ticks(
    groups: Iterable[GroupRow],
    if_none: str,
    is_ticked: Callable[[GroupRow], bool] = lambda _: "group" in request.args,
    section: Callable[[GroupRow], str] | None = None,
    order: Callable[[GroupRow], tuple[float, ...]] = lambda _: (),
) -> Field:
    """A tick for each group, under the name of its chamber unless `section` gives another."""
    groups = sorted(groups, key=lambda group: (*order(group), group.celsius or 0, group.id))
    if not groups:
        raise InputError(if_none)
    names_programme = len({group.programme_id for group in groups}) > 1
    choices = []
    for group in groups:
        words = f"{group.label} · {series_of(group).title}"
        if names_programme:
            words += f" · {group.programme.name}"
        if section and group.chamber:
            words = f"{group.chamber}: {words}"
        choices.append(Choice(str(group.id), words, (section or _place)(group)))
    ticked = [str(group.id) for group in groups if is_ticked(group)]
    return Field(
        "group",
        "Groups",
        Input.TICKS,
        required=True,
        usual=ticked,
        choices=choices,
        option="--group",
    )


def _place(group: GroupRow) -> str:
    return f"{group.chamber}, {group.celsius:g} °C" if group.is_placed else "In no oven"


def ticked_groups(ledgers: Ledgers, entries: Entries) -> list[GroupRow]:
    return [ledgers.session.get_one(GroupRow, int(number)) for number in entries.ticks("group")]


def ticked_filters(entries: Entries) -> dict[str, Filter]:
    """The ticked groups, by the name of their programme."""
    labels = defaultdict(list)
    with reading() as ledgers:
        for group in ticked_groups(ledgers, entries):
            labels[group.programme.name].append(group.label)
    return {name: Filter(labels=tuple(some)) for name, some in labels.items()}


def as_stored(groups: Iterable[GroupRow]) -> list[Block]:
    """A table of groups that an action has changed, for its receipt."""
    with reading() as ledgers:
        stored = [ledgers.session.get_one(GroupRow, group.id) for group in groups]
        return [group_table(ledgers, stored)]


def chamber_choices() -> list[Choice]:
    return [Choice(name, name) for name in lab().room.chambers]


def scope_fields(spec: Programme, properties: Sequence[Property], unchosen: str) -> list[Field]:
    """For material, thickness and property, but only where there is a choice."""
    offered = {
        "material": [material.name for material in spec.materials],
        "thickness": sorted({plain(one.thickness) for one in spec.series if one.thickness}),
        "property": [one.name for one in properties],
    }
    return [
        Field(
            name,
            name.capitalize(),
            Input.CHOICE,
            "mm" if name == "thickness" else "",
            choices=[Choice("", unchosen), *(Choice(value, value) for value in values)],
            option=f"--{name}",
        )
        for name, values in offered.items()
        if len(values) > 1
    ]


def given_scope(entries: Entries) -> Scope:
    material, thickness, measured = (
        entries.text(name) if name in entries else ""
        for name in ("material", "thickness", "property")
    )
    return Scope(material or None, float(thickness) if thickness else None, measured or None)
