"""Loading groups into the ovens and taking them out."""

from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.errors import InputError, listing, quoted, suggest
from ovenroom.groups import find_programme, window_of
from ovenroom.lab import Lab
from ovenroom.store.schema import GroupRow, ProgrammeRow, StayRow
from ovenroom.times import duration
from scheduler.due import HOUR
from scheduler.matching import same_celsius


@dataclass(frozen=True)
class Filter:
    hours: float | None = None
    celsius: float | None = None
    labels: tuple[str, ...] = ()
    material: str | None = None

    def __str__(self) -> str:
        parts = [f"{self.hours:g} h"] if self.hours is not None else []
        parts += [f"{self.celsius:g} °C"] if self.celsius is not None else []
        return ", ".join([*parts, *self.labels, *filter(None, [self.material])])

    def pick(self, programme: ProgrammeRow) -> list[GroupRow]:
        """The matching groups, whatever their state. Spares have no oven, so they never match."""
        known = {group.label.casefold(): group for group in programme.groups}
        for label in self.labels:
            if label.casefold() not in known:
                hint = suggest(label, (group.label for group in programme.groups))
                raise InputError(f"{quoted(programme.name)} has no group {quoted(label)}; {hint}")
            if known[label.casefold()].kind == "spare":
                raise InputError(f"{label} is a spare, with no time or temperature")
        groups = [group for group in programme.groups if group.kind != "spare"]
        if not (found := [group for group in groups if self._matches(group)]):
            hours = listing((f"{h:g}" for h in sorted({g.hours or 0 for g in groups})), 30)
            celsius = listing((f"{c:g}" for c in sorted({g.celsius or 0 for g in groups})), 30)
            raise InputError(
                f"{quoted(programme.name)} has no group of {self}. Its times are {hours} h, its "
                f"temperatures {celsius} °C, its materials {listing({g.material for g in groups})}"
            )
        return found

    def _matches(self, group: GroupRow) -> bool:
        return (
            self.hours in (None, group.hours)
            and (self.celsius is None or same_celsius(self.celsius, group.celsius or 0))
            and (not self.labels or group.label.casefold() in map(str.casefold, self.labels))
            and self.material in (None, group.material)
        )


@dataclass(frozen=True)
class Visit:
    at: float
    groups: list[GroupRow]
    warnings: list[str]


def load(lab: Lab, name: str, wanted: Filter, at: float | None, who: str) -> Visit:
    at = _moment(lab, at)
    with lab.store.write() as session:
        programme = find_programme(session, name)
        groups, warnings = _in_state(lab, programme, wanted, "planned")
        for group in groups:
            _refuse_clash(lab, session, group, at)
            group.stays.append(StayRow(chamber=group.chamber, loaded=at))
            group.state = "ageing"
        lab.audit(session, who, "load", _record(lab, "Loaded", groups, at), programme)
    return Visit(at, groups, warnings)


def withdraw(lab: Lab, name: str, wanted: Filter, at: float | None, who: str) -> Visit:
    if wanted == Filter(material=wanted.material):
        raise InputError("say which groups came out, with --hours, --celsius or --group")
    at = _moment(lab, at)
    with lab.store.write() as session:
        programme = find_programme(session, name)
        groups, warnings = _in_state(lab, programme, wanted, "ageing")
        untimely: dict[str, list[str]] = {}
        for group in groups:
            stay = group.stays[-1]
            if at < stay.loaded - 0.001:
                raise InputError(
                    f"{group.label} cannot come out at {lab.iso(at)}, before it was loaded at "
                    f"{lab.iso(stay.loaded)}"
                )
            stay.withdrawn, group.state = at, "withdrawn"
            if text := untimeliness(lab, group):
                untimely.setdefault(text, []).append(group.label)
        lab.audit(session, who, "withdraw", _record(lab, "Withdrew", groups, at), programme)
    warnings += [f"{listing(labels)}: withdrawn {text}." for text, labels in untimely.items()]
    return Visit(at, groups, warnings)


def untimeliness(lab: Lab, group: GroupRow) -> str | None:
    """How a withdrawal missed its window, if it did."""
    window = window_of(lab, group)
    if window is None or group.withdrawn is None or not window.hours_outside(group.withdrawn):
        return None
    off = group.withdrawn - window.due
    slack = (window.closes - window.due) / HOUR
    return f"{duration(off)} {'late' if off > 0 else 'early'}, outside the window of ±{slack:.3g} h"


def _moment(lab: Lab, at: float | None) -> float:
    now = lab.clock.now()
    if at is not None and at > now + 1:
        raise InputError(f"--at {lab.iso(at)} is in the future; it is now {lab.iso(round(now))}")
    return now if at is None else at


def _in_state(
    lab: Lab, programme: ProgrammeRow, wanted: Filter, state: str
) -> tuple[list[GroupRow], list[str]]:
    """The matching groups in `state`, and a word on the others. Groups named by id must all be."""
    matching = wanted.pick(programme)
    groups = [group for group in matching if group.state == state]
    others: dict[str, list[str]] = {}
    for group in matching:
        if group.state == state:
            continue
        if group.withdrawn is not None:
            text = f"already withdrawn on {lab.spoken(group.withdrawn)}"
        elif group.loaded is not None:
            text = f"already loaded on {lab.spoken(group.loaded)}"
        else:
            text = "never loaded"
        others.setdefault(text, []).append(group.label)
    reasons = [f"{listing(labels)}: {text}" for text, labels in others.items()]
    if not groups or (wanted.labels and others):
        raise InputError(f"{quoted(programme.name)}: {'; '.join(reasons)}. Nothing was changed.")
    return groups, [f"Left as they were: {reason}." for reason in reasons]


def _refuse_clash(lab: Lab, session: Session, group: GroupRow, at: float) -> None:
    """A loading dated back must not reach into another test at another temperature."""
    stays = select(StayRow).where(StayRow.chamber == group.chamber, StayRow.withdrawn > at)
    for stay in session.scalars(stays):
        if not same_celsius(stay.group.celsius or 0, group.celsius or 0):
            raise InputError(
                f"{group.label} cannot have been in {group.chamber} at {group.celsius:g} °C from "
                f"{lab.spoken(at)}: it held {quoted(stay.group.programme.name)} at "
                f"{stay.group.celsius:g} °C until {lab.spoken(stay.withdrawn)}"
            )


def _record(lab: Lab, verb: str, groups: list[GroupRow], at: float) -> str:
    return f"{verb} {', '.join(group.label for group in groups)} at {lab.iso(at)}."
