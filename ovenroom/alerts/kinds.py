"""Every kind of alarm: its words, what to do about it, and how it is told."""

from enum import Enum
from typing import NamedTuple

from daq.excursions import Band


class Family(Enum):
    """Alarms that share a message and a policy, the most urgent first."""

    EXCURSION = 1
    INSTRUMENT = 2
    SYSTEM = 3
    DUE = 4
    TO_DO = 5

    @property
    def heading(self) -> str:
        return _HEADINGS[self]

    @property
    def is_reminder(self) -> bool:
        """A reminder waits for the end of quiet hours."""
        return self in (Family.DUE, Family.TO_DO)

    @property
    def is_about_readings(self) -> bool:
        return self in (Family.EXCURSION, Family.INSTRUMENT)


_HEADINGS = {
    Family.EXCURSION: "Excursion",
    Family.INSTRUMENT: "Check the instruments",
    Family.SYSTEM: "ovenroom needs attention",
    Family.DUE: "Due",
    Family.TO_DO: "To do",
}


class Kind(Enum):
    """`code` is stored, and is in JSON. `words` follow the subject in a title.

    Within a family, a message names the kinds in this order.
    """

    ABOVE = (
        "above",
        Family.EXCURSION,
        "too hot",
        "Go to the oven now, and switch it off if it is still rising.",
    )
    NO_DATA = (
        "no-data",
        Family.EXCURSION,
        "no temperature",
        "Read the oven's display, and check its power, its cable and its sensor.",
    )
    BELOW = (
        "below",
        Family.EXCURSION,
        "too cold",
        "Check the door, the heater and the setpoint.",
    )
    STUCK = (
        "stuck",
        Family.INSTRUMENT,
        "reading is stuck",
        "Compare it with the oven's display. If they differ, restart the gateway or logger.",
    )
    SETPOINT = (
        "setpoint",
        Family.INSTRUMENT,
        "wrong setpoint",
        "Correct the setpoint. If the display is right, two ovens' cables may be swapped.",
    )
    DISAGREEMENT = (
        "disagreement",
        Family.INSTRUMENT,
        "controller and reference disagree",
        "Check both sensors against a calibrated thermometer.",
    )
    SPREAD = (
        "spread",
        Family.INSTRUMENT,
        "reference sensors disagree",
        "Check the fan, and where the sensors lie.",
    )
    SENSOR = ("sensor", Family.INSTRUMENT, "sensor failed", "Check the sensor and its wiring.")
    UNWATCHED = (
        "unwatched",
        Family.SYSTEM,
        "holds groups but is not watched",
        "Mend the settings. If the oven has a new name, use `ovenroom rename`.",
    )
    RECORD = (
        "record",
        Family.SYSTEM,
        "is missing",
        "Stop the service and restore the newest backup. To go on with this database, run "
        "`ovenroom confirm fresh-start`.",
    )
    DATABASE = (
        "database",
        Family.SYSTEM,
        "cannot be used",
        "Free disk space, close any program that has it open, or bring its server back. Write "
        "withdrawals down until then.",
    )
    DAMAGE = (
        "damage",
        Family.SYSTEM,
        "is damaged",
        "Free disk space or replace the disk, then restore the newest backup.",
    )
    LOSS = (
        "loss",
        Family.SYSTEM,
        "has lost data",
        "Import the ovens' own logs if there are any, replace the disk, then run "
        "`ovenroom confirm loss`.",
    )
    SETTINGS_HELD = (
        "settings-held",
        Family.SYSTEM,
        "are held back",
        "Undo the change to the settings file. If an oven has a new name, use `ovenroom rename`. "
        "If the change is meant, run `ovenroom confirm settings`.",
    )
    SETTINGS = ("settings", Family.SYSTEM, "cannot be used", "Mend the settings file.")
    CLOCK = ("clock", Family.SYSTEM, "is behind", "Set the box's clock, or give it network time.")
    RIVAL = (
        "rival",
        Family.SYSTEM,
        "run this room",
        "Stop the box without the ovens, or give it its own `room`.",
    )
    CHANNEL = (
        "channel",
        Family.SYSTEM,
        "takes no alerts",
        "Mend its address or its server, then run `ovenroom alerts test`.",
    )
    DISK = ("disk", Family.SYSTEM, "is nearly full", "Free some space.")
    WAL = ("wal", Family.SYSTEM, "is held open", "Close that program.")
    BACKUP = (
        "backup",
        Family.SYSTEM,
        "has failed",
        "See that the backup folder can be written, and run `ovenroom verify`.",
    )
    BACKUP_DISK = (
        "backup-disk",
        Family.SYSTEM,
        "is not there",
        "Plug the backup disk in and mount it. If the change is meant, run "
        "`ovenroom confirm backups`.",
    )
    DUE = ("due", Family.DUE, "due", "Take them out, then record the withdrawal.")
    LOAD = (
        "load",
        Family.TO_DO,
        "groups to load",
        "Set the ovens, load the groups and record it. If they go in later, give the date with "
        "`ovenroom plan-loading`; if never, void them.",
    )
    OVERHEAT = (
        "overheat",
        Family.TO_DO,
        "overheated groups to keep or void",
        "Have an engineer decide, with `ovenroom keep` or `ovenroom void`.",
    )
    GAP = (
        "gap",
        Family.TO_DO,
        "gap to confirm",
        "Import the oven's own log, or say with `ovenroom gaps rule` whether it stayed hot.",
    )
    RESULTS = (
        "results",
        Family.TO_DO,
        "results outstanding",
        "Test the specimens and add the results, or void the groups.",
    )
    RELOAD = (
        "reload",
        Family.TO_DO,
        "groups to put back",
        "Put them back in their ovens for the next cycle, and record the loading.",
    )
    CALIBRATION_EXPIRED = (
        "calibration-expired",
        Family.TO_DO,
        "calibration has expired",
        "Calibrate it, and enter the certificate.",
    )
    CALIBRATION_DUE = (
        "calibration-due",
        Family.TO_DO,
        "calibration expires soon",
        "Arrange its calibration.",
    )
    QUALIFICATION_LAPSED = (
        "qualification-lapsed",
        Family.TO_DO,
        "qualification has lapsed",
        "Qualify the oven, and enter the certificate.",
    )
    QUALIFICATION_DUE = (
        "qualification-due",
        Family.TO_DO,
        "qualification is due soon",
        "Arrange its qualification.",
    )

    family: Family
    words: str
    advice: str

    def __new__(cls, code: str, family: Family, words: str, advice: str) -> "Kind":
        kind = object.__new__(cls)
        kind._value_ = code
        kind.family = family
        kind.words = words
        kind.advice = advice
        return kind

    @classmethod
    def of(cls, code: str) -> "Kind":
        return next(kind for kind in cls if kind.code == code)

    @property
    def code(self) -> str:
        return str(self.value)

    @property
    def urgency(self) -> int:
        """The lower, the more urgent."""
        return list(Kind).index(self)


class Key(NamedTuple):
    """What an alarm is about. `name` tells it from others of its kind, such as by its chamber."""

    kind: Kind
    name: str = ""

    def __str__(self) -> str:
        """As it is stored."""
        return f"{self.kind.code}:{self.name}" if self.name else self.kind.code

    @classmethod
    def parse(cls, stored: str) -> "Key":
        code, _, name = stored.partition(":")
        return cls(Kind.of(code), name)


class Concern(NamedTuple):
    """Something that is wrong now.

    `subject` is what a title names: a chamber, a programme or a part of ovenroom. `since` is
    when it began, if the rule knows. A rise of `level` makes it news again. `celsius` is the
    temperature that it is about, and `deadline` when it becomes overdue. `chamber` is where a
    programme's group is, and `band` what a chamber has left.
    """

    key: Key
    subject: str
    text: str
    since: float | None = None
    level: int = 0
    celsius: float | None = None
    deadline: float | None = None
    chamber: str = ""
    band: Band | None = None
