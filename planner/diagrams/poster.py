"""Figures as one SVG file that explains itself: title, legends and a white ground."""

import math
from collections.abc import Sequence

from optimizer.network import Network
from planner.diagrams.figure import Figure
from planner.diagrams.layout import lay_out
from planner.diagrams.svg import INK, MUTED, picture, tag, text_width

PADDING = 24
LINE_HEIGHT = 20
KEY_WIDTH = 140


def poster(network: Network, title: str, notes: Sequence[str], figures: Sequence[Figure]) -> str:
    """`figures` are maps of `network`; they are set in a grid under the title and notes."""
    layout = lay_out(network)
    return framed(layout.width, layout.height, title, notes, figures)


def framed(
    width: float, height: float, title: str, notes: Sequence[str], figures: Sequence[Figure]
) -> str:
    """The same for any figures of one size."""
    texts = (text_width(key.text, 12) + 32 for figure in figures for key in figure.legend)
    key_width = math.ceil(max([KEY_WIDTH, *texts]))
    width = max(width, 2 * KEY_WIDTH, key_width)
    keys_per_row = int(width // key_width)
    legend_rows = max((math.ceil(len(f.legend) / keys_per_row) for f in figures), default=0)
    height += LINE_HEIGHT * (legend_rows + 1)
    columns = max(1, math.ceil(math.sqrt(len(figures))))
    top = PADDING + LINE_HEIGHT * (len(notes) + 2)

    parts = [tag("text", title, x=PADDING, y=PADDING + 14, font_size=17, font_weight="bold")]
    for row, note in enumerate(notes, start=1):
        parts.append(tag("text", note, x=PADDING, y=PADDING + 16 + LINE_HEIGHT * row, fill=MUTED))
    for index, figure in enumerate(figures):
        legend = []
        for place, key in enumerate(figure.legend):
            x, y = key_width * (place % keys_per_row), LINE_HEIGHT * (place // keys_per_row)
            legend += [key.stroke(f"M{x} {y}h20"), tag("text", key.text, x=x + 27, y=y + 4)]
        drawing = tag("g", figure.svg, transform=f"translate(0 {LINE_HEIGHT * legend_rows})")
        corner = (
            f"{PADDING + width * (index % columns):.0f} {top + height * (index // columns):.0f}"
        )
        parts.append(tag("g", *legend, drawing, transform=f"translate({corner})"))

    widest = max(width * columns, 1.1 * text_width(title, 17), *(text_width(n, 12) for n in notes))
    return picture(
        widest + 2 * PADDING,
        top + height * math.ceil(len(figures) / columns),
        title,
        tag("rect", width="100%", height="100%", fill="#fff"),
        *parts,
        font_size=12,
        fill=INK,
    )
