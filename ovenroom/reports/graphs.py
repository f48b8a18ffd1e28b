"""The standards' graphs, as SVG."""

import io
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from math import ceil
from statistics import fmean
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from analysis import Index, Rte
from analysis.data import KELVIN
from analysis.endurance import Endurance
from analysis.results import Group
from analysis.selection import TEMPERATURE, TIME

BLUE, ORANGE, GREY = "#1f5c99", "#b85c00", "#707a88"
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "ovenroom",
    "text.parse_math": False,
    "font.size": 9,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "grid.color": "#e4e8ee",
}


def endurance_graph(index: Index) -> str | None:
    """None where there is no point to draw."""
    if not any(group.ends or group.crossing for group in index.groups) and not index.endurance:
        return None
    with drawing(5.0) as figure:
        axes = _endurance_axes(figure)
        _material(axes, index, index.index_hours, BLUE, "")
        if index.endurance and index.ti is not None:
            name = {"provisional": "Estimate", "TIg": "TIg"}.get(index.verdict, "TI")
            _mark(axes, index.index_hours, [(f"{name} {index.ti:.1f}", index.ti, "black")])
        return _finish(figure, axes)


def rte_graph(result: Rte) -> str | None:
    hours = result.correlation_hours
    if hours is None or result.rte is None:
        return None
    with drawing(5.6) as figure:
        axes = _endurance_axes(figure)
        _material(axes, result.control, hours, BLUE, "Control: ")
        _material(axes, result.candidate, hours, ORANGE, "Candidate: ")
        marks = [
            (f"ATE {result.ate:g}", result.ate, BLUE),
            (f"RTE {result.rte:.1f}", result.rte, ORANGE),
        ]
        _mark(axes, hours, marks, "Correlation time, ")
        return _finish(figure, axes)


def property_graphs(index: Index, label: str) -> str | None:
    """One panel a group, with the selected region shaded."""
    if not (groups := [group for group in index.groups if group.values]):
        return None
    rows, by_time = ceil(len(groups) / 2), index.method == "fixed-time"
    with drawing(2.7 * rows + 0.4) as figure:
        panels = figure.subplots(rows, 2, sharey=True, squeeze=False).flatten()
        for axes, group in zip(panels, groups, strict=False):
            _property_panel(axes, group, index.end_point, by_time)
        for axes in panels[len(groups) :]:
            axes.remove()
        figure.supylabel(label[:70], fontsize=9)
        return svg_of(figure)


def _property_panel(axes: Axes, group: Group, end_point: float | None, by_time: bool) -> None:
    axis = TEMPERATURE if by_time else TIME
    if by_time:
        _reciprocal_scale(axes, 6)
    else:
        axes.set_xscale("log")
        axes.set_xlabel("Ageing time (h)")
        _label_hours(axes.xaxis)
    for level, values in group.values.items():
        colour = BLUE if level in group.selected else GREY
        axes.plot([level] * len(values), values, ".", color=colour, markersize=4, alpha=0.6)
        axes.plot(level, fmean(values), "o", color=colour, mfc="white", markersize=6)
    if end_point is not None:
        axes.axhline(end_point, color=ORANGE, linestyle="--", linewidth=1)
    if group.fit and group.end is not None:
        axes.axvspan(group.selected[0], group.selected[-1], color=BLUE, alpha=0.07, linewidth=0)
        ends = [min(group.selected[0], group.end), max(group.selected[-1], group.end)]
        axes.plot(
            ends, [group.fit.line.v(axis.to_u(end)) for end in ends], color=BLUE, linewidth=1.2
        )
    found = "left out" if group.problem else "not every specimen has a time"
    if group.end is not None:
        found = f"end-point at {group.end:.{int(by_time)}f} {axis.unit}"
    axes.set_title(f"{group.at:g} {'h' if by_time else '°C'}: {found}", fontsize=9, loc="left")


def _material(axes: Axes, index: Index, reach: float, colour: str, prefix: str) -> None:
    def plot(points: Mapping[float, Sequence[float]], style: str, label: str, **more: Any) -> None:
        pairs = [(end, at) for at, ends in points.items() for end in ends]
        pairs = pairs if index.method == "fixed-time" else [pair[::-1] for pair in pairs]
        if pairs:
            axes.plot(
                *zip(*pairs, strict=True), style, color=colour, label=_named(prefix, label), **more
            )

    plot({g.at: g.ends for g in index.groups}, ".", "specimens", markersize=4, alpha=0.45)
    plot({g.at: [g.end] for g in index.groups if g.end}, "o", "group means", mfc="white", zorder=3)
    plot({g.at: g.unfinished for g in index.groups}, "^", "end-point not yet reached", mfc="none")
    plot({g.at: g.early for g in index.groups}, "v", "end-point already passed", mfc="none")
    left_out = {g.at: [g.crossing] for g in index.groups if g.crossing and g.end is None}
    plot(left_out, "x", "crossings of groups left out")
    if index.endurance:
        _line(axes, index, index.endurance, reach, "-", colour, _named(prefix, "regression line"))
        times = _times(index, index.endurance, reach)
        limits = [c for t in times if (c := index.endurance.lower_celsius_at(t)) is not None]
        if len(limits) == len(times):
            label = _named(prefix, "lower 95 % confidence limit")
            axes.plot(limits, times, "--", color=colour, linewidth=1, label=label)
    if index.graphical:
        label = _named(prefix, "graphical estimate, untested")
        _line(axes, index, index.graphical.endurance, reach, ":", colour, label)


def _line(
    axes: Axes,
    index: Index,
    endurance: Endurance,
    reach: float,
    style: str,
    colour: str,
    label: str,
) -> None:
    points = [(c, t) for t in _times(index, endurance, reach) if (c := endurance.celsius_at(t))]
    if points:
        axes.plot(*zip(*points, strict=True), style, color=colour, linewidth=1.4, label=label)


def _times(index: Index, endurance: Endurance, reach: float) -> list[float]:
    by_time = index.method == "fixed-time"
    seen = [g.at if by_time else end for g in index.groups if (end := g.end or g.crossing)]
    seen += [] if by_time else [hours for group in index.groups for hours in group.ends[:1]]
    seen = [*(seen or [endurance.longest_hours / 10]), endurance.longest_hours, reach]
    return [float(hours) for hours in np.geomspace(min(seen) / 1.5, max(seen) * 1.5, 40)]


def _named(prefix: str, label: str) -> str:
    return prefix + label if prefix else label[0].upper() + label[1:]


def _mark(axes: Axes, hours: float, marks: list[tuple[str, float, str]], prefix: str = "") -> None:
    axes.axhline(hours, color=GREY, linewidth=0.8)
    place = axes.get_yaxis_transform()
    axes.annotate(
        f"{prefix}{hours:.0f} h",
        (1, hours),
        (0, 3),
        xycoords=place,
        textcoords="offset points",
        ha="right",
    )
    for order, (text, celsius, colour) in enumerate(sorted(marks, key=lambda mark: -mark[1])):
        axes.plot(celsius, hours, "D", color=colour, markersize=5, zorder=4)
        offset, side = ((6, 5), "left") if order == 0 else ((-6, -13), "right")
        axes.annotate(
            text,
            (celsius, hours),
            offset,
            textcoords="offset points",
            ha=side,
            color=colour,
            weight="bold",
        )


def _endurance_axes(figure: Figure) -> Axes:
    axes = figure.subplots()
    _reciprocal_scale(axes, 10)
    axes.set_yscale("log")
    axes.set_ylabel("Time to end-point (h)")
    axes.margins(x=0.09)
    _label_hours(axes.yaxis)
    return axes


def _reciprocal_scale(axes: Axes, ticks: int) -> None:
    """Linear in 1/T, marked in °C, and hotter to the right."""

    def forward(celsius: Any) -> Any:
        return -1000 / np.maximum(celsius + KELVIN, 1)

    def inverse(x: Any) -> Any:
        return -1000 / np.minimum(x, -1e-3) - KELVIN

    axes.set_xscale("function", functions=(forward, inverse))
    axes.xaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    axes.set_xlabel("Temperature (°C, on a reciprocal kelvin scale)")


def _label_hours(axis: Any) -> None:
    axis.set_major_locator(LogLocator(subs=(1, 2, 5), numticks=20))
    axis.set_major_formatter(FuncFormatter(lambda hours, _: f"{hours:,.10g}".replace(",", " ")))
    axis.set_minor_formatter(NullFormatter())


@contextmanager
def drawing(inches_high: float) -> Iterator[Figure]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # The reader's browser draws the text, so a glyph that matplotlib lacks does no harm.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield Figure((8.4, inches_high), layout="constrained")


def _finish(figure: Figure, axes: Axes) -> str:
    if axes.get_legend_handles_labels()[1]:
        figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return svg_of(figure)


def svg_of(figure: Figure) -> str:
    buffer = io.StringIO()
    figure.savefig(
        buffer, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type"))
    )
    text = buffer.getvalue()
    return text[text.index("<svg") :]
