"""Rules 8 and 9, what a problem refuses under them, and their place in the document."""

import pickle
from dataclasses import replace

import pytest

from optimizer.demands import symmetric
from optimizer.design import Design, Subnetwork
from optimizer.document import design_from_document, design_to_document
from optimizer.errors import AsymmetricDemandsError, InputError
from optimizer.network import Link, Network, Node
from optimizer.planning.packed import pack
from optimizer.problem import Fixed, Problem
from optimizer.verify import verify
from tests.optimizer.cases import STAR_DESIGN, demands, lightpath, tree
from tests.optimizer.protected import PASSIVE, PROBLEM, PROTECTED, TRIANGLE, changed

ONE = Problem(TRIANGLE, demands("AB"), protect=True)


def broken(problem, design, **how):
    return [str(each) for each in verify(problem, design, **how).violations]


def swapped(design):
    return changed(changed(design, 0, role="backup"), 1, role="working")


def test_protected_designs_are_valid_with_or_without_roadms():
    assert broken(PROBLEM, PROTECTED) == broken(ONE, PASSIVE) == []
    assert verify(PROBLEM, PROTECTED).wavelengths == 3


def test_backups_must_be_asked_for_or_admitted():
    plain = replace(ONE, protect=False)
    assert broken(plain, PASSIVE) == [
        "rule 9: the design has backups, but protection was not asked for"
    ]
    assert broken(plain.admitting(PASSIVE), PASSIVE) == []


@pytest.mark.parametrize(
    ("design", "said"),
    [
        (changed(PROTECTED, 0, wavelength=9), "8: lightpath A→H on wavelength 9 has no partner"),
        (swapped(PROTECTED), "8: lightpath A→H on wavelength 1 is a backup, but its partner is"),
        (swapped(PROTECTED), "9: request 1 (A→H) has a backup that is shorter than its working"),
        (changed(PROTECTED, 1, request=3), "9: request 3 (A→H) also has a lightpath B→K"),
        (changed(PROTECTED, 1, request=9), "9: request 9 (A→H) has 0 working lightpaths"),
        (changed(PROTECTED, 4, request=1), "9: request 1 (A→H) has 3 lightpaths"),
        (changed(PROTECTED, 4, request=None), "9: lightpath B→K needs a request number"),
        (changed(PROTECTED, 4, role="spare"), "9: lightpath B→K needs a request number"),
        (changed(PROTECTED, 1, role="working"), "4: A→H has 1 request(s) but 2 working"),
        (changed(PROTECTED, 1, route=("A", "H"), links=("AH",)), "its lightpaths on link AH"),
        (changed(PROTECTED, 4, wavelength=2), "6: on wavelength 2, the light of A→H reaches"),
    ],
)
def test_each_breach_is_named(design, said):
    assert said in "\n".join(broken(PROBLEM, design))


def test_links_and_roles_come_with_backups():
    assert broken(ONE, changed(PASSIVE, 0, links=())) == [
        "rule 4: lightpath A→B has 1 hop(s), but names 0 link(s)"
    ]
    [said] = broken(ONE, replace(PASSIVE, lightpaths=PASSIVE.lightpaths[:1]))
    assert "has no backup, so its lightpaths must have no request and no role" in said


def test_the_shorter_route_is_by_km_or_else_by_hops_and_ties_pass():
    def with_km(*km):
        links = (replace(link, km=n) for link, n in zip(TRIANGLE.links, km, strict=True))
        return replace(ONE, network=Network(TRIANGLE.nodes, tuple(links)))

    assert broken(with_km(2, 1, 1), PASSIVE) == broken(with_km(2, 1, 1), swapped(PASSIVE)) == []
    assert broken(with_km(3, 1, 1), PASSIVE)[0].endswith("2.0 km against 3.0")
    assert broken(with_km(3, 1, 1), PASSIVE, any_order=True) == []
    assert broken(with_km(3, 1, None), swapped(PASSIVE))[0].endswith("1 hop(s) against 2")


def test_a_partner_may_be_in_another_tree_but_not_on_a_parallel_link():
    one, two = Link("L1", "A", "B"), Link("L2", "A", "B")
    problem = Problem(Network((Node("A"), Node("B")), (one, two)), demands("AB BA"), duplex=True)
    paths = lightpath("AB", 1), lightpath("BA", 1, 2)
    for back, faults in ((one, 0), (two, 2)):
        trees = Subnetwork(1, one.fibres[:1]), Subnetwork(2, back.fibres[1:])
        assert len(broken(problem, Design(trees, paths))) == faults


def test_duplex_refuses_uneven_traffic_and_rounding_up_mends_it():
    uneven = demands("AB AB BA BC")
    said = "A→B has 2 and B→A has 1; B→C has 1 and C→B has 0: round .* adds 2 request"
    with pytest.raises(AsymmetricDemandsError, match=said):
        Problem(TRIANGLE, uneven, duplex=True)
    assert symmetric(uneven) == demands("AB AB BA BA BC CB")


@pytest.mark.parametrize("setting", ["duplex", "protect"])
def test_the_papers_method_takes_neither(setting):
    with pytest.raises(InputError, match="method 'paper'"):
        Problem(TRIANGLE, demands("AB BA"), **{setting: True}).check_method("paper")


def test_kept_lightpaths_need_their_partners_and_kept_backups_need_protection():
    fixed = Fixed(PROTECTED.subnetworks, PROTECTED.lightpaths, roadms=PROTECTED.roadms)
    assert broken(replace(PROBLEM, fixed=fixed), PROTECTED) == []
    with pytest.raises(InputError, match="include backups: ask for protection"):
        replace(PROBLEM, fixed=fixed, protect=False)
    with pytest.raises(InputError, match="kept lightpath S→H on wavelength 1 has no partner"):
        replace(PROBLEM, fixed=replace(fixed, lightpaths=fixed.lightpaths[:-1]))
    twice = changed(PROTECTED, 1, request=9).lightpaths
    with pytest.raises(InputError, match=r"A→H has 2 request\(s\) with kept lightpaths but 1"):
        replace(PROBLEM, fixed=replace(fixed, lightpaths=twice))


def test_a_kept_lightpath_may_become_a_backup_but_not_move():
    problem = replace(ONE, fixed=Fixed(PASSIVE.subnetworks, (lightpath("ACB", 1, 2),)))
    assert broken(problem, PASSIVE) == []
    assert broken(problem, changed(PASSIVE, 1, wavelength=2))[0].startswith("rule 7")


@pytest.mark.parametrize("design", [PROTECTED, PASSIVE])
def test_backups_survive_the_document_and_packing(design):
    document = design_to_document(design)
    assert document["format"] == "dfop-design/2"
    assert design_from_document(document) == design
    packed = pickle.loads(pickle.dumps(pack(design)))
    assert packed == design
    assert packed.take([1]) == [design.lightpaths[1]]
    assert packed.mates[:2].tolist() == [1, 0]
    with pytest.raises(InputError, match="has backups, so its format must be"):
        design_from_document(document | {"format": "dfop-design/1", "roadms": None})


def test_a_design_without_backups_is_stored_and_read_as_before():
    assert len(pack(STAR_DESIGN).to_bytes()) == 16 * 7
    document = design_to_document(Design((tree(1, "AB"),), (lightpath("AB", 1),)))
    document["lightpaths"][0] |= {"request": 1, "role": "working", "links": ["AB"]}
    assert design_from_document(document).lightpaths == (lightpath("AB", 1),)
