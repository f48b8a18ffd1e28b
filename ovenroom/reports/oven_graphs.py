"""Each oven's log at a glance, for the report."""

from dataclasses import dataclass
from math import ceil, nan

from matplotlib.axes import Axes

from ovenroom.programmes.exposures import Ledgers
from ovenroom.reports.blocks import Block, Figure
from ovenroom.reports.drawing import BLUE, ORANGE, drawing, svg_of
from ovenroom.reports.history import Use
from scheduler.units import DAY, HOUR

_PANELS = 12


@dataclass(frozen=True)
class _TimeAxis:
    """The time that every panel covers, from the programme's first loading."""

    zero: float
    days: float

    @property
    def is_daily(self) -> bool:
        return self.days > 30


def oven_figures(ledgers: Ledgers, used: list[Use]) -> list[Block]:
    """A panel for each chamber that has a log, in as many figures as that takes."""
    logged = [use for use in used if use.chamber in ledgers.history.sources]
    if not logged:
        return []
    zero = min(use.first for use in used)
    time = _TimeAxis(zero, days=(max(use.last for use in used) - zero) / DAY)
    return [_figure(ledgers, logged[n : n + _PANELS], time) for n in range(0, len(logged), _PANELS)]


def _figure(ledgers: Ledgers, used: list[Use], time: _TimeAxis) -> Figure:
    step = "day" if time.is_daily else "hour"
    caption = (
        f"Each {step}'s lowest to highest temperature, in °C, "
        "with the band dashed. Extremes that leave the frame are in the table above."
    )
    rows = ceil(len(used) / 2)
    with drawing(1.25 * rows + 0.5) as figure:
        panels = figure.subplots(rows, 2, squeeze=False).flatten()
        for axes, use in zip(panels, used, strict=False):
            _panel(axes, ledgers, use, time)
        for axes in panels[len(used) :]:
            axes.remove()
        figure.supxlabel("Days from the first loading", fontsize=9)
        return Figure(svg_of(figure), caption)


def _panel(axes: Axes, ledgers: Ledgers, use: Use, time: _TimeAxis) -> None:
    longest = DAY if time.is_daily else HOUR
    days = []
    lows = []
    highs = []
    for part in ledgers.history.summaries(use.chamber, use.first, use.last, longest=longest):
        for at in (part.start, part.end):
            days.append((at - time.zero) / DAY)
            lows.append(nan if part.low is None else part.low)
            highs.append(nan if part.high is None else part.high)
    axes.fill_between(days, lows, highs, color=BLUE, linewidth=1, zorder=3)  # Over the grid.
    aim = use.aim
    for edge in (aim.celsius - aim.tolerance, aim.celsius + aim.tolerance):
        axes.axhline(edge, color=ORANGE, linestyle="--", linewidth=0.8)
    reach = 3 * aim.tolerance
    axes.set(xlim=(0, max(time.days, 0.01)), ylim=(aim.celsius - reach, aim.celsius + reach))
    axes.set_title(use.chamber[:50], fontsize=9, loc="left")
