"""Folds chains of spans and amplifier sites into single fibres between nodes."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from optimizer.formats.draft import Draft, LinkEntry
from optimizer.formats.wording import quote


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
