"""From a draft's link entries to links: their ends, stated lengths, directions and ids."""

from collections import Counter, defaultdict, deque
from dataclasses import replace
from itertools import count as counting

from optimizer.formats.node_names import Directory
from optimizer.formats.shared.draft import Draft, LinkEntry
from optimizer.formats.shared.names import checked, distinct
from optimizer.formats.shared.quantities import KM_PER, LONGEST_KM, rounded
from optimizer.formats.shared.wording import count, quote, some
from optimizer.formats.values import Amount, Numbers
from optimizer.network import Link


def build_links(draft: Draft, directory: Directory, numbers: Numbers) -> list[Link]:
    """The links, with the lengths that the file gives and no others."""
    if (column := draft.options.length_column) and not any(link.spans for link in draft.links):
        draft.fail("", f"the length column {quote(column)} is no column or attribute of the links")
    links, loops = [], []
    for entry, km in zip(draft.links, _stated_lengths(draft, numbers), strict=True):
        a, b = (directory.find(end, entry.place, _title(entry)) for end in (entry.a, entry.b))
        if a and a == b:
            loops.append(f"{a} ({entry.place})")
        elif a and b:
            links.append(Link(checked(draft, entry.place, "the link id", entry.id), a, b, km))
    draft.warn_of(loops, "Dropped {count} from a node to itself: {some}.", "link")
    if _lines_are_fibres(draft, links):
        links = _merge_opposites(draft, links)
    _report_parallels(draft, links)
    return _with_distinct_ids(draft, links)


def _title(entry: LinkEntry) -> str:
    return f"link {quote(entry.id or f'{entry.a}–{entry.b}')}"


def _stated_lengths(draft: Draft, numbers: Numbers) -> list[float | None]:
    lengths = []
    for entry in draft.links:
        spans = [numbers.length(span, f"the length of {_title(entry)}") for span in entry.spans]
        lengths.append([span for span in spans if span])
        if odd := [span.unit for span in lengths[-1] if span.unit and span.unit not in KM_PER]:
            draft.fail("", f"lengths are in {quote(odd[0])}; give them in plain km, m or mi")
            return [None] * len(draft.links)
    default = _default_unit(draft, [span for spans in lengths for span in spans])
    return [_total_km(spans, default) if spans else None for spans in lengths]


def _total_km(spans: list[Amount], default_unit: str) -> float:
    km = sum(span.number * KM_PER[span.unit or default_unit] for span in spans)
    return km if km == spans[0].number else rounded(km)


def _default_unit(draft: Draft, amounts: list[Amount]) -> str:
    """The unit of the lengths that have none."""
    chosen = draft.options.length_unit
    bare = [amount for amount in amounts if not amount.unit]
    others = sorted({amount.unit for amount in amounts if amount.unit} - {"km"})
    if others:
        draft.notes.append(f"Lengths in {' and '.join(others)} are converted to km.")
    if chosen != "auto":
        if bare:
            draft.notes.append(f"Lengths with no unit are read as {chosen}.")
        elif any(amount.unit != chosen for amount in amounts):
            draft.warnings.append("The length unit is not used: the file states its own.")
        return chosen
    fix = 'set length unit to "km", "m" or "mi"'
    for number, _, value in bare:
        if others or number > LONGEST_KM:
            doubt = f"others are in {others[0]}" if others else "is too long for km"
            draft.fail(
                value.place, f"the length {quote(value.raw)} has no unit, and {doubt}; {fix}"
            )
    if bare:
        draft.warnings.append("Lengths with no unit are read as km. Otherwise set length unit.")
    return "km"


def _lines_are_fibres(draft: Draft, links: list[Link]) -> bool:
    if draft.options.opposite_links != "auto":
        return draft.options.opposite_links == "merge"
    if draft.link_lines in ("links", "fibres"):
        return draft.link_lines == "fibres"
    lines = Counter((link.a, link.b) for link in links)
    if draft.link_lines == "arrows":  # Editors draw arrows by default, also for whole links.
        return any((b, a) in lines for a, b in lines)
    # A list of fibres may lack a few reverses; a list of links has few parallels written backwards.
    one_way = sum((b, a) not in lines for a, b in lines)
    return (len(lines) - one_way) // 2 > one_way


def _merge_opposites(draft: Draft, lines: list[Link]) -> list[Link]:
    """Pair each line with an opposite one; among parallel lines, by rank of length."""
    waiting: dict[tuple[str, str], deque[int]] = defaultdict(deque)
    merged: dict[int, Link] = {}
    uneven = []
    for i in sorted(range(len(lines)), key=lambda i: lines[i].km or 0):
        line = lines[i]
        if not (opposites := waiting[line.b, line.a]):
            waiting[line.a, line.b].append(i)
            continue
        j = opposites.popleft()
        lengths = [km for km in (line.km, lines[j].km) if km is not None]
        merged[min(i, j)] = replace(lines[min(i, j)], km=max(lengths, default=None))
        if lengths and max(lengths) - min(lengths) > 0.001:
            uneven.append(f"{line.a}–{line.b} ({min(lengths):g} and {max(lengths):g} km)")
    single = {i: lines[i] for indices in waiting.values() for i in indices}
    if merged:
        # Where the format says that lines are fibres nothing was guessed, so a note will do.
        (draft.notes if draft.link_lines == "fibres" else draft.warnings).append(
            f"Merged {2 * len(merged):,} lines, one for each direction, into "
            f'{count(len(merged), "link")}. For parallel links, set opposite links to "keep".'
        )
    ends = [f"{line.a}→{line.b}" for line in single.values()]
    draft.warn_of(ends, "Listed in one direction, but read with a fibre each way: {some}.")
    draft.warn_of(uneven, "The two directions differ in length; kept the longer: {some}.")
    return [link for _, link in sorted((merged | single).items())]


def _report_parallels(draft: Draft, links: list[Link]) -> None:
    pairs = Counter(tuple(sorted((link.a, link.b))) for link in links)
    if parallel := [f"{a}–{b} ({n} links)" for (a, b), n in pairs.items() if n > 1]:
        lines = {(link.a, link.b) for link in links}
        fix = ' If opposite lines are one link, set opposite links to "merge".'
        opposed = any((b, a) in lines for a, b in lines)
        draft.warnings.append(f"Parallel links are kept: {some(parallel)}.{fix if opposed else ''}")


def _with_distinct_ids(draft: Draft, links: list[Link]) -> list[Link]:
    taken = {link.id for link in links}
    fresh = (f"L{n}" for n in counting(1) if f"L{n}" not in taken)
    wanted = [link.id or next(fresh) for link in links]
    ids = distinct(wanted)
    renamed = [new for new, old in zip(ids, wanted, strict=True) if new != old]
    draft.warn_of(renamed, "Different links share an id, so they are numbered: {some}.")
    return [replace(link, id=new) for link, new in zip(links, ids, strict=True)]
