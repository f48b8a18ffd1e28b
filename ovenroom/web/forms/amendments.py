"""Forms that void or keep groups, and that end a programme."""

from collections.abc import Iterator, Sequence

from ovenroom.chambers.excursions import excursions_of
from ovenroom.errors import InputError, counted, listing
from ovenroom.lab import Lab
from ovenroom.programmes import amendments, voiding
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import running_programme
from ovenroom.programmes.life_cycle import Action, allows, is_finished
from ovenroom.reports.blocks import Block, Text
from ovenroom.reports.group_tables import ledger_table
from ovenroom.store.schema import GroupRow, GroupState
from ovenroom.web.context import lab, reading, who
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.model import WHY, Field, Form, Input, Preview, Receipt, Undo, undo
from ovenroom.web.forms.picking import (
    OfTickedGroups,
    as_stored,
    asked_groups,
    group_ticks,
    ticked_filters,
    ticked_groups,
)
from ovenroom.web.forms.rehearsal import rehearsal


def _labels(groups: Sequence[GroupRow], *states: GroupState) -> str:
    return listing((group.label for group in groups if group.state in states), 30)


def _undo(slug: str, groups: Sequence[GroupRow]) -> Undo:
    numbers = [str(group.id) for group in groups]
    return undo(slug, {"group": numbers}, group=numbers)


class Void(OfTickedGroups):
    slug = "void"
    title = "Void groups"
    button = "Void them"
    commands = ("void",)

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        return [Text("A void group is left out of the test. Its records are kept.")]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        groups = [group for group in asked_groups(ledgers) if allows(Action.VOID, group)]
        hot = {group for group in groups if amendments.is_overheated(ledgers, group)}
        ticks = group_ticks(
            groups,
            "No group here can be voided.",
            section=(lambda group: "Overheated" if group in hot else "Others") if hot else None,
            order=lambda group: (group not in hot,),
        )
        return ticks, WHY

    def preview(self, entries: Entries) -> Preview:
        with reading() as ledgers:
            return Preview(doubts=list(_consequences(ticked_groups(ledgers, entries))))

    def save(self, entries: Entries) -> Receipt:
        groups = [
            group
            for name, wanted in ticked_filters(entries).items()
            for group in voiding.void(lab(), name, wanted, entries.text("why"), who())
        ]
        text = f"Voided {counted(len(groups), 'group')}."
        return Receipt(text, as_stored(groups), undo=_undo("unvoid", groups))


def _consequences(groups: Sequence[GroupRow]) -> Iterator[str]:
    if inside := _labels(groups, GroupState.AGEING):
        yield f"Still in an oven: {inside}. Their ageing ends here, and no reminder will come."
    if tested := listing((group.label for group in groups if group.results), 30):
        yield f"The results of {tested} will not count, so the index may change."
    if initial := listing(group.label for group in groups if group.kind == "initial"):
        yield (
            f"{initial} gives initial values, which an end-point in per cent needs. "
            "“Make an initial group” replaces it from the spares."
        )


class Unvoid(OfTickedGroups):
    slug = "unvoid"
    title = "Restore void groups"
    button = "Restore them"

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        text = (
            "Each group becomes what it was, and its results count again. One that was voided in "
            "its oven goes on ageing, as if it had never left."
        )
        return [Text(text)]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        groups = [group for group in asked_groups(ledgers) if allows(Action.RESTORE, group)]
        return group_ticks(groups, "No group here is void."), WHY

    def _restore(self, into: Lab, entries: Entries) -> list[voiding.Restored]:
        return [
            voiding.restore(into, name, wanted, entries.text("why"), who())
            for name, wanted in ticked_filters(entries).items()
        ]

    def preview(self, entries: Entries) -> Preview:
        with rehearsal() as rehearsed:
            done = self._restore(rehearsed, entries)
        return Preview(doubts=[text for one in done for text in one.warnings])

    def save(self, entries: Entries) -> Receipt:
        done = self._restore(lab(), entries)
        groups = [group for one in done for group in one.groups]
        return Receipt(
            f"Restored {counted(len(groups), 'group')}.",
            as_stored(groups),
            [text for one in done for text in one.warnings],
            _undo("void", groups),
        )


class Keep(OfTickedGroups):
    slug = "keep"
    title = "Keep overheated groups"
    button = "Keep them"
    commands = ("keep",)

    def _overheated(self, ledgers: Ledgers) -> list[GroupRow]:
        return [g for g in asked_groups(ledgers) if amendments.is_overheated(ledgers, g)]

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        text = (
            "These groups were more than 10 K too hot. If you keep one, its results count, and "
            "the record has your reason. That cannot be taken back, but it can still be voided."
        )
        return [Text(text), ledger_table(ledgers, self._overheated(ledgers))]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        if_none = "No group here is flagged as overheated."
        opened = Field("opened", "Opened", Input.HIDDEN, usual=f"{ledgers.now:.0f}")
        return group_ticks(self._overheated(ledgers), if_none), WHY, opened

    def preview(self, entries: Entries) -> Preview:
        """Keeping accepts all overheating up to now, and the ovens leave no audit entry."""
        with reading() as ledgers:
            opened = entries.number("opened") or ledgers.now
            groups = ticked_groups(ledgers, entries)
            inside = {g.placement.chamber for g in groups if g.state == GroupState.AGEING}
            doubts = [
                f"{name} became too hot again on {lab().spoken(row.start)}, after you opened this "
                "form. You would accept that too."
                for name in sorted(inside)
                for row in excursions_of(ledgers, name, opened, ledgers.now)
                if row.kind == "above" and row.start > opened
            ]
        return Preview(doubts=doubts)

    def save(self, entries: Entries) -> Receipt:
        groups = [
            group
            for name, wanted in ticked_filters(entries).items()
            for group in amendments.keep(lab(), name, wanted, entries.text("why"), who())
        ]
        return Receipt(f"Kept {counted(len(groups), 'group')}.", as_stored(groups))


class Close(Form):
    slug = "close"
    title = "Close the programme"
    button = "Close it"
    commands = ("close",)

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        text = (
            "It ends with the results that it has, its report is written, and its chambers are "
            "freed. It cannot be opened again."
        )
        return [Text(text)]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        groups = running_programme(ledgers.session, self.programme.name).groups
        if inside := _labels(groups, GroupState.AGEING):
            raise InputError(f"Still in the ovens: {inside}. Take them out or void them first.")
        self._unfinished = listing((g.label for g in groups if not is_finished(g)), 30)
        return (WHY,)

    def preview(self, entries: Entries) -> Preview:
        if not self._unfinished:
            return Preview()
        return Preview(doubts=[f"It would end without all the results of {self._unfinished}."])

    def save(self, entries: Entries) -> Receipt:
        amendments.close(lab(), self.programme.name, entries.text("why"), who())
        return Receipt(f"Closed {self.programme.name}. Its chambers are free.")


class Abandon(Form):
    slug = "abandon"
    title = "Abandon the programme"
    button = "Abandon it"
    commands = ("abandon",)

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        return [Text("It ends with no final report. Its records are kept, and its chambers freed.")]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        groups = running_programme(ledgers.session, self.programme.name).groups
        self._inside = _labels(groups, GroupState.AGEING)
        return (WHY,)

    def preview(self, entries: Entries) -> Preview:
        doubts = [f"{self.programme.name} cannot be taken up again once it is abandoned."]
        if self._inside:
            doubts.append(f"Still in the ovens, and void from then on: {self._inside}.")
        return Preview(doubts=doubts)

    def save(self, entries: Entries) -> Receipt:
        amendments.close(lab(), self.programme.name, entries.text("why"), who(), abandon=True)
        left = [f"Take these out of the ovens: {self._inside}."] if self._inside else []
        return Receipt(f"Abandoned {self.programme.name}. Its chambers are free.", warnings=left)


FORMS = (Void, Unvoid, Keep, Close, Abandon)
