"""The standards' graphs, as SVG."""

from collections.abc import Mapping, Sequence
from math import ceil
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from analysis import Index, Rte
from analysis.data import KELVIN
from analysis.endurance import Endurance
from analysis.results import Group
from analysis.selection import TEMPERATURE, TIME
from ovenroom.reports.drawing import BLUE, GREY, ORANGE, drawing, svg_of


class _Mark(NamedTuple):
    """A temperature that is pointed out on a graph, such as TI."""

    text: str
    celsius: float
    colour: str


def endurance_graph(index: Index) -> str | None:
    """Time to end-point against temperature, or None where there is no point to draw."""
    if not any(group.ends or group.crossing for group in index.groups) and not index.endurance:
        return None
    with drawing(5.0) as figure:
        axes = _endurance_axes(figure)
        _material(axes, index, index.index_hours, BLUE, "")
        if index.endurance and index.ti is not None:
            celsius = index.ti if index.reported is None else index.reported
            name = "Provisional" if index.reported is None else index.verdict
            _mark(axes, index.index_hours, [_Mark(f"{name} {celsius:.1f}", celsius, "black")])
        return _finish(figure, axes)


def rte_graph(result: Rte) -> str | None:
    """Both materials' lines and the correlation time, or None where there is no RTE."""
    hours = result.correlation_hours
    if hours is None or result.rte is None:
        return None
    with drawing(5.6) as figure:
        axes = _endurance_axes(figure)
        _material(axes, result.control, hours, BLUE, "Control: ")
        _material(axes, result.candidate, hours, ORANGE, "Candidate: ")
        marks = [
            _Mark(f"ATE {result.ate:g}", result.ate, BLUE),
            _rte_mark(result, result.rte),
        ]
        _mark(axes, hours, marks, "Correlation time, ")
        return _finish(figure, axes)


def _rte_mark(result: Rte, calculated: float) -> _Mark:
    """The value that the statement gives, with its verdict."""
    celsius = calculated if result.reported is None else result.reported
    name = {
        "RTE": "RTE",
        "lower-limit": "RTE lower limit",
        "not-validated": "Not validated",
        "provisional": "Provisional",
    }[result.verdict]
    return _Mark(f"{name} {celsius:.1f}", celsius, ORANGE)


def property_graphs(index: Index, label: str) -> str | None:
    """The property's values, in one panel a group, with the selected region shaded."""
    groups = [group for group in index.groups if group.values]
    if not groups:
        return None
    rows = ceil(len(groups) / 2)
    by_time = index.method == "fixed-time"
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
        reciprocal_scale(axes, 6)
    else:
        axes.set_xscale("log")
        axes.set_xlabel("Ageing time (h)")
        label_hours(axes.xaxis)
    for level, values in group.values.items():
        colour = BLUE if level in group.selected else GREY
        axes.plot([level] * len(values), values, ".", color=colour, markersize=4, alpha=0.6)
        axes.plot(level, fmean(values), "o", color=colour, mfc="white", markersize=6)
    if end_point is not None:
        axes.axhline(end_point, color=ORANGE, linestyle="--", linewidth=1)
    if group.fit and group.end is not None:
        axes.axvspan(group.selected[0], group.selected[-1], color=BLUE, alpha=0.07, linewidth=0)
        ends = [min(group.selected[0], group.end), max(group.selected[-1], group.end)]
        fitted = [group.fit.line.v(axis.to_u(end)) for end in ends]
        axes.plot(ends, fitted, color=BLUE, linewidth=1.2)
    axes.set_title(_panel_title(group, by_time), fontsize=9, loc="left")


def _panel_title(group: Group, by_time: bool) -> str:
    name = f"{group.at:g} h" if by_time else f"{group.at:g} °C"
    if group.end is not None:
        end = f"{group.end:.1f} {TEMPERATURE.unit}" if by_time else f"{group.end:.0f} {TIME.unit}"
        return f"{name}: end-point at {end}"
    if group.problem:
        return f"{name}: left out"
    return f"{name}: not every specimen has a time"


def _material(axes: Axes, index: Index, reach: float, colour: str, prefix: str) -> None:
    """Draws one material's points, and its lines as far as `reach` hours."""
    _points(axes, index, colour, prefix)
    if index.endurance:
        _line(axes, index, index.endurance, reach, "-", colour, _named(prefix, "regression line"))
        times = _times(index, index.endurance, reach)
        limits: list[Any] = [index.endurance.lower_celsius_at(hours) for hours in times]
        if None not in limits:
            label = _named(prefix, "lower 95 % confidence limit")
            axes.plot(limits, times, "--", color=colour, linewidth=1, label=label)
    if index.graphical:
        label = _named(prefix, "graphical estimate, untested")
        _line(axes, index, index.graphical.endurance, reach, ":", colour, label)


def _points(axes: Axes, index: Index, colour: str, prefix: str) -> None:
    def plot(points: Mapping[float, Sequence[float]], style: str, label: str, **more: Any) -> None:
        """`points` holds the end-points of each group, by its own time or temperature."""
        own = [at for at, some in points.items() for _ in some]
        ends = [end for some in points.values() for end in some]
        celsius, hours = (ends, own) if index.method == "fixed-time" else (own, ends)
        if ends:
            axes.plot(celsius, hours, style, color=colour, label=_named(prefix, label), **more)

    plot({g.at: g.ends for g in index.groups}, ".", "specimens", markersize=4, alpha=0.45)
    plot({g.at: [g.end] for g in index.groups if g.end}, "o", "group means", mfc="white", zorder=3)
    plot({g.at: g.unfinished for g in index.groups}, "^", "end-point not yet reached", mfc="none")
    plot({g.at: g.early for g in index.groups}, "v", "end-point already passed", mfc="none")
    left_out = {g.at: [g.crossing] for g in index.groups if g.crossing and g.end is None}
    plot(left_out, "x", "crossings of groups left out")


def _line(
    axes: Axes,
    index: Index,
    endurance: Endurance,
    reach: float,
    style: str,
    colour: str,
    label: str,
) -> None:
    temperatures = []
    times = []
    for hours in _times(index, endurance, reach):
        if celsius := endurance.celsius_at(hours):
            temperatures.append(celsius)
            times.append(hours)
    if times:
        axes.plot(temperatures, times, style, color=colour, linewidth=1.4, label=label)


def _times(index: Index, endurance: Endurance, reach: float) -> list[float]:
    """The times that a line is drawn through: a little beyond the data and `reach`."""
    by_time = index.method == "fixed-time"
    seen = []
    for group in index.groups:
        if end := group.end or group.crossing:
            seen.append(group.at if by_time else end)
        if not by_time and group.ends:
            seen.append(group.ends[0])
    if not seen:
        seen.append(endurance.longest_hours / 10)
    seen += [endurance.longest_hours, reach]
    return [float(hours) for hours in np.geomspace(min(seen) / 1.5, max(seen) * 1.5, 40)]


def _named(prefix: str, label: str) -> str:
    return prefix + label if prefix else label[0].upper() + label[1:]


def _mark(axes: Axes, hours: float, marks: list[_Mark], prefix: str = "") -> None:
    """Rules a line across the graph at `hours`, and labels the marks on it."""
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
    hottest_first = sorted(marks, key=lambda mark: -mark.celsius)
    for order, (text, celsius, colour) in enumerate(hottest_first):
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
    reciprocal_scale(axes, 10)
    axes.set_yscale("log")
    axes.set_ylabel("Time to end-point (h)")
    axes.margins(x=0.09)
    label_hours(axes.yaxis)
    return axes


def reciprocal_scale(axes: Axes, ticks: int) -> None:
    """Makes the x axis linear in 1/T, marked in °C, and hotter to the right."""

    def forward(celsius: Any) -> Any:
        return -1000 / np.maximum(celsius + KELVIN, 1)

    def inverse(x: Any) -> Any:
        return -1000 / np.minimum(x, -1e-3) - KELVIN

    axes.set_xscale("function", functions=(forward, inverse))
    axes.xaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    axes.set_xlabel("Temperature (°C, on a reciprocal kelvin scale)")


def label_hours(axis: Any) -> None:
    axis.set_major_locator(LogLocator(subs=(1, 2, 5), numticks=20))
    axis.set_major_formatter(FuncFormatter(lambda hours, _: f"{hours:,.10g}".replace(",", " ")))
    axis.set_minor_formatter(NullFormatter())


def _finish(figure: Figure, axes: Axes) -> str:
    _, labels = axes.get_legend_handles_labels()
    if labels:
        figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return svg_of(figure)
