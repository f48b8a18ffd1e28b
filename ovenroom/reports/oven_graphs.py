"""Each oven's log at a glance, for the report."""

from math import ceil, nan

from ovenroom.programmes.exposures import Ledgers
from ovenroom.reports.blocks import Block, Figure
from ovenroom.reports.graphs import BLUE, ORANGE, drawing, svg_of
from ovenroom.reports.history import Uses
from scheduler.units import DAY, HOUR

_PANELS = 12


def oven_figures(ledgers: Ledgers, used: Uses) -> list[Block]:
    logged = [(key, span) for key, span in used.items() if key[0] in ledgers.history.sources]
    zero = min((first for first, _ in used.values()), default=0)
    days = (max((last for _, last in used.values()), default=0) - zero) / DAY
    blocks: list[Block] = []
    for some in (logged[n : n + _PANELS] for n in range(0, len(logged), _PANELS)):
        with drawing(1.25 * (rows := ceil(len(some) / 2)) + 0.5) as figure:
            panels = figure.subplots(rows, 2, squeeze=False).flatten()
            for axes, ((name, aim), span) in zip(panels, some, strict=False):
                parts = ledgers.history.summaries(name, *span, longest=DAY if days > 30 else HOUR)
                times = [(at - zero) / DAY for part in parts for at in (part.start, part.end)]
                lows, highs = (
                    [
                        nan if (c := getattr(part, key)) is None else c
                        for part in parts
                        for _ in "ab"
                    ]
                    for key in ("low", "high")
                )
                axes.fill_between(times, lows, highs, color=BLUE, linewidth=0.6)
                for edge in (aim.celsius - aim.tolerance, aim.celsius + aim.tolerance):
                    axes.axhline(edge, color=ORANGE, linestyle="--", linewidth=0.8)
                reach = 3 * aim.tolerance
                axes.set(xlim=(0, max(days, 0.01)), ylim=(aim.celsius - reach, aim.celsius + reach))
                axes.set_title(name[:50], fontsize=9, loc="left")
            for axes in panels[len(some) :]:
                axes.remove()
            figure.supxlabel("Days from the first loading", fontsize=9)
            caption = (
                f"Each {'day' if days > 30 else 'hour'}'s lowest to highest temperature, in °C, "
                "with the band dashed. Extremes that leave the frame are in the table above."
            )
            blocks.append(Figure(svg_of(figure), caption))
    return blocks
