"""Signal quality and cost on the pages. The figures are those of the manual's worked example."""

import csv
import io
import json
from dataclasses import replace
from zipfile import ZipFile

import pytest
from openpyxl import load_workbook

from optimizer.library import DEFAULT_LIBRARY
from planner import actions, limits
from planner.jobs.attempt import Attempt
from tests.planner.pages.designs import run_on
from tests.planner.pages.markup import follow, section, text_of
from tests.planner.roadms.designs import result_with, run_with


def on_star(member, lengths=(100, 150, 60), **settings):
    links = [
        {"id": a + b, "a": a, "b": b, "km": km}
        for (a, b), km in zip(("AB", "DB", "BC"), lengths, strict=True)
    ]
    star = actions.import_json(member, {"nodes": list("ABCD"), "links": links})
    requests = [{"source": a, "target": b, "count": 1} for a, b in ("AB", "AC", "BC", "DC")]
    demands = actions.add_listed_demands(member, star, requests)
    return run_on(member, demands, {1: "AB DB BC"}, **settings)


@pytest.fixture
def example(member):
    return on_star(member).get_absolute_url()


def test_every_lightpath_has_its_figures_the_worst_first(signed_in, example):
    page = follow(signed_in, signed_in.get(example), "See the signal quality")
    text = text_of(page)
    assert "Every lightpath closes at 100G. The worst margin is 13.06 dB" in text
    assert (
        "library “ Default ”" in text and "4 D C 4 210.0 30.12 26.56 13.06 100G Noise 2 A" in text
    )
    assert "13 to 14 dB: 2 lightpaths" in page.context["margin_chart"].svg
    assert "link DB: lightpath 4, D → C, margin 13.06 dB" in page.context["worst_map"].svg
    found = text_of(section(signed_in, f"{example}optics/?q=a&ordering=-osnr", "qualities"))
    assert "1 A B 1 100.0 35.20 29.81 16.31 100G Noise 2 A C" in found and "1–2 of 2" in found


def test_side_branches_are_set_apart(signed_in, example):
    page = section(signed_in, f"{example}optics/?lightpath=2", "noise")
    [branch] = page.context["off_route"].rows
    assert (branch.kind, branch.fibre.link) == ("side branch", "DB")
    assert sum(page.context["shares"].values()) == pytest.approx(1)
    assert "D → B, link DB: brings " in page.context["noise_map"].svg
    assert "leaves out side branches" in text_of(page)
    alone = text_of(section(signed_in, f"{example}optics/?lightpath=1", "noise"))
    assert "No side branch and no fibre upstream" in alone


def test_files_follow_the_chosen_mode_and_lightpath(signed_in, example):
    page = signed_in.get(f"{example}optics/?mode=400G&lightpath=2")
    assert "On grid c64, 400G needs a GSNR of 25.4 dB" in text_of(page)
    files, choice = f"{example}optics/export/", page.context["choice"]
    rows = list(csv.DictReader(io.StringIO(signed_in.get(f"{files}signal.csv?{choice}").text)))
    assert float(rows[1]["Margin at 400G (dB)"]) == page.context["figures"]["margin_db"]
    archive = ZipFile(io.BytesIO(signed_in.get(f"{files}gnpy.zip?{choice}&lightpath=2").content))
    assert json.loads(archive.read("network.json"))["network_name"] == "A to C"
    assert b'"400G"' in archive.read("equipment.json")
    assert b"leaves out side branches" in archive.read("README.txt")


@pytest.mark.parametrize(
    ("address", "status", "words"),
    [
        ("optics/?mode=400G", 400, "needs a slot of 75 GHz, but grid c96 has a spacing of 50"),
        ("optics/?mode=400G&grid=c64", 200, "On grid c64, 400G needs"),
        ("optics/?mode=1T", 400, "has 100G, 200G, 300G, 400G"),
        ("optics/?lightpath=5", 200, "There is no lightpath 5; the design has 4"),
        ("optics/export/gnpy.zip?lightpath=x", 400, "give its number"),
        ("parts/?mode=1T", 400, "has 100G, 200G, 300G, 400G"),
        ("parts/?mode=400G", 200, "These transceivers do not suit the grid"),
    ],
)
def test_what_cannot_work_is_named(signed_in, member, address, status, words):
    run = on_star(member, grid="c96")
    assert words in text_of(signed_in.get(run.get_absolute_url() + address), status)


def test_unknown_lengths_are_refused(signed_in, member):
    address = on_star(member, lengths=[None] * 3).get_absolute_url()
    for page in ("optics/", "parts/"):
        assert "Give the lengths in a copy" in text_of(signed_in.get(address + page), 400)
    book = load_workbook(io.BytesIO(signed_in.get(f"{address}export/tables.xlsx").content))
    assert "Cost" not in book.sheetnames


def test_the_bill_stands_beside_that_of_roadms_everywhere(signed_in, example):
    """Two couplers and six amplifiers, against twelve switches and sixteen amplifiers."""
    costs = "Line system 1.81 18.00 Transceivers, 100G 40.00 40.00 In all 41.81 58.00"
    run = signed_in.get(example)
    text = text_of(follow(signed_in, run, "Bill of materials"))
    assert costs in text_of(run) and costs in text and "would cost 16.19 more" in text
    assert "1×4 WSS 1.1 0 0.00 12 13.20" in text and "Along link AB 1 × in-line amplifier" in text
    assert "D B DB in-line amplifier km 75.0 16.5" in text
    book = load_workbook(io.BytesIO(signed_in.get(f"{example}export/tables.xlsx").content))
    _, *entries = book["Parts by node"].values
    assert sum(entry[-1] for entry in entries) == pytest.approx(book["Cost"]["B4"].value)


def test_unpriced_is_never_free(signed_in, example):
    text = text_of(signed_in.get(f"{example}parts/?mode=300G"))
    assert "Transceivers, 300G unpriced unpriced In all at least 1.81" in text
    file = signed_in.get(f"{example}optics/export/parts.xlsx?mode=300G").content
    bill = load_workbook(io.BytesIO(file))["Bill of materials"]
    assert ("300G transceiver", "unpriced", 8, "unpriced", 8, "unpriced") in bill.values


def test_a_design_is_tried_with_another_library(signed_in, member, example):
    ours = replace(DEFAULT_LIBRARY, name="Ours <i>", margin_db=15, amplifier_price=1)
    page = signed_in.get(f"{example}optics/?library={actions.add_library(member, ours).pk}")
    assert "The worst margin is 0.06 dB" in text_of(page) and "Ours &lt;i&gt;</a>" in page.text
    assert "Line system 6.01" in text_of(follow(signed_in, page, "Parts and cost"))
    assert signed_in.get(f"{example}parts/?library=x").status_code == 404


def test_a_library_that_does_not_suit_or_compare_is_named(signed_in, member):
    wide = replace(DEFAULT_LIBRARY, price_unit="EUR", modes=DEFAULT_LIBRARY.modes[1:2])
    usual = on_star(member)
    library = actions.add_library(member, replace(wide, modes=(replace(wide.modes[0], price=9),)))
    run = run_on(member, usual.demand_set, {1: "AB DB BC"}, library=library, grid="c96")
    assert "has no transceiver that suits its grid" in text_of(signed_in.get(f"/runs/{run.pk}/"))
    found = signed_in.get("/api/v1/comparison/", {"runs": f"{usual.pk},{run.pk}"}).json()
    assert found["summary"] == [f"Against run {usual.pk}, run {run.pk} needs as many wavelengths."]
    assert "costs do not compare" in found["caveats"][-1]


def test_splitting_loss_is_not_the_last_word(signed_in, example):
    text = text_of(signed_in.get(f"{example}?lightpath=4"))
    assert "for amplifiers to make up" in text and "dB before amplifiers" in text
    assert "arrives with a margin of 13.06 dB at 100G" in text and "Margin at 100G (dB)" in text


def test_a_comparison_lists_the_parts_that_differ(signed_in, member, demand_set, one_tree):
    query = {"runs": f"{one_tree.pk},{run_with(member, demand_set, 'AC').pk}"}
    parts = signed_in.get("/api/v1/comparison/", query).json()["changed_parts"]
    by_name = {each["part"]: each for each in parts}
    assert by_name["1×4 WSS"]["differences"] == [0, 8] and "100G transceiver" not in by_name
    assert "1×4 WSS 0 8 +8 · 8.80" in text_of(signed_in.get("/compare/", query))


def test_a_study_over_roadms_plots_cost_against_w(signed_in, member, demand_set):
    study = actions.start_study(member, [demand_set], roadms=[0, 4])
    while attempt := Attempt.claim_oldest(up_to=limits.LARGEST_INTEGER):
        attempt.finish(result_with(attempt.run.problem, "ABCD" * bool(attempt.run.roadms)), 2.0)
    page = signed_in.get(study.get_absolute_url())
    passive, switched = page.context["rows"]
    assert (passive["cost"], switched["line_cost"]) == (65.432, 26.0)
    said = f"4 ROADM nodes, W {switched['wavelengths']}, 26.00"
    assert said in page.context["cost_chart"].svg and "library “Default”" in text_of(page)
