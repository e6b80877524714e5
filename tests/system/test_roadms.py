"""ROADM nodes through a real worker and solver, on Germany17: 68 wavelengths when passive."""

import pytest

from tests.system.runs import assert_design_is_valid, busy_demands, solver_of

CHANNELS = 45


@pytest.fixture(scope="module")
def site(install):
    with install(prepared=True) as site:
        site.server = site.serve()
        yield site


def solved(site, **settings):
    run = site.api.post("runs/", {"demand_set": busy_demands(site), "time_limit_s": 2} | settings)
    run = site.api.wait_for_end(run)
    assert run["state"] == "finished", run["reason"]
    assert_design_is_valid(site, run)
    return run, site.api.get(f"runs/{run['id']}/design/")


def test_the_fewest_nodes_survive_a_crash_and_a_cancellation(site):
    asked = {"fewest_roadms": True, "channels": CHANNELS, "time_limit_s": 600}
    run = site.api.post("runs/", asked | {"demand_set": busy_demands(site)})
    before = site.api.wait_until(run, lambda run: run["fewest"] and run["fewest"]["found"])
    solver_of(site.server).kill()
    spent = site.api.wait_until(run, lambda run: run["crashes"])["progress"]["elapsed_s"]
    site.api.wait_until(run, lambda run: run["progress"]["elapsed_s"] > spent + 2)
    run = site.api.post(f"runs/{run['id']}/cancel/")
    assert_design_is_valid(site, run)
    assert run["budget"]["fit"] == "fits"
    assert 1 <= run["fewest"]["found"] == run["roadm_count"] <= before["roadm_count"]
    history = site.api.get(f"runs/{run['id']}/history/")
    found = [(p["roadm_count"], p["wavelengths"]) for p in history if p["wavelengths"]]
    fitting = [design for design in found if design[1] <= CHANNELS]
    assert fitting == sorted(fitting, reverse=True) == found[-len(fitting) :]


def test_a_design_with_a_named_site_is_kept_and_grown(site):
    run, built = solved(site, roadms=2, roadm_sites=["Frankfurt"])
    assert "Frankfurt" in built["roadms"] and run["wavelengths"] < 68
    twice = {"topology": run["topology"], "kind": "random", "low": 1, "high": 2}
    more = site.api.post("demand-sets/", twice)["id"]
    _, grown = solved(site, demand_set=more, fix={"run": run["id"]}, keep_lightpaths=True)
    assert (grown["roadms"], grown["subnetworks"]) == (built["roadms"], built["subnetworks"])
    assert all(path in grown["lightpaths"] for path in built["lightpaths"])
    assert len(grown["lightpaths"]) > len(built["lightpaths"])


def test_more_nodes_never_give_a_higher_w_in_a_study(site):
    asked = {"demand_sets": [busy_demands(site)], "roadms": [17, 0, 2], "time_limit_s": 2}
    study = site.api.post("studies/", asked)
    passive, two, every = (site.api.wait_for_end({"id": pk}) for pk in study["runs"])
    assert [run["roadms"] for run in (passive, two, every)] == [0, 2, 17]
    assert passive["wavelengths"] > two["wavelengths"] >= every["wavelengths"] >= 22
