from collections import Counter
from dataclasses import replace

import pytest

from optimizer.design import Design, Subnetwork
from optimizer.errors import InputError
from optimizer.planning import cuts as module
from optimizer.planning.cuts import Cut, Cuts
from optimizer.verify import verify
from tests.optimizer.cases import STAR, STAR_DESIGN, best_known, demands
from tests.optimizer.protected import HORSESHOE, PROTECTED, protected_design
from tests.optimizer.switched import shine


def fates(design, ways, is_dead):
    """Takes the dead fibres out, launches every lightpath, and sees whose light still arrives."""
    trees = (
        Subnetwork(t.id, tuple(f for f in t.fibres if not is_dead(f))) for t in design.subnetworks
    )
    left, arrives = replace(design, subnetworks=tuple(trees)), {}
    for path, way in zip(design.lightpaths, ways, strict=True):
        whole = [f for f in way if not is_dead(f)]  # A switch passes nothing to a dead fibre.
        launched = way[: next((i for i, f in enumerate(way) if f not in whole), None)]
        arrives[path.request, path.role] = bool(launched) and shine(left, launched)[way[-1]] > 0
    return {
        index: "switched" if arrives.get((path.request, "backup")) else "lost"
        for index, path in enumerate(design.lightpaths)
        if path.role == "working" and not arrives[path.request, "working"]
    }


def listed(affected):
    return {int(i): fate for fate, own in affected._asdict().items() for i in own}


def test_every_cut_and_failure_agrees_with_following_the_light(monkeypatch):
    monkeypatch.setattr(module, "_AT_ONCE", 3)
    seen = Counter()
    for seed in range(40):
        problem, design, ways = protected_design(seed)
        if not design.has_backups:
            continue
        assert verify(problem, design).valid
        found, paths = Cuts(problem.network, design), design.lightpaths
        backed = {path.request for path in paths if path.role == "backup"}
        for cut in found.links:
            fate = fates(design, ways, lambda f, cut=cut: f.link == cut.place)
            assert listed(found.affected("link", cut.place)) == fate
            assert Counter(fate.values()) == Counter(lost=cut.lost, switched=cut.switched)
            assert all((paths[i].request in backed) == (fate[i] == "switched") for i in fate)
            seen.update(fate.values())
        for cut in found.nodes:
            fate = fates(design, ways, lambda f, cut=cut: cut.place in f[1:])
            fate |= {i: "ending" for i in fate if cut.place in (paths[i].source, paths[i].target)}
            assert listed(found.affected("node", cut.place)) == fate
            counts = Counter(lost=cut.lost, switched=cut.switched, ending=cut.ending)
            assert Counter(fate.values()) == counts
    assert min(seen["lost"], seen["switched"]) > 50


def test_links_are_ranked_by_lost_and_then_by_switched():
    found = Cuts(HORSESHOE, PROTECTED)
    assert found.links == (
        *(Cut("BK", 2, 0), Cut("HK", 2, 0), Cut("KS", 2, 0), Cut("AH", 0, 2), Cut("AB", 0, 0)),
    )
    assert found.nodes[0] == Cut("K", 2, 0, ending=2)
    assert found.pairs(found.affected("link", "AH").switched) == demands("AH HA")
    with pytest.raises(InputError, match="no link 'XY'"):
        found.affected("link", "XY")


def test_a_passive_design_loses_all_that_crosses_a_cut():
    found = Cuts(STAR, STAR_DESIGN)
    assert [(cut.place, cut.lost) for cut in found.links] == [
        *(("AC", 3), ("BC", 3), ("CD", 2), ("CE", 2))
    ]
    assert found.nodes[0] == Cut("C", 3, 0, ending=4)
    assert Cuts(STAR, Design(())).document()["cuts"][0]["lost_requests"] == []


def test_a_real_protected_design_loses_nothing():
    problem, design = best_known("cost239-2-roadms-protected-duplex-23")
    problem = replace(problem, duplex=True).admitting(design)
    assert verify(problem, design, any_order=True).valid
    working = [path for path in design.lightpaths if path.role == "working"]
    crossing = Counter(link for path in working for link in path.links)
    assert all(c == Cut(c.place, 0, crossing[c.place]) for c in Cuts(problem.network, design).links)
