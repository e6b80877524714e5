"""The risks and the assumptions that a manager reads beside a verdict."""

from collections.abc import Iterator, Sequence

from planner.models import Run
from planner.survey import Survey
from planner.tables import wording
from planner.tables.wording import counted
from planner.verdict.clauses import Clause, channel_limit, sound_bound

TIGHT = 0.9
"""A design that lights more than this share of the channels has little room to grow."""
THIN_DB = 1
"""A margin below this is within what the model leaves out."""


def risks(run: Run, survey: Survey, clauses: Sequence[Clause]) -> Iterator[str]:
    if doubt := run.doubt:
        yield doubt["sentence"]
    for each in clauses:
        if each["tone"] in ("warning", "bad") and each["key"] != "cut":
            yield f"It {each['phrase']}." if each["key"] != "state" else f"{each['phrase']}."
    used, limit = run.wavelengths or 0, channel_limit(run)
    if TIGHT * limit < used <= limit:
        yield f"It leaves {limit - used:,} of {counted(limit, 'channel')} wholly free for growth."
    if survey.optics and 0 <= (margin := survey.optics.margin_db.min()) < THIN_DB:
        yield f"The worst lightpath has only {wording.hundredths(margin)} dB beyond the reserve."
    if run.unprotected_count:
        yield f"The protection asked for misses {counted(run.unprotected_count, 'request')}."
    if (cut := run.worst_cut) and cut["lost"]:
        link = next(link for link in survey.network.links if link.id == cut["link"])
        share = f"{cut['lost']:,} of {counted(run.demand_set.request_count, 'request')}"
        yield f"A cut of link {link.id}, {link.a} – {link.b}, loses {share} until it is repaired."
    elif cut:
        yield "Backups cover one cut at a time, and not the failure of a node or a shared duct."
    if (bound := sound_bound(run)) != used:
        floor = f": the proofs allow as few as {bound:,}" if bound else ""
        yield f"A design with fewer than {counted(used, 'wavelength')} may exist{floor}."


def assumptions(run: Run, survey: Survey | None) -> Iterator[str]:
    topology, demands = run.topology, run.demand_set
    nodes, links = counted(topology.node_count, "node"), counted(topology.link_count, "link")
    yield f"The network is “{topology}”, with {nodes} and {links}, each link one pair of fibres."
    requests = counted(demands.request_count, "request")
    yield f"The traffic is “{demands}”: {requests} of one wavelength, one way each."
    if not topology.has_lengths:
        yield "The lengths of the links are not all known."
    elif run.reach_km:
        yield f"No route is longer than {wording.number(run.reach_km)} km, and none is regenerated."
    else:
        yield "Routes may be of any length, and none is regenerated."
    yield f"The grid has {run.frequency_grid.label}."
    if survey and survey.parts:
        library, mode = survey.library, (survey.optics or survey.parts).mode
        yield (
            f"Signal quality and prices are planning figures from the library “{library.name}”, "
            f"for {mode.name} with {library.margin_db:g} dB in reserve. "
            "Fibre, sites and labour are not priced."
        )
    if run.duplex:
        yield "Both directions of a service share their links and their wavelength."
    if kept := run.numbers.restrictions:
        yield kept.sentence
