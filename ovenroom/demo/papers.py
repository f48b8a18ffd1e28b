"""The demo's paperwork: certificates for its ovens, and the approval of its report."""

from pathlib import Path

from ovenroom.chambers.calibrations import add_calibration
from ovenroom.chambers.qualifications import Figures, add_qualification
from ovenroom.lab import Lab
from ovenroom.reports import approval, issued
from scheduler.units import DAY

_VALID_SECONDS = 730 * DAY


def certify(lab: Lab, chamber: str, celsius: float, who: str) -> None:
    """A calibration and a qualification at the temperature of use. The figures are invented."""
    due = lab.clock.now() + _VALID_SECONDS
    add_calibration(lab, chamber, [(celsius, celsius)], "SIMULATED", None, due, who, 0.5)
    figures = Figures(celsius, fluctuation=0.6, difference=1.2, ventilation=12, time_constant=300)
    add_qualification(lab, chamber, figures, "SIMULATED", None, due, who)


def approve(lab: Lab, name: str, who: str) -> Path:
    """Returns the issued PDF."""
    why = "The mishaps were staged, to show how they are reported."
    return issued.copy_path(lab.room, approval.approve(lab, name, who, why).report)
