"""The graph of the fit to all the data: every specimen, and the fitted curves."""

from itertools import cycle

from analysis import Index, Model
from ovenroom.reports.drawing import BLUE, GREY, ORANGE, drawing, svg_of
from ovenroom.reports.graphs import label_hours, reciprocal_scale

_COLOURS = (BLUE, ORANGE, "#2a7f62", "#8a4f9e", "#b03a48", GREY, "#8a7a00")
_MARKERS = "os^Dv"  # They tell the curves apart on a page without colour.
_MOST_NAMED = 15


def model_graph(model: Model | None, index: Index, label: str) -> str | None:
    """A curve for each time group, or for each oven of a fixed-temperature test."""
    if model is None or model.ti is None or index.end_point is None:
        return None
    by_time = index.method == "fixed-time"
    curves = model.by_time if by_time else model.by_oven
    with drawing(4.6) as figure:
        axes = figure.subplots()
        if by_time:
            reciprocal_scale(axes, 10)
        else:
            axes.set_xscale("log")
            axes.set_xlabel("Ageing time (h)")
            label_hours(axes.xaxis)
        for curve, colour, marker in zip(curves, cycle(_COLOURS), cycle(_MARKERS)):
            places, values = zip(*curve.specimens, strict=True)
            axes.plot(places, values, marker, color=colour, markersize=3, alpha=0.45)
            axes.plot(curve.along, curve.values, color=colour, linewidth=1.4)
            if len(curves) <= _MOST_NAMED:
                name = f"{curve.at:.0f} {'h' if by_time else '°C'}"
                axes.plot([], [], marker=marker, color=colour, markersize=4, label=name)
        axes.axhline(index.end_point, color="black", linestyle="--", linewidth=1, label="End-point")
        axes.set_ylabel(label[:70])
        axes.set_title("Fit to all the data", fontsize=9, loc="left")
        figure.legend(loc="outside lower center", ncols=6, frameon=False)
        return svg_of(figure)
