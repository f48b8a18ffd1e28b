"""What watching needs from the database, in a form that outlasts it."""

from dataclasses import dataclass, field, replace

from ovenroom.chambers.targets import Use
from scheduler.due import Window


@dataclass(frozen=True)
class Inside:
    """A group in an oven. `key` names it and its cycle, and `words` describe it."""

    key: str
    label: str
    programme: str
    chamber: str
    celsius: float
    words: str
    window: Window


@dataclass(frozen=True)
class Knowledge:
    """`use` reaches back a day. A calibration is its sensor, its start and its points."""

    use: Use = field(default_factory=Use)
    groups: list[Inside] = field(default_factory=list)
    calibrations: list[tuple[str, float, list[list[float]]]] = field(default_factory=list)

    def visits(self, chamber: str) -> list[float]:
        """When the chamber's door is known or expected to have been opened."""
        times = [group.window.due for group in self.groups if group.chamber == chamber]
        for load in self.use.loads.get(chamber, ()):
            times += filter(None, (load.start, load.end))
        return times

    def loadings(self) -> dict[tuple[str, str], float]:
        """For each group, by its programme and label: when its chamber was last loaded."""
        return {
            (group.programme, group.label): max(load.start for load in loads)
            for group in self.groups
            if (loads := self.use.loads.get(group.chamber))
        }

    def filled_from(self, older: "Knowledge") -> "Knowledge":
        """For a record that is lost: what it said holds for each chamber that has no newer word."""
        loads = older.use.loads | self.use.loads
        kept = [group for group in older.groups if group.chamber not in self.use.loads]
        return Knowledge(
            replace(self.use, loads=loads, rests=older.use.rests | self.use.rests),
            [*kept, *self.groups],
            self.calibrations or older.calibrations,
        )
