"""A node's wiring in one subnetwork: splitters on the left, combiners on the right."""

from collections.abc import Iterator

from django.utils.safestring import SafeString

from optimizer.network import Fibre
from optimizer.planning.equipment import Coupler, Wiring
from planner.diagrams.figure import Key
from planner.diagrams.svg import INK, MUTED, picture, shorten, tag

WIDTH, ROW, TOP = 500, 66, 28
LABEL, DEVICE = 112, 26
"""The room for a neighbour's name on each side, and a device's length."""
INNER = LABEL + 18 + DEVICE
"""From the picture's edge to the side of a device that has many ports."""
MOST_ROWS_WITH_CORDS = 8

Heights = dict[Fibre, float]


def wiring_diagram(wiring: Wiring, key: Key) -> SafeString:
    rows = max(len(wiring.arriving), len(wiring.leaving))
    arriving, leaving = _heights(wiring.arriving, rows), _heights(wiring.leaving, rows)
    cords = _cords if rows <= MOST_ROWS_WITH_CORDS else _shuffle
    parts = list(cords(wiring, arriving, leaving, Key(key.text, key.colour, 1.5)))
    for couplers, heights, side in ((wiring.arriving, arriving, 1), (wiring.leaving, leaving, -1)):
        parts += [
            tag("g", *_coupler(c, key, side), transform=f"translate(0 {heights[c.fibre]:.0f})")
            for c in couplers
        ]
    label = f"Wiring of {wiring.node} in subnetwork {wiring.subnetwork}"
    return picture(WIDTH, ROW * rows + 6, label, *parts, font_size=12, fill=INK)


def _cords(wiring: Wiring, arriving: Heights, leaving: Heights, cord: Key) -> Iterator[SafeString]:
    combiners = {coupler.fibre: coupler for coupler in wiring.leaving}
    for splitter in wiring.arriving:
        for fibre in splitter.through:
            start = arriving[splitter.fibre] + _port(splitter, fibre, leaving)
            end = leaving[fibre] + _port(combiners[fibre], splitter.fibre, arriving)
            bend = f"{WIDTH / 2} {start:.1f} {WIDTH / 2} {end:.1f}"
            yield cord.stroke(
                f"M{INNER} {start:.1f}C{bend} {WIDTH - INNER} {end:.1f}", class_="cord"
            )


def _shuffle(_: Wiring, arriving: Heights, leaving: Heights, cord: Key) -> Iterator[SafeString]:
    """One box in place of more cords than anyone can follow."""
    bundle = Key(cord.text, cord.colour, 6)
    for heights, edge in ((arriving, INNER), (leaving, WIDTH - INNER)):
        yield bundle.stroke("".join(f"M{edge} {y:.0f}H{WIDTH / 2}" for y in heights.values()))
    height = max([*arriving.values(), *leaving.values()])
    box = {"x": WIDTH / 2 - 20, "y": TOP / 2, "width": 40, "height": height}
    yield tag("rect", fill="#fff", stroke=INK, stroke_width=1.4, rx=4, **box)
    words = "Each arriving fibre feeds every leaving fibre of another link"
    yield tag("text", words, transform=f"translate({WIDTH / 2 - 4} {TOP}) rotate(90)")


def _heights(couplers: tuple[Coupler, ...], rows: int) -> Heights:
    spare = (rows - len(couplers)) / 2
    return {coupler.fibre: TOP + ROW * (spare + row) for row, coupler in enumerate(couplers)}


def _port(coupler: Coupler, fibre: Fibre, heights: Heights) -> float:
    """Ports lie in the order of the fibres that they lead to, with the add or drop port last."""
    return _offset(coupler, sorted(coupler.through, key=heights.__getitem__).index(fibre))


def _offset(coupler: Coupler, port: int) -> float:
    return 20 * port / (coupler.ports - 1) - 10 if coupler.ports > 1 else 0


def _coupler(coupler: Coupler, key: Key, side: int) -> Iterator[SafeString]:
    """`side` is 1 for an arriving fibre and -1 for a leaving one, which is its mirror image."""

    def x(from_edge: float) -> float:
        return from_edge if side > 0 else WIDTH - from_edge

    arrives = side > 0
    neighbour = coupler.fibre.tail if arrives else coupler.fibre.head
    outward = "end" if arrives else "start"
    yield tag("title", str(coupler.fibre))
    yield tag("text", shorten(neighbour, 15), x=x(LABEL - 6), y=4, text_anchor=outward)
    word = "from" if arrives else "to"
    yield tag("text", word, x=x(LABEL - 6), y=-10, text_anchor=outward, fill=MUTED, font_size=10)
    yield key.stroke(f"M{x(LABEL)} 0H{x(INNER)}")
    if coupler.ports > 1:
        corners = f"{x(INNER - DEVICE - 4)},0 {x(INNER)},-15 {x(INNER)},15"
        yield tag("polygon", points=corners, fill="#fff", stroke=INK, stroke_width=1.4)
        ratio = f"1:{coupler.ports}" if arrives else f"{coupler.ports}:1"
        yield tag("text", ratio, x=x(INNER - 11), y=-14, text_anchor=outward, font_weight="bold")
    if coupler.local:
        start = _offset(coupler, coupler.ports - 1)
        yield tag("path", d=f"M{x(INNER)} {start}H{x(INNER + 8)}V28", fill="none", stroke=INK)
        yield tag("path", d=f"M{x(INNER + 8) - 3.5} {25 - 3 * side}h7l-3.5 {7 * side}z")
        words = f"{'drop' if arrives else 'add'} {coupler.local:,}"
        yield tag("text", words, x=x(INNER + 1), y=28, text_anchor=outward, font_size=11)
