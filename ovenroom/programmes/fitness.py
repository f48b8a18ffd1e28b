"""Whether a chamber's calibrations and qualifications vouch for the temperature it is used at."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping

from sqlalchemy import select
from sqlalchemy.orm import Session

from daq.calibration import corrected
from ovenroom.lab import Lab
from ovenroom.settings.equipment import Requirements
from ovenroom.store.equipment import EquipmentHistory, Identity, Tenure
from ovenroom.store.schema import CalibrationRow, GroupRow, QualificationRow
from scheduler.ledger import Aim
from scheduler.units import DAY

_COMMISSIONING_DAYS = 30  # A new oven may be qualified some days before the settings name it.


class Fitness:
    """Judges by the settings of the time. Each doubt is a sentence that a report can print."""

    def __init__(self, lab: Lab, session: Session) -> None:
        self.lab = lab
        self.history = EquipmentHistory(lab.room, session, lab.clock.now())
        self.qualifications: dict[str, list[QualificationRow]] = defaultdict(list)
        for row in every_qualification(session):
            self.qualifications[row.chamber].append(row)
        self._calibrations: dict[str, list[CalibrationRow]] = defaultdict(list)
        rows = select(CalibrationRow).filter_by(void=False)
        for one in session.scalars(rows.order_by(CalibrationRow.start, CalibrationRow.id)):
            self._calibrations[one.sensor].append(one)

    def warnings(self, uses: Iterable[tuple[str | None, float]], at: float) -> list[str]:
        """What staff should know who use these chambers at these temperatures.

        Nothing is said of a chamber that has no calibration or qualification at all.
        """
        found: list[str] = []
        for name, celsius in dict.fromkeys(uses):
            if name in self.lab.room.chambers:
                sensors = dict.fromkeys([name, *self.lab.room.chambers[name].sensors])
                found += self.calibration_doubts(sensors, celsius, at)
                found += self.qualification_doubts(name, celsius, at)
        return list(dict.fromkeys(found))

    def moments(self, chamber: str, first: float, last: float) -> list[float]:
        """The start of a period, and each time within it at which the verdict may change."""
        times = set(self.history.times(chamber))
        for row in self.qualifications[chamber]:
            times.update((row.made, row.due))
        for rows in self._calibrations.values():
            times.update(one.start for one in rows if one.chamber == chamber)
        return [first, *sorted(at for at in times if first < at < last)]

    def calibration(self, sensor: str, at: float) -> CalibrationRow | None:
        begun = [row for row in self._calibrations.get(sensor, ()) if row.start <= at + 0.001]
        return begun[-1] if begun else None

    def calibration_doubts(self, sensors: Collection[str], celsius: float, at: float) -> list[str]:
        rows = filter(None, (self.calibration(sensor, at) for sensor in sensors))
        return [text for row in rows if (text := self.far_calibration(row, celsius, at))]

    def later_doubts(
        self, chamber: str, sensors: Collection[str], aim: Aim, ended: float
    ) -> list[str]:
        """What the first checks after a use found. The fault may have begun during it."""
        found: list[str] = []
        if row := next((one for one in self.qualifications[chamber] if one.made >= ended), None):
            asked = self.history.requirements(chamber, ended)
            if self.is_of_oven(row, ended):
                found += breaches(row, asked, only_stated=True)
        for sensor in sensors:
            later = [one for one in self._calibrations.get(sensor, ()) if one.start >= ended]
            if not later:
                continue
            applied = self.calibration(sensor, ended - 1)
            before = corrected(applied.points, aim.celsius) if applied else aim.celsius
            drift = corrected(later[0].points, aim.celsius) - before
            if abs(drift) > aim.tolerance:
                found.append(
                    f"The calibration of {sensor} (certificate {later[0].certificate}) changed its "
                    f"correction at {aim.celsius:g} °C by {drift:+.1f} K."
                )
        return [f"After the test: {text}" for text in found]

    def far_calibration(self, row: CalibrationRow, celsius: float, at: float) -> str | None:
        """One point gives only an offset, which vouches for no more than that point does."""
        lowest = row.points[0][0]
        highest = row.points[-1][0]
        distance = round(max(lowest - celsius, celsius - highest), 6)
        allowed = self.history.requirements(row.chamber, at).max_distance
        if distance <= allowed:
            return None
        where = f"at {lowest:g}" if lowest == highest else f"from {lowest:g} to {highest:g}"
        return (
            f"{row.sensor} was calibrated {where} °C only (certificate {row.certificate}), which "
            f"is {distance:g} K from its use at {celsius:g} °C. The limit is "
            f"{allowed:g} K."
        )

    def in_force(self, chamber: str, celsius: float | None, at: float) -> list[QualificationRow]:
        """The qualifications by which a use is judged, the newest first.

        They are the newest that is near enough, and older ones that are nearer still and not yet
        due. If none is near enough, or there is no temperature of use, it is the newest of all.
        """
        rows = [
            row
            for row in reversed(self.qualifications[chamber])
            if row.made <= at + 0.001 and self.is_of_oven(row, at)
        ]
        if celsius is None:
            return rows[:1]
        allowed = self.history.requirements(chamber, at).max_distance
        found: list[QualificationRow] = []
        for row in rows:
            distance = _distance(row, celsius)
            if distance > allowed:
                continue
            if not found or (at < row.due and distance < _distance(found[-1], celsius)):
                found.append(row)
        return found or rows[:1]

    def qualification_doubts(self, chamber: str, celsius: float | None, at: float) -> list[str]:
        rows = self.in_force(chamber, celsius, at)
        begun = [row for row in self.qualifications[chamber] if row.made <= at]
        if begun and not rows:
            return [of_another_oven(begun[-1])]
        return [text for row in rows for text in self.shortcomings(row, celsius, at)]

    def shortcomings(self, row: QualificationRow, celsius: float | None, at: float) -> list[str]:
        """Why a qualification does not vouch for a use: it has lapsed, is far off, or failed."""
        asked = self.history.requirements(row.chamber, at)
        found = list(breaches(row, asked))
        oven = self._oven_of(row)
        if oven and row.made + _COMMISSIONING_DAYS * DAY < oven.start:
            found.append(f"{title(row)} is dated long before this oven took the last one's place.")
        if row.due <= at:
            found.append(f"{title(row)} lapsed on {self.lab.spoken(row.due)}.")
        if celsius is not None and (distance := _distance(row, celsius)) > asked.max_distance:
            found.append(
                f"{title(row)} is {distance:g} K from the use at {celsius:g} °C. The limit is "
                f"{asked.max_distance:g} K."
            )
        return found

    def is_of_oven(self, row: QualificationRow, at: float) -> bool:
        """Whether the oven that the settings named when it was entered stood there at a time."""
        own = self._oven_of(row)
        tenures = self.history.tenures(row.chamber)
        standing = next(tenure for tenure in tenures if at + 0.001 < tenure.end)
        return own is not None and own.identity == standing.identity

    def _oven_of(self, row: QualificationRow) -> Tenure | None:
        named = Identity(*row.oven)
        for tenure in self.history.tenures(row.chamber):
            was_filled_in = tenure.entered > row.entered and named.is_part_of(tenure.identity)
            if named == tenure.identity or was_filled_in:
                return tenure
        return None


def use_warnings(lab: Lab, session: Session, groups: Iterable[GroupRow], at: float) -> list[str]:
    """The doubts about the chambers that these groups go into."""
    uses = [(group.placement.chamber, group.placement.celsius) for group in groups]
    return Fitness(lab, session).warnings(uses, at)


def plan_warnings(lab: Lab, session: Session, chambers: Mapping[float, str | None]) -> list[str]:
    """The doubts about the chambers that a plan gives its temperatures."""
    uses = [(name, celsius) for celsius, name in chambers.items()]
    return Fitness(lab, session).warnings(uses, lab.clock.now())


def every_qualification(session: Session) -> list[QualificationRow]:
    """The qualifications that are not void, oldest first."""
    rows = select(QualificationRow).filter_by(void=False)
    return list(session.scalars(rows.order_by(QualificationRow.made, QualificationRow.id)))


def title(row: QualificationRow) -> str:
    return (
        f"The qualification of {row.chamber} at {row.celsius:g} °C (certificate {row.certificate})"
    )


def of_another_oven(row: QualificationRow) -> str:
    return f"{title(row)} is of another oven than the one in use."


def breaches(
    row: QualificationRow, asked: Requirements, *, only_stated: bool = False
) -> Iterator[str]:
    """A figure that has a limit and was not stated does not meet it, unless `only_stated`."""
    figures = (
        ("fluctuation", row.fluctuation, "K", None, asked.max_fluctuation),
        ("difference", row.difference, "K", None, asked.max_difference),
        (
            "ventilation",
            row.ventilation,
            "air changes an hour",
            asked.min_ventilation,
            asked.max_ventilation,
        ),
        ("time constant", row.time_constant, "s", None, asked.max_time_constant),
    )
    for name, value, unit, least, most in figures:
        if value is None:
            if not only_stated and (least is not None or most is not None):
                yield f"{title(row)} states no {name}, for which the laboratory has a limit."
            continue
        found = f"{title(row)} found a {name} of {value:g} {unit}"
        if least is not None and value < least:
            yield f"{found}, below the laboratory's limit of {least:g}."
        if most is not None and value > most:
            yield f"{found}, above the laboratory's limit of {most:g}."


def _distance(row: QualificationRow, celsius: float) -> float:
    return round(abs(row.celsius - celsius), 6)
