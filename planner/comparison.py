"""Two to six runs side by side, as plain data that the page shows and the API returns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import or_
from typing import Literal, TypedDict, cast

from optimizer.design import Design
from optimizer.errors import InputError
from optimizer.network import Link
from optimizer.planning.parts import Parts, differences
from optimizer.settings import SCENARIO_LIMITS
from planner import limits
from planner.diagrams.atlas import Place, places_of
from planner.diagrams.changes import Change, Kind, fibre_changes
from planner.differences import contrast, summary
from planner.models import DemandSet, Run
from planner.models.encoding import requests_digest
from planner.survey import Survey
from planner.tables.facts import (
    COSTS,
    Fact,
    Value,
    design_facts,
    equipment_facts,
    results_of,
    settings_of,
)
from planner.tables.wording import counted
from planner.verdict import Verdict, verdict_of

FEWEST, MOST = 2, 6
_STRANGERS = "These runs are on unrelated topologies, so each verdict stands on its own."


class ComparedMoment(TypedDict):
    elapsed_s: float
    wavelengths: int | None
    lp_bound: float | None
    lower_bound: int | None
    master_lp: float | None
    lp_value: float | None
    roadm_count: int
    protected_count: int


class ComparedRun(TypedDict):
    id: int
    name: str
    topology: int
    demand_set: int
    verdict: Verdict
    history: list[ComparedMoment]


class ComparedRow(TypedDict):
    """One setting or result, with a value and its wording for each run.

    `differences` are from the baseline. `best` marks no run where all tie, or none is better.
    """

    key: str
    label: str
    values: list[Value]
    texts: list[str]
    differs: bool
    differences: list[float | None]
    difference_texts: list[str]
    best: list[bool]


class ChangedLink(TypedDict):
    """How a run's topology differs from the baseline's."""

    run: int
    link: str
    a: str
    b: str
    change: Literal["added", "removed", "length"]
    before_km: float | None
    after_km: float | None


class ChangedPart(TypedDict):
    """A part whose count or cost differs. `differences` are those of the counts.

    A cost is None if the part is unpriced.
    """

    part: str
    kind: str
    counts: list[int]
    differences: list[int]
    costs: list[float | None]


ChangedFibre = TypedDict(
    "ChangedFibre",
    {
        "link": str,
        "from": str,
        "to": str,
        "change": Kind,
        "before": int | None,
        "after": int | None,
    },
)


class Comparison(TypedDict):
    runs: list[ComparedRun]
    baseline: int
    summary: list[str]
    same_topology: bool
    related: bool
    same_demands: bool
    caveats: list[str]
    settings: list[ComparedRow]
    results: list[ComparedRow]
    changed_links: list[ChangedLink]
    changed_fibres: list[ChangedFibre] | None
    changed_parts: list[ChangedPart] | None


def runs_named(text: str) -> list[Run]:
    """The runs in a list of ids such as "3,5", in that order and once each."""
    words = re.findall(r"[^,\s]+", text)
    if wrong := [word for word in words if not re.fullmatch(r"[0-9]{1,18}", word)]:
        raise InputError(f"{word[:40]!r} is not a run's number." for word in wrong[:MOST])
    ids = list(dict.fromkeys(map(int, words)))
    _check_count(len(ids))
    related = ("owner", "demand_set__topology", "stored_design", "fixed", "start")
    unused = ("demand_set__requests", "fixed__document", "start__document")
    runs = Run.objects.select_related(*related).defer(*unused)
    found = runs.prefetch_related("history").in_bulk(
        [i for i in ids if i <= limits.LARGEST_INTEGER]
    )
    if missing := [pk for pk in ids if pk not in found]:
        raise InputError(f"There is no run {pk}; it may have been deleted." for pk in missing)
    return [found[pk] for pk in ids]


def baseline_named(text: str | None, runs: Sequence[Run]) -> Run:
    """The run with this id, or without one the first."""
    for run in runs:
        if not text or text.strip() == str(run.pk):
            return run
    ids = ", ".join(str(run.pk) for run in runs)
    raise InputError(f"The baseline must be one of the runs compared: {ids}.")


def places_in(runs: Sequence[Run], baseline: Run | None = None) -> list[Place]:
    """Where each run's topology stands among the others. The baseline's gives the names."""
    return places_of([run.topology for run in (baseline or runs[0], *runs)])[1:]


def wiring_of(run: Run, place: Place) -> Design | None:
    """Its subnetworks and ROADM nodes, in the names of the atlas."""
    return place.onto.design(run.design, with_lightpaths=False) if run.design else None


def compare(
    runs: Sequence[Run], surveys: Sequence[Survey | None] = (), baseline: Run | None = None
) -> Comparison:
    """`changed_fibres` is None unless there are exactly two designs, of one family of topologies.

    `changed_parts` is None unless every run has a design with known lengths.
    A caller that has the runs' `surveys` already passes them.
    """
    surveyed = list(zip(runs, surveys or map(Survey.of, runs), strict=True))
    _check_count(len({run.pk for run in runs}))
    baseline = baseline or runs[0]
    at, places = runs.index(baseline), places_in(runs, baseline)
    same_topology = len({run.topology.network for run in runs}) == 1
    related = len({place.family for place in places}) == 1
    same_demands = len(_demand_digests(runs, places)) == 1
    settings = _rows([settings_of(run) for run in runs], runs, at, alike=False)
    # Two topologies or demand sets may share a name and still differ.
    for row in settings:
        row["differs"] |= not {"topology": same_topology, "demand_set": same_demands}.get(
            row["key"], True
        )
    facts = [
        results_of(run) + equipment_facts(survey) + design_facts(survey) for run, survey in surveyed
    ]
    parts = [survey.parts for _, survey in surveyed if survey and survey.parts]
    if len({each.library.price_unit for each in parts}) > 1:
        facts = [[replace(f, value=None) if f.key in COSTS else f for f in own] for own in facts]
    results = _rows(facts, runs, at, alike=related and same_demands)
    sentences = (
        summary(run, baseline, {row["key"]: row["differences"][index] for row in results})
        for index, run in enumerate(runs)
        if index != at
    )
    changed = changes_between(runs, baseline)
    return {
        "runs": [_run(run, survey) for run, survey in surveyed],
        "baseline": baseline.pk,
        "summary": list(sentences) if related else [_STRANGERS],
        "same_topology": same_topology,
        "related": related,
        "same_demands": same_demands,
        "caveats": [*_caveats(runs, places, related, same_demands), *_library_caveats(parts)],
        "settings": settings,
        "results": results,
        "changed_links": [
            link
            for run, place in zip(runs, places, strict=True)
            if place.family == places[at].family
            for link in _links(run, place)
        ],
        "changed_fibres": (
            None if changed is None else [_fibre(c) for c in changed if c.kind != "unchanged"]
        ),
        "changed_parts": _changed_parts(parts, at) if len(parts) == len(runs) else None,
    }


def changes_between(runs: Sequence[Run], baseline: Run | None = None) -> list[Change] | None:
    """From the baseline's design to the other's."""
    if len(runs) != 2:
        return None
    pair = runs[::-1] if baseline == runs[1] else runs
    one, other = places_in(pair)
    first, second = wiring_of(pair[0], one), wiring_of(pair[1], other)
    if first and second and one.family == other.family:
        return fibre_changes(one.onto.target, first, second)
    return None


def _demand_digests(runs: Sequence[Run], places: Sequence[Place]) -> set[str]:
    """The same for the same requests, though a copy may have renamed their nodes."""
    renamed = {
        run.demand_set_id: place.onto.nodes
        for run, place in zip(runs, places, strict=True)
        if place.onto.renamed_nodes
    }
    digests = {run.demand_set.digest for run in runs if run.demand_set_id not in renamed}
    for pk, requests in DemandSet.objects.filter(pk__in=renamed).values_list("pk", "requests"):
        ends = ({end: renamed[pk][each[end]] for end in ("source", "target")} for each in requests)
        digests.add(requests_digest(map(or_, requests, ends)))
    return digests


def _check_count(count: int) -> None:
    if not FEWEST <= count <= MOST:
        raise InputError(f"A comparison takes {FEWEST} to {MOST} different runs, not {count}.")


def _caveats(
    runs: Sequence[Run], places: Sequence[Place], related: bool, same_demands: bool
) -> Iterator[str]:
    asked = SCENARIO_LIMITS + ("library_digest",) * any(run.mode for run in runs)
    if not related:
        yield (
            "These runs are on different topologies. Their wavelengths, bounds and fibres are not "
            "comparable; their settings, gaps and solving times are."
        )
    elif not same_demands:
        yield (
            "These runs serve different demands, so fewer wavelengths does not mean a better "
            "design, and one run's bounds say nothing of another."
        )
    elif differ := {n for n in asked if len({str(getattr(r, n)) for r in runs}) > 1}:
        which = "Trees or reach" if differ <= {"trees", "reach_km"} else "The limits"
        yield f"{which} differ, and a proven bound holds only within its own run's limits."
    if related and any(place.bands for place in places):
        yield "The links differ, and a proven bound holds only on its own run's topology."
    for run, place in zip(runs, places, strict=True):
        if names := [f"{old} is {new}" for new, old in place.onto.renamed_nodes.items()]:
            some = ", ".join(names[:MOST]) + ", …" * (len(names) > MOST)
            yield f"The maps name each node once. In run {run.pk}, {some}."
        if doubt := run.doubt:
            yield f"Run {run.pk}: {doubt['sentence']}"
        if run.fixed_id:
            yield f"Run {run.pk} keeps built trees, so its bounds hold only for designs that do."
        if run.fewest_roadms:
            yield f"Run {run.pk} seeks the fewest ROADM nodes that fit, and only then a low W."
        if run.unprotected_count:
            left = counted(run.unprotected_count, "request")
            yield f"Run {run.pk} leaves {left} unprotected, and more backups may need a higher W."
        if run.is_active:
            yield f"Run {run.pk} is still {run.state}, so its numbers may change."
        elif not run.has_design:
            yield f"Run {run.pk} has no design to compare. {run.reason}".strip()


def _library_caveats(parts: Sequence[Parts]) -> Iterator[str]:
    if len({each.library.price_unit for each in parts}) > 1:
        yield "The libraries give their prices in different units, so costs do not compare."
    elif len({each.library for each in parts}) > 1:
        yield "The libraries differ, so margins and costs may differ even for the same design."


def _changed_parts(parts: Sequence[Parts], baseline: int) -> list[ChangedPart]:
    return [
        cast(ChangedPart, row | {"differences": [n - counts[baseline] for n in counts]})
        for row in differences([each.total for each in parts])
        for counts in [row["counts"]]
    ]


def _run(run: Run, survey: Survey | None) -> ComparedRun:
    numbers = ComparedMoment.__annotations__
    return {
        "id": run.pk,
        "name": run.name,
        "topology": run.demand_set.topology_id,
        "demand_set": run.demand_set_id,
        "verdict": verdict_of(run, survey),
        "history": [
            cast(ComparedMoment, {name: getattr(point, name) for name in numbers})
            for point in run.history.all()
        ],
    }


def _rows(
    facts_by_run: Sequence[Sequence[Fact]], runs: Sequence[Run], baseline: int, alike: bool
) -> list[ComparedRow]:
    return [
        {
            "key": facts[0].key,
            "label": facts[0].label,
            "values": [fact.value for fact in facts],
            "texts": [fact.text for fact in facts],
            "differs": len({fact.text for fact in facts}) > 1,
            "differences": against.differences,
            "difference_texts": against.texts,
            "best": against.best,
        }
        for facts in zip(*facts_by_run, strict=True)
        for against in [contrast(facts, runs, baseline, alike)]
    ]


def _links(run: Run, place: Place) -> Iterator[ChangedLink]:
    edits = place.edits
    pairs: list[tuple[Link, Link | None, Link | None]] = [
        *((link, None, link) for link in edits.added_links),
        *((link, link, None) for link in edits.removed_links),
        *((new, old, new) for old, new in edits.changed_links),
    ]
    for link, old, new in pairs:
        yield {
            "run": run.pk,
            "link": link.id,
            "a": link.a,
            "b": link.b,
            "change": "length" if old and new else "added" if new else "removed",
            "before_km": old.km if old else None,
            "after_km": new.km if new else None,
        }


def _fibre(change: Change) -> ChangedFibre:
    return {
        "link": change.fibre.link,
        "from": change.fibre.tail,
        "to": change.fibre.head,
        "change": change.kind,
        "before": change.before,
        "after": change.after,
    }
