import csv
import io

import pytest
from openpyxl import load_workbook

from optimizer.document import design_from_document
from optimizer.formats import read_network
from optimizer.verify import verify
from planner.exports.sheets import write_workbook
from tests.planner.pages.designs import PATH, run_on
from tests.planner.pages.markup import of_class


@pytest.fixture
def export(signed_in, two_trees):
    return lambda key: signed_in.get(f"/runs/{two_trees.pk}/export/{key}")


def test_the_design_verifies_again(export, two_trees):
    response = export("design.json")
    verdict = verify(two_trees.problem, design_from_document(response.json()))
    assert verdict.valid and verdict.wavelengths == response.json()["wavelengths"]
    assert f"run-{two_trees.pk}-two-trees-design.json" in response.headers["Content-Disposition"]


def test_the_csv_files_hold_every_row(export):
    fibres, lightpaths = (
        list(csv.reader(io.StringIO(export(key).content.decode("utf-8-sig"))))
        for key in ("fibres.csv", "lightpaths.csv")
    )
    assert (len(fibres), len(lightpaths)) == (1 + 8, 1 + 12)
    assert ["C", "D", "CD", "1", "100.0", "2", "3", "5"] in fibres
    assert lightpaths[2] == ["2", "A", "C", "1", "2", "191.4", "2", "300.0", "9.03", "A → B → C"]


def test_the_workbook_keeps_numbers_as_numbers(export):
    book = load_workbook(io.BytesIO(export("tables.xlsx").content))
    assert book.sheetnames == [
        *("Summary", "Fibres", "Lightpaths", "Equipment", "Parts list", "Cuts", "Node failures"),
        *("Signal quality", "Cost", "Bill of materials", "Parts by node", "Amplifiers"),
    ]
    assert ("LP bound, these trees only", "4.5", 4.58) in book["Summary"].values
    assert ("C", "D", "CD", 1, 100, 2, 3, 5) in book["Fibres"].values


def test_each_device_is_listed_with_its_ports(export):
    rows = list(csv.reader(io.StringIO(export("equipment.csv").content.decode("utf-8-sig"))))
    # B and C each pass light on, drop it and add it, in both directions. A and D need nothing.
    assert [row[0] for row in rows[1:]] == list("BBBBCCCC")
    assert ["B", "1", "Splitter", "AB", "A", "2", "1", "1", "1", "3.01"] in rows
    parts = load_workbook(io.BytesIO(export("tables.xlsx").content))["Parts list"]
    assert list(parts.values)[1:] == [("Splitter", 2, 4), ("Combiner", 2, 4)]


def test_frequencies_follow_the_runs_grid(signed_in, member, demand_set):
    run = run_on(member, demand_set, {1: PATH}, channels=40)
    design, table = (
        signed_in.get(f"/runs/{run.pk}/export/{key}") for key in ("design.json", "lightpaths.csv")
    )
    assert design.json()["lightpaths"][2]["frequency_thz"] == 192.3
    rows = list(csv.DictReader(io.StringIO(table.content.decode("utf-8-sig"))))
    assert [row["Frequency (THz)"] for row in rows[:3]] == ["192.1", "192.2", "192.3"]


@pytest.mark.parametrize(("key", "maps"), [("diagram.svg", 1), ("panels.svg", 2)])
def test_a_diagram_stands_alone(export, key, maps):
    svg = export(key).text
    assert len(of_class(svg, "fibre")) == 8 * maps
    assert "12 requests on 12 wavelengths" in svg and "Subnetwork 2" in svg


@pytest.mark.parametrize("key", ["network.txt", "network.xml", "network.json"])
def test_inputs_read_back_the_same(signed_in, demand_set, key):
    reading = read_network(signed_in.get(f"/demand-sets/{demand_set.pk}/export/{key}").content)
    assert reading.network == demand_set.topology.network
    assert set(reading.demands) == set(demand_set.demands)


def test_an_unknown_export_is_not_found(export):
    assert export("design.pdf").status_code == 404


def test_text_that_looks_like_a_workbooks_markup_stays_text():
    texts = ["<r><t>a</t></r>", "<r></is><f>1+1</f></r>", "{=1+1}", "http://example.org", "007"]
    sheet = load_workbook(io.BytesIO(write_workbook({"Names": [texts, texts]})))["Names"]
    assert [[cell.value for cell in row] for row in sheet] == [texts, texts]
    assert {cell.data_type for row in sheet for cell in row} == {"s"}
