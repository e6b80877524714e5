"""Amplifier sites in a spreadsheet's node list, whose spans fold into one link as in GNPy."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from optimizer.formats import folding
from optimizer.formats.draft import Draft, LinkEntry
from optimizer.formats.spreadsheet import GNPY_WORKBOOK
from optimizer.formats.wording import count, some

_IN_LINE = ("ila", "ola", "fused", "edfa", "amplifier", "amp")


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
    draft.links = [
        folding.joined(chain) if all(hop.spans for hop in chain) else _unmeasured(chain)
        for chain in folding.chains(draft, hops, through)
    ]
    draft.link_lines = "fibres"
    draft.nodes = [n for name, n in zip(called, draft.nodes, strict=True) if name not in through]
    if through:
        folded = f"{count(len(through), 'amplifier site')} into links: {some(sorted(through))}"
        draft.warnings.append(f"Folded {folded}.")
    if kept := sorted(name for name in in_line - through if types[name]):
        draft.warnings.append(f"Amplifier sites that could not fold stay as nodes: {some(kept)}.")


def _hops(links: Sequence[LinkEntry]) -> Iterator[LinkEntry]:
    """Each link in both directions, unless the list has a row for each already."""
    listed = {(link.a, link.b) for link in links}
    yield from links
    for link in links:
        if (link.b, link.a) not in listed:
            yield link._replace(a=link.b, b=link.a, spans=link.back or link.spans)


def _unmeasured(chain: Sequence[LinkEntry]) -> LinkEntry:
    """The sum of only some spans would pass for the link's length."""
    return folding.joined(chain)._replace(spans=())
