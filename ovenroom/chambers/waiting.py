"""What waits to go in, and what must first be done to each chamber."""

from collections import defaultdict
from dataclasses import dataclass

from sqlalchemy.orm import Session

from daq.excursions import Band
from ovenroom.chambers.status import Status, statuses
from ovenroom.errors import listing
from ovenroom.lab import Lab
from ovenroom.programmes.groups import holders
from ovenroom.programmes.loadings import (
    is_waiting,
    loading_of,
    loading_order,
    planned_time,
    when_planned,
)
from ovenroom.store.schema import GroupRow, GroupState, ProgrammeRow
from scheduler.matching import same_celsius


@dataclass(frozen=True)
class Need:
    """A chamber that must be at `celsius`. Only a fresh reading in band makes it ready."""

    chamber: str
    celsius: float
    reading: float | None
    setpoint: float | None
    is_ready: bool
    text: str


@dataclass(frozen=True)
class WaitingSet:
    """Groups of one programme that go in together. `when` is "" if they have no date."""

    programme: ProgrammeRow
    at: float | None
    when: str
    groups: list[GroupRow]
    needs: list[Need]

    @property
    def labels(self) -> str:
        return listing(group.label for group in self.groups)


def waiting_sets(lab: Lab, session: Session) -> list[WaitingSet]:
    """Those with no date come first, and then the others by date."""
    holding = holders(session)
    together = defaultdict(list)
    for group in filter(is_waiting, holding):
        together[group.programme, loading_of(group)].append(group)
    if not together:
        return []
    ahead = [group for group in holding if not is_waiting(group)]
    known = {status.chamber: status for status in statuses(lab, session)}
    found = []
    for groups in sorted(together.values(), key=lambda some: loading_order(some[0])):
        first = groups[0]
        places = sorted({(group.placement.celsius, group.placement.chamber) for group in groups})
        needs = [_need(lab, name, celsius, known.get(name), ahead) for celsius, name in places]
        when = when_planned(lab, first)
        found.append(WaitingSet(first.programme, planned_time(first), when, groups, needs))
        ahead += groups
    return found


def _need(
    lab: Lab, name: str, celsius: float, status: Status | None, ahead: list[GroupRow]
) -> Need:
    """`ahead` are the groups that are in the ovens, or go in sooner."""
    if status is None:
        return Need(name, celsius, None, None, False, f"{name} is not in the settings.")
    reading = status.celsius
    setpoint = status.latest.setpoint if status.latest else None
    sharing = [group for group in ahead if group.chamber == name]
    others = [group for group in sharing if not same_celsius(group.placement.celsius, celsius)]
    band = Band(celsius, lab.room.chamber(name).tolerance)
    is_set_otherwise = setpoint is not None and band.side(setpoint) is not None
    is_ready = False
    if others:
        text = (
            f"Set {name} to {celsius:g} °C only after its turn at {others[0].celsius:g} °C, for "
            f"{listing(group.label for group in others)}."
        )
    elif reading is None:
        text = f"See that {name} is at {celsius:g} °C first; it has no reading ({status.reason})."
    elif is_set_otherwise:
        text = (
            f"Set {name} to {celsius:g} °C first; it is set to {setpoint:g} °C, and is at "
            f"{reading:.1f} °C."
        )
    elif band.side(reading) is None:
        is_ready = True
        text = f"{name} is ready: {reading:.1f} °C, for {celsius:g} °C."
    elif setpoint is not None or any(group.state == GroupState.AGEING for group in sharing):
        text = f"Wait until {name} reaches {celsius:g} °C; it is at {reading:.1f} °C."
    else:
        text = f"Set {name} to {celsius:g} °C first; it is at {reading:.1f} °C."
    return Need(name, celsius, reading, setpoint, is_ready, text)
