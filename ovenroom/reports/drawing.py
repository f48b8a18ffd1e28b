"""What every graph shares: its size, style and colours, and how it becomes SVG."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

BLUE = "#1f5c99"
ORANGE = "#b85c00"
GREY = "#707a88"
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


@contextmanager
def drawing(inches_high: float) -> Iterator[Figure]:
    """An empty figure, a page wide. The style holds only inside, so call `svg_of` there."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # The reader's browser draws the text, so a glyph that matplotlib lacks does no harm.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield Figure((8.4, inches_high), layout="constrained")


def svg_of(figure: Figure) -> str:
    """The figure's <svg> element, with no date in it."""
    buffer = io.StringIO()
    no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    figure.savefig(buffer, format="svg", metadata=no_metadata)
    text = buffer.getvalue()
    return text[text.index("<svg") :]
