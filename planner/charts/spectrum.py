"""The fibre-by-wavelength grid of useful and waste light."""

import re
from collections.abc import Iterator

from django.utils.safestring import SafeString

from planner.diagrams.figure import Figure, Key
from planner.diagrams.fsn import subnetwork_keys
from planner.diagrams.svg import INK, MUTED, picture, shorten, tag, text_width
from planner.survey import Survey

ROW = 14
GRID_WIDTH = 1000
TOP = 22

USEFUL = Key("Useful", "#12476b", ROW - 2)
WASTE = Key("Waste", "#f2bd6b", ROW - 2)
DARK = Key("Dark", "#eef1f4", ROW - 2)
BUDGET = Key("End of the budget", "#d7191c", 2)


def spectrum_grid(survey: Survey, wavelengths: range) -> Figure:
    """One row per fibre in use, by subnetwork, and one column for each of `wavelengths`."""
    keys = subnetwork_keys(survey)
    rows = [(use, keys[tree]) for tree in keys for use in survey.fibres if use.subnetwork == tree]
    names = [f"{shorten(use.fibre.tail, 16)} → {shorten(use.fibre.head, 16)}" for use, _ in rows]
    left = round(max(text_width(name, 10.5) for name in ("Wavelength", *names))) + 16
    cell = min(40, GRID_WIDTH // max(len(wavelengths), 1))

    every = 1 if cell >= 24 else 5 if cell >= 9 else 10
    parts = [tag("text", "Wavelength", x=left - 14, y=TOP - 8, text_anchor="end", fill=MUTED)]
    parts += [
        tag("text", str(w), x=left + cell * (column + 0.5), y=TOP - 8, fill=MUTED)
        for column, w in enumerate(wavelengths)
        if w % every == 0 or w == 1
    ]
    for index, ((use, key), name) in enumerate(zip(rows, names, strict=True)):
        layers = {DARK: -1, WASTE: use.waste.mask, USEFUL: use.useful.mask}
        tip = f"{use.name}, {key.text.lower()}: {len(use.useful)} useful and {len(use.waste)} waste"
        parts.append(
            tag(
                "g",
                tag("title", tip),
                tag("text", name, x=-14, y=3.5, text_anchor="end"),
                key.stroke(f"M-7 {-ROW / 2}v{ROW}"),
                tag("g", *_cells(layers, wavelengths, cell), stroke_dasharray=f"{cell - 1.5} 1.5"),
                transform=f"translate({left} {TOP + ROW * (index + 0.5)})",
            )
        )
    legend = [USEFUL, WASTE, DARK]
    if survey.channels and survey.channels + 1 in wavelengths:
        edge = left + cell * (survey.channels + 1 - wavelengths.start) - 0.75
        parts.append(BUDGET.stroke(f"M{edge} {TOP - 4}v{ROW * len(rows) + 4}"))
        legend.append(BUDGET)
    svg = picture(
        left + cell * len(wavelengths) + 12,
        TOP + ROW * len(rows),
        f"Light on {len(rows)} fibres, wavelengths {wavelengths.start} to {wavelengths.stop - 1}",
        *parts,
        font_size=10.5,
        fill=INK,
        text_anchor="middle",
    )
    return Figure(svg, tuple(legend))


def _cells(layers: dict[Key, int], wavelengths: range, cell: int) -> Iterator[SafeString]:
    """Layers are bit masks. Neighbouring cells are one dashed stroke, to keep a grid small."""
    for key, mask in layers.items():
        shown = mask >> wavelengths.start & (1 << len(wavelengths)) - 1
        stretches = re.finditer("1+", f"{shown:b}"[::-1])
        moves = (f"M{cell * lit.start()} 0h{cell * len(lit[0])}" for lit in stretches)
        yield key.stroke("".join(moves), class_=key.text.lower())
