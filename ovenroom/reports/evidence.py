"""The graphs and the individual values behind a result."""

from importlib.metadata import version
from statistics import fmean

from analysis import Index, Model, Rte
from analysis.results import Group
from ovenroom.reports import graphs
from ovenroom.reports.blocks import Block, Figure, Heading, Table
from ovenroom.reports.model_graph import model_graph


def edition(method: str, *, is_relative: bool) -> str:
    if method == "fixed-time":
        return "IEC 60216-6:2006, fixed time frame method"
    parts = "IEC 60216-1:2013, IEC 60216-5:2008" if is_relative else "IEC 60216-1:2013"
    return f"{parts} and the statistics of IEC 216-3:1980"


def software() -> str:
    return f"ovenroom {version('ovenroom')}"


def rte_figure(result: Rte) -> list[Block]:
    svg = graphs.rte_graph(result)
    return [Figure(svg, "Both materials' lines, and the correlation time.")] if svg else []


def index_figures(index: Index, label: str, level: int, model: Model | None = None) -> list[Block]:
    blocks: list[Block] = []
    if svg := graphs.endurance_graph(index):
        caption = "Thermal endurance graph: time to end-point, on a log scale, against temperature."
        blocks += [Heading("Thermal endurance graph", level), Figure(svg, caption)]
    if svg := graphs.property_graphs(index, label):
        caption = (
            "The property in each group. Dots are specimens and rings their means. "
            "The dashed line is the end-point."
        )
        if any(group.fit for group in index.groups):
            caption += " The selected region is shaded."
        blocks += [Heading("The property in each group", level), Figure(svg, caption)]
    if figure := model_figure(index, label, model):
        blocks += [Heading("The fitted curves", level), *figure]
    return blocks


def model_figure(index: Index, label: str, model: Model | None) -> list[Block]:
    svg = model_graph(model, index, label)
    caption = "Marks are specimens, and lines are the curves of the fit to all the data."
    return [Figure(svg, caption)] if svg else []


def values_table(index: Index, level: int) -> list[Block]:
    """Every value behind an index, and each specimen's time to end-point where it has its own."""
    rows = []
    for group in index.groups:
        has_region = bool(group.fit or group.problem)
        for at, values in group.values.items():
            used = "yes" if at in group.selected or not has_region else "no"
            each = ", ".join(f"{value:.8g}" for value in values)
            rows.append((f"{group.at:g}", f"{at:g}", used, f"{fmean(values):.5g}", each))
    times = times_table(index)
    if not rows and not times.rows:
        return []
    first = (">Time (h)", ">°C") if index.method == "fixed-time" else (">°C", ">Time (h)")
    return [
        Heading("Individual values", level),
        Table((*first, "Used", ">Mean", "Values"), rows),
        times,
    ]


def times_table(index: Index) -> Table:
    """Each specimen's time to end-point, where it has its own."""
    rows = [
        (f"{group.at:g}", _times_to_end_point(group))
        for group in index.groups
        if not group.fit and not group.problem
    ]
    return Table((">°C", "Times to end-point (h)"), rows)


def _times_to_end_point(group: Group) -> str:
    times = [f"<{hours:.6g}" for hours in group.early]
    times += [f"{hours:.6g}" for hours in group.ends]
    times += [f">{hours:.6g}" for hours in group.unfinished]
    return ", ".join(times)
