"""The graphs and the individual values behind a result."""

from importlib.metadata import version
from statistics import fmean

from analysis import Index, Rte
from ovenroom.reports import graphs
from ovenroom.reports.blocks import Block, Figure, Heading, Table

EDITIONS = {
    "fixed-time": "IEC 60216-6:2006, fixed time frame method",
    "fixed-temperature": "IEC 60216-1:2013, IEC 60216-5:2008 and the statistics of IEC 216-3:1980",
}


def software() -> str:
    return f"ovenroom {version('ovenroom')}"


def rte_figure(result: Rte) -> list[Block]:
    svg = graphs.rte_graph(result)
    return [Figure(svg, "Both materials' lines, and the correlation time.")] if svg else []


def index_figures(index: Index, label: str, level: int) -> list[Block]:
    blocks: list[Block] = []
    if svg := graphs.endurance_graph(index):
        caption = "Time to end-point, on a logarithmic scale, against temperature."
        blocks += [Heading("Thermal endurance graph", level), Figure(svg, caption)]
    if svg := graphs.property_graphs(index, label):
        caption = (
            "Dots are specimens and rings their means. The dashed line is the end-point."
            + " The selected region is shaded." * any(group.fit for group in index.groups)
        )
        blocks += [Heading("The property in each group", level), Figure(svg, caption)]
    return blocks


def values_table(index: Index, level: int) -> list[Block]:
    rows = [
        (
            f"{group.at:g}",
            f"{at:g}",
            "yes" if at in group.selected or not (group.fit or group.problem) else "no",
            f"{fmean(values):.5g}",
            ", ".join(f"{value:.8g}" for value in values),
        )
        for group in index.groups
        for at, values in group.values.items()
    ]
    first = (">Time (h)", ">°C") if index.method == "fixed-time" else (">°C", ">Time (h)")
    times = [
        (
            f"{group.at:g}",
            ", ".join(
                f"{sign}{hours:.6g}"
                for sign, some in (("<", group.early), ("", group.ends), (">", group.unfinished))
                for hours in some
            ),
        )
        for group in index.groups
        if not (group.fit or group.problem)
    ]
    tables = [
        Table((*first, "Used", ">Mean", "Values"), rows),
        Table((">°C", "Times to end-point (h)"), times),
    ]
    return [Heading("Individual values", level), *tables] if rows or times else []
