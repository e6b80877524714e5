"""A design with ROADM nodes on the pages, in the API and in files."""

import csv
import io
import re
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import pytest
from django.core.management import CommandError, call_command
from django.utils.html import escape
from openpyxl import load_workbook

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.document import design_from_document, read_design
from optimizer.network import Link, Network, Node
from optimizer.result import Result
from planner import actions
from planner.diagrams.fsn import DIRECT, fsn_diagram, fsn_panels, subnetwork_keys
from planner.exports import EXPORTS
from planner.models import Run
from planner.survey import Survey
from tests.planner.pages.designs import PATH, claimed, run_on
from tests.planner.pages.markup import of_class, section, text_of
from tests.planner.roadms.designs import WIRINGS, design_with, run_with


def squares(markup):
    return re.findall(r'class="roadm"><title>(.*?), ROADM</title>', markup)


def table(client, run, name):
    text = client.get(f"/runs/{run.pk}/export/{name}").content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize("roadms", WIRINGS)
def test_a_design_is_served_as_it_was_found(api, signed_in, member, demand_set, roadms):
    run = run_with(member, demand_set, roadms)
    document = api.get(f"runs/{run.pk}/design/").json()
    assert design_from_document(document) == design_with(run.problem, roadms)
    assert document["format"] == ("dfop-design/2" if roadms else "dfop-design/1")
    assert api.get(f"runs/{run.pk}/").json()["roadm_count"] == len(roadms)
    assert squares(signed_in.get(run.get_absolute_url()).text) == list(roadms)
    files = {name: signed_in.get(f"/runs/{run.pk}/export/{name}") for name in EXPORTS}
    assert {file.status_code for file in files.values()} == {200}
    assert read_design(files["design.json"].content) == run.design
    assert len(of_class(files["diagram.svg"].content, "roadm")) == len(roadms)


@pytest.mark.parametrize(
    ("ends", "route", "waste", "words"),
    [
        (
            "AB",
            "AB",
            "",
            "in 1 segment, 100.0 km: A → B in subnetwork 1, 0.0 dB before amplifiers. No waste.",
        ),
        ("AC", "AB BC", "CD", "B → C in subnetwork 2, 3.0 dB before amplifiers. Waste on 1 fibre."),
        ("DC", "DC", "CB", "Waste on 1 fibre, stopped at B."),
    ],
)
def test_a_trace_runs_through_segments(signed_in, switched, ends, route, waste, words):
    address = f"{switched.get_absolute_url()}?source={ends[0]}&target={ends[1]}"
    response, fibres = section(signed_in, address, "trace"), switched.topology.network.fibres
    lit = re.search(r'data-route="(.*?)" data-waste="(.*?)"', response.text).groups()
    named = [" ".join("".join(fibres[int(n)][1:]) for n in part.split()) for part in lit]
    assert named == [route, waste] and words in text_of(response)


def test_lightpaths_say_where_they_are_switched_and_sort_by_whole_routes(signed_in, switched):
    rows = table(signed_in, switched, "lightpaths.csv")
    switching = {row["Source"] + row["Target"] for row in rows if row["Switched at"] == "B"}
    assert switching == {"AC", "AD", "CA", "DA"}
    page = section(signed_in, f"{switched.get_absolute_url()}?lightpaths=route", "lightpaths")
    assert re.findall(r">([A-D](?: → [A-D])+)<", page.text) == sorted(r["Route"] for r in rows)


def test_a_roadm_has_switches_in_place_of_couplers(api, signed_in, switched):
    address = switched.get_absolute_url()
    text = text_of(section(signed_in, address, "equipment"))
    assert "Splitters 2 × 1:2 Combiners 2 × 2:1 Wavelength switches 4 × 1:2" in text
    assert "Passed on B 2 4 3 3 4" in text
    assert "from A 1 2 1 from C 2 2 2" in text_of(section(signed_in, f"{address}?node=B", "wiring"))
    at_b = [r["Device"] for r in table(signed_in, switched, "equipment.csv") if r["Node"] == "B"]
    assert at_b == ["Wavelength switch"] * 4
    equipment = api.get(f"runs/{switched.pk}/equipment/").json()
    fibre = {"link": "AB", "from": "A", "to": "B"}
    assert equipment["switches"] == 4
    first = equipment["roadms"][0]["arriving"][0]
    assert first == {"fibre": fibre, "subnetwork": 1, "local": 1, "passed": 2}
    book = load_workbook(io.BytesIO(signed_in.get(f"{address}export/tables.xlsx").content))
    assert ("Wavelength switch", 2, 4) in list(book["Parts list"].values)
    assert ("ROADM nodes at", "B", None) in list(book["Summary"].values)


def test_it_compares_with_the_passive_design(api, signed_in, member, demand_set, switched):
    passive = run_on(member, demand_set, {1: PATH})
    address = f"/compare/?runs={passive.pk},{switched.pk}"
    assert address in signed_in.get(switched.get_absolute_url()).text
    assert squares(signed_in.get(address).text) == ["B", "B"]  # Its panel, and the changes.
    found = api.get(f"comparison/?runs={passive.pk},{switched.pk}").json()
    rows = {row["key"]: row["values"] for row in found["results"]}
    assert (rows["roadm_nodes"], rows["switches"]) == ([None, "B"], [None, 4])
    assert found["changed_fibres"] == []  # The same path, only cut at B.


def test_lists_tell_the_designs_apart(api, signed_in, member, demand_set, switched):
    passive, two = run_on(member, demand_set, {1: PATH}), run_with(member, demand_set, "AC")
    for query, expected in {
        "design=passive": [passive],
        "design=roadms&ordering=roadm_count": [switched, two],
        "roadms=2": [two],
    }.items():
        found = api.get(f"runs/?{query}").json()["results"]
        assert [run["id"] for run in found] == [run.pk for run in expected]
    assert f"{two.wavelengths} 2 ROADMs" in text_of(signed_in.get("/runs/?design=roadms"))


def test_many_small_subnetworks_stay_legible():
    """A line of 30 ROADMs. Below each two hangs a passive node, with a subnetwork to either."""
    roadms = [f"R{n:02}" for n in range(30)]
    ends = [(roadms[n], other) for n in range(29) for other in (roadms[n + 1], f"P{n}")]
    ends += [(roadms[n + 1], f"P{n}") for n in range(29)]
    links = tuple(Link(a + b, a, b) for a, b in ends)
    network = Network(tuple(map(Node, sorted({end for pair in ends for end in pair}))), links)
    trees = tuple(Subnetwork(n, link.fibres) for n, link in enumerate(links, 1))
    survey = Survey(network, Design(trees, (), tuple(roadms)))
    keys = subnetwork_keys(survey)
    assert len(trees) == 87 and list(keys.values()).count(DIRECT) == 29
    for (one, a), (other, b) in combinations(enumerate(ends, 1), 2):
        if set(a) & set(b) and DIRECT not in (keys[one], keys[other]):
            assert keys[one].colour != keys[other].colour
    assert not any(key.dashes for key in keys.values())
    assert (len(fsn_diagram(survey).legend), len(fsn_panels(survey))) == (11, 10)


def test_a_roadms_name_stays_text(signed_in, member):
    name = '<script>"&'
    topology = actions.import_json(member, {"links": [{"id": "L", "a": name, "b": "B"}]})
    attempt = claimed(member, actions.add_uniform_demands(member, topology), roadm_sites=[name])
    tree = Subnetwork(1, topology.network.fibres)
    paths = tuple(Lightpath(a, b, 1, 1, (a, b), ("L",)) for _, a, b in tree.fibres)
    attempt.finish(Result("feasible", Design((tree,), paths, (name,)), 1), 1)
    run = attempt.run.pk
    for address in (
        *(f"/runs/{run}/?lightpath=1", "/runs/", f"/runs/new/?like={run}"),
        f"/topologies/{topology.pk}/drawings/new/?from=run:{run}",
    ):
        page = signed_in.get(address).text
        assert escape(name) in page and name[:8] not in page
    svg = ElementTree.fromstring(signed_in.get(f"/runs/{run}/export/diagram.svg").content)
    assert f"{name}, ROADM" in svg.itertext()


def test_the_way_back_to_a_passive_schema_is_refused(switched):
    design = replace(switched.design)
    with pytest.raises(CommandError, match="have ROADM nodes"):
        call_command("migrate", "planner", "0002", verbosity=0)
    assert Run.objects.get().design == design
