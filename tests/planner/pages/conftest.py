import pytest

from tests.planner.pages.designs import PATH, SHORTCUT, run_on


@pytest.fixture
def two_trees(member, demand_set):
    return run_on(member, demand_set, {1: PATH, 2: SHORTCUT}, trees=2, name="Two trees")


@pytest.fixture
def one_tree(member, demand_set):
    return run_on(member, demand_set, {1: PATH}, trees=1, name="One tree")
