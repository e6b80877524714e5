"""Folds chains of spans and amplifier sites into single fibres between nodes, as GNPy does."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from optimizer.formats.shared.draft import Draft, LinkEntry
from optimizer.formats.shared.wording import quote

GNPY_WORKBOOK = "GNPy workbook"

_IN_LINE = ("ila", "ola", "fused", "edfa", "amplifier", "amp")


def chains(
    draft: Draft, hops: Sequence[LinkEntry], through: Collection[str]
) -> Iterator[list[LinkEntry]]:
    """Each run of one-way hops from a node, past the sites in `through`, to the next node."""
    leaving: dict[str, list[int]] = defaultdict(list)
    for index, hop in enumerate(hops):
        leaving[hop.a].append(index)
    unused = set(range(len(hops)))
    for index, first in enumerate(hops):
        if first.a in through:
            continue
        unused.remove(index)
        chain = [first]
        while (last := chain[-1]).b in through:
            exits = leaving[last.b][:3]
            onward = [i for i in exits if len(exits) == 1 or hops[i].b != last.a]
            if len(onward) != 1 or onward[0] not in unused:
                fault = "branches or merges" if onward else "ends"
                draft.fail(last.place, f"the line {fault} at {quote(last.b)}, which is no ROADM")
                break
            unused.remove(onward[0])
            chain.append(hops[onward[0]])
        else:
            yield chain
    if unused and not draft.problems:
        stray = hops[min(unused)]
        draft.fail(stray.place, f"no ROADM feeds the line at {quote(stray.a)}")


def joined(chain: Sequence[LinkEntry]) -> LinkEntry:
    spans = tuple(span for hop in chain for span in hop.spans)
    return chain[0]._replace(b=chain[-1].b, spans=spans)


def note_amplifier_sites(draft: Draft) -> None:
    sites = (node for node in draft.nodes if _is_in_line(draft, node.kind.lower()))
    draft.amplifier_sites |= {name.casefold() for site in sites for name in (site.key, site.label)}


def _is_in_line(draft: Draft, kind: str) -> bool:
    return kind in _IN_LINE or (draft.format == GNPY_WORKBOOK and kind != "roadm")


def fold_amplifier_sites(draft: Draft) -> None:
    """Only a site with two neighbours can fold. In GNPy, one with no type is an amplifier."""
    note_amplifier_sites(draft)
    ends = {end for link in draft.links for end in (link.a, link.b)}
    called = [
        node.label if node.key not in ends and node.label else node.key for node in draft.nodes
    ]
    types = {name: node.kind.lower() for name, node in zip(called, draft.nodes, strict=True)}
    in_line = {name for name, kind in types.items() if _is_in_line(draft, kind)}
    if not in_line and not any(link.back for link in draft.links):
        return
    hops = list(_hops(draft.links))
    neighbours = defaultdict(list)
    for hop in hops:
        neighbours[hop.a].append(hop.b)
    through = {name for name in in_line if len(neighbours[name]) == len(set(neighbours[name])) == 2}
    if any(hop.a not in types for hop in hops):
        through = set()  # Leave the rows as they are, so the unknown name is found in its own.
    # The sum of only some spans would pass for the link's length.
    draft.links = [
        joined(chain) if all(hop.spans for hop in chain) else joined(chain)._replace(spans=())
        for chain in chains(draft, hops, through)
    ]
    draft.link_lines = "fibres"
    draft.nodes = [n for name, n in zip(called, draft.nodes, strict=True) if name not in through]
    draft.warn_of(sorted(through), "Folded {count} into links: {some}.", "amplifier site")
    kept = sorted(name for name in in_line - through if types[name])
    draft.warn_of(kept, "Amplifier sites that could not fold stay as nodes: {some}.")


def _hops(links: Sequence[LinkEntry]) -> Iterator[LinkEntry]:
    """Each link in both directions, unless the list has a row for each already."""
    listed = {(link.a, link.b) for link in links}
    yield from links
    for link in links:
        if (link.b, link.a) not in listed:
            yield link._replace(a=link.b, b=link.a, spans=link.back or link.spans)
