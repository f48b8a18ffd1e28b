"""What the fit to all the data needs from a programme: its rows, and its thermometers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from sqlalchemy import select

from analysis import Index, Model
from analysis.model.estimate import no_model
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.flags import flags
from ovenroom.programmes.methods import Destructive, model_of
from ovenroom.programmes.rows import Data
from ovenroom.settings.programme import Programme
from ovenroom.store.schema import CalibrationRow, GroupRow, StayRow

COVERAGE_FACTOR = 2  # A certificate's expanded uncertainty over the standard uncertainty.


@dataclass(frozen=True)
class ModelInput:
    """`thermometers` is a standard uncertainty in K, and 0 where no calibration states one."""

    rows: list[tuple[float, float, float]]
    thermometers: float
    flagged_groups: int

    def fitted(self, index: Index) -> Model | None:
        if index.end_point is None:
            return no_model("it waits for results, and for any initial values")
        model = model_of(Destructive(self.rows, index.end_point), index, self.thermometers)
        if model is None or model.ti is None or not self.flagged_groups:
            return model
        # The result's own flags name only the groups that the standard's route selected.
        note = f"It uses flagged groups ({self.flagged_groups} of them); see each group's flags."
        return replace(model, notes=(*model.notes, note))


def model_input(ledgers: Ledgers, spec: Programme, data: Data) -> ModelInput | None:
    """None unless the test is destructive."""
    if spec.cycles:
        return None
    used = data.cells()
    flagged = [group for group in used if flags(ledgers, group)]
    return ModelInput(data.destructive(), _thermometers(ledgers, used), len(flagged))


def _thermometers(ledgers: Ledgers, groups: Iterable[GroupRow]) -> float:
    """The largest standard uncertainty of a sensor that gave these groups' temperatures."""
    query = select(CalibrationRow).filter_by(void=False).order_by(CalibrationRow.start)
    calibrations = list(ledgers.session.scalars(query))
    stated = [
        row.uncertainty or 0
        for group in groups
        for stay in group.stays
        for row in _in_force(ledgers, stay, calibrations)
    ]
    return max(stated, default=0) / COVERAGE_FACTOR


def _in_force(
    ledgers: Ledgers, stay: StayRow, calibrations: list[CalibrationRow]
) -> Iterator[CalibrationRow]:
    """The calibrations of the chamber's deciding sensors, at any time during a stay."""
    end = stay.withdrawn or ledgers.now
    sensors = {
        source.name
        for source in ledgers.history.sources.get(stay.chamber, ())
        if source.first < end and (source.last or end) >= stay.loaded
    }
    for sensor in sensors or {stay.chamber}:
        own = [row for row in calibrations if row.sensor == sensor and row.start < end]
        yield from [row for row in own if row.start <= stay.loaded][-1:]
        yield from (row for row in own if row.start > stay.loaded)
