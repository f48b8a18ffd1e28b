"""A group's life. This is the only code that sets a group's state.

             load            withdraw              its results are complete
    planned ------> ageing ----------> withdrawn ---------------------------> tested
                       ^                   |
                       +-------------------+  load again, in a programme of cycles

The state follows from the group's stays and results. So an action asks `allows`, changes those
records, and calls `settle`; and taking a record back brings the earlier state back with it.
Only `void` is a decision of its own. It holds, whatever the records say, until `restore`.
The unaged specimens of plain ageing see no oven, and go from planned straight to tested.
"""

from enum import Enum, auto

from ovenroom.programmes.cycle_ends import have_all_ended
from ovenroom.programmes.values import has_all_properties
from ovenroom.store.schema import GroupRow, GroupState, ProgrammeRow

PLANNED = GroupState.PLANNED
AGEING = GroupState.AGEING
WITHDRAWN = GroupState.WITHDRAWN
TESTED = GroupState.TESTED
VOID = GroupState.VOID


class Action(Enum):
    LOAD = auto()
    WITHDRAW = auto()
    ADD_RESULTS = auto()
    TAKE_BACK_VISIT = auto()
    VOID = auto()
    RESTORE = auto()


# The states in which each action may be taken.
_ALLOWED = {
    Action.LOAD: {PLANNED},
    Action.WITHDRAW: {AGEING},
    Action.ADD_RESULTS: {WITHDRAWN, TESTED},
    Action.TAKE_BACK_VISIT: {AGEING, WITHDRAWN},
    Action.VOID: {PLANNED, AGEING, WITHDRAWN, TESTED},
    Action.RESTORE: {VOID},
}
_ALLOWED_IN_CYCLES = _ALLOWED | {
    Action.LOAD: {PLANNED, WITHDRAWN},
    # The values before ageing, and those of an earlier cycle, may be entered at any time.
    Action.ADD_RESULTS: {PLANNED, AGEING, WITHDRAWN, TESTED},
}
_ALLOWED_IF_UNAGED = _ALLOWED | {Action.LOAD: set(), Action.ADD_RESULTS: {PLANNED, TESTED}}


def allows(action: Action, group: GroupRow) -> bool:
    if group.is_spare:
        return False
    if not group.is_placed:
        return group.state in _ALLOWED_IF_UNAGED[action]
    table = _ALLOWED_IN_CYCLES if _has_cycles(group) else _ALLOWED
    return group.state in table[action]


def needs_chamber(group: GroupRow) -> bool:
    """Whether the group is in its chamber, or has yet to go in."""
    return group.state == AGEING or allows(Action.LOAD, group)


def is_finished(group: GroupRow) -> bool:
    """Whether nothing more is expected of the group."""
    return group.is_spare or group.state in (TESTED, VOID)


def settle(group: GroupRow) -> None:
    """Bring the state into line with the group's stays and results."""
    if not group.is_void:
        group.state = _state_by_records(group)


def settle_all(programme: ProgrammeRow) -> None:
    """After a change of results. In cycles, one group's values can show that another has ended."""
    for group in programme.groups:
        settle(group)


def void(group: GroupRow) -> None:
    group.state = VOID


def restore(group: GroupRow) -> None:
    group.state = _state_by_records(group)


def _state_by_records(group: GroupRow) -> GroupState:
    if not group.is_placed and not group.is_spare and has_all_properties(group):
        return TESTED
    if not group.stays:
        return PLANNED
    if group.withdrawn is None:
        return AGEING
    is_complete = have_all_ended(group) if _has_cycles(group) else has_all_properties(group)
    return TESTED if is_complete else WITHDRAWN


def _has_cycles(group: GroupRow) -> bool:
    return bool(group.programme.spec["cycles"])
