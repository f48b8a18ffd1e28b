"""The graphs and the individual values behind a result."""

from importlib.metadata import version
from statistics import fmean

from analysis import Index, Rte
from ovenroom.reports import graphs
from ovenroom.reports.blocks import Block, Figure, Heading, Table, plain

EDITIONS = {"fixed-time": "IEC 60216-6:2006, fixed time frame method"}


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
            "Dots are specimens and rings their means. The selected region is shaded, and the "
            "dashed line is the end-point."
        )
        blocks += [Heading("The property in each group", level), Figure(svg, caption)]
    return blocks


def values_table(index: Index, level: int) -> list[Block]:
    rows = [
        (
            plain(group.at),
            plain(celsius),
            "yes" if celsius in group.selected else "no",
            f"{fmean(values):.5g}",
            ", ".join(map(plain, values)),
        )
        for group in index.groups
        for celsius, values in group.values.items()
    ]
    titles = (">Time (h)", ">°C", "Used", ">Mean", "Values")
    return [Heading("Individual values", level), Table(titles, rows)] if rows else []
