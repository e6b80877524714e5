import random

import pytest

from optimizer.design import Design, Subnetwork
from optimizer.planning.drawing import check_drawing
from optimizer.verify import verify
from tests.optimizer import brute, tiny
from tests.optimizer.cases import SQUARE, demands, fibre, network, tree


def test_a_sound_drawing_may_still_have_empty_subnetworks():
    assert check_drawing(SQUARE, [tree(1, "AB BA BC"), tree(2, "")], demands("AC BA")).complete


def test_a_loop_is_shown_without_the_branches_on_it():
    [fault] = check_drawing(network("AB BC AC CD"), [tree(3, "AB BA CD BC AC")]).faults
    assert (fault.kind, fault.message) == ("loop", "subnetwork 3 has a laser loop: A–B–C–A")
    assert set(fault.fibres) == set(map(fibre, ["AB", "BA", "BC", "AC"]))


@pytest.mark.parametrize(
    ("trees", "kind", "blamed"),
    [
        ([tree(1, "AB BC DE")], "split", "DE"),
        ([tree(1, "AB"), tree(2, "BC AB")], "shared", "AB"),
        ([tree(1, "AB AB")], "shared", "AB"),
        ([tree(1, "AB AZ")], "unknown", "AZ"),
    ],
)
def test_a_fault_names_its_fibres(trees, kind, blamed):
    check = check_drawing(network("AB BC CD DE"), trees)
    assert [(fault.kind, fault.fibres) for fault in check.faults] == [(kind, (fibre(blamed),))]
    assert not check.valid


def test_a_link_that_goes_by_another_id_is_pointed_out():
    [fault] = check_drawing(SQUARE, [Subnetwork(1, (fibre("BA")._replace(link="L1"),))]).faults
    assert fault.message.endswith("where the link between these nodes is AB")


def test_a_route_follows_fibres_of_one_subnetwork_within_the_reach():
    trees = [tree(1, "AB BC CD"), tree(2, "DA")]
    check = check_drawing(SQUARE, trees, demands("AC BA AD DB DA"), reach_km=200)
    assert check.unrouted == demands("BA AD DB")
    assert check.valid and not check.complete


def test_random_drawings_are_judged_as_the_verifier_and_brute_force_do():
    sound = 0
    for seed in range(200):
        problem, draw = tiny.problem(seed), random.Random(seed)
        drawn = Subnetwork(1, tuple(draw.sample(problem.network.fibres, draw.randint(2, 4))))
        check = check_drawing(problem.network, [drawn], problem.demands, problem.reach_km)
        rules = {found.rule for found in verify(problem, Design((drawn,))).violations}
        assert check.valid == (2 not in rules)
        if check.valid:
            sound += 1
            routed = set(brute.fsn(problem, drawn.fibres).routes)
            assert {d for d in problem.demands if (d.source, d.target) not in routed} == set(
                check.unrouted
            )
    assert 50 < sound < 190
