"""Whatever users call things stays text."""

import csv
import io
from itertools import permutations
from xml.etree import ElementTree

import pytest
from django.utils.html import escape
from openpyxl import load_workbook

from planner import actions
from planner.exports import EXPORTS
from planner.exports.downloads import download
from planner.exports.studies import STUDY_EXPORTS
from planner.models import Upload
from tests.planner.pages.designs import finish_queued, run_on

NAMES = ["<script>", "=SUM(A1)", 'Málaga, "Sur"']


def tree(name):
    return {1: [*permutations([name, "B"]), *permutations([name, "C"])]}


@pytest.fixture(params=NAMES)
def name(request):
    return request.param


@pytest.fixture
def run(member, name):
    """Its owner, topology, demands, notes, a node and a link all have the name."""
    member.username = name
    member.save()
    naming = {"name": name, "notes": name}
    links = [{"id": name, "a": name, "b": "B", "km": 5}, {"id": "L", "a": name, "b": "C", "km": 5}]
    network = {"nodes": [name, "B", "C"], "links": links}
    topology = actions.import_json(member, network, **naming)
    Upload.objects.update(filename=name)
    demands = actions.add_uniform_demands(member, topology, **naming)
    return run_on(member, demands, tree(name), **naming)


def test_in_pages(signed_in, member, run, name):
    topology, demands = run.topology, run.demand_set
    fibre = {"link": name, "from": name, "to": "B"}
    drawing = actions.save_drawing(member, topology, [{"id": 1, "fibres": [fibre]}], name=name)
    kept = run_on(member, demands, tree(name), fix=run, channels=1, name=name)
    sets = [demands, actions.add_uniform_demands(member, topology, name=name)]
    study = actions.start_study(member, sets, trees=[1, 2], name=name, notes=name)
    finish_queued(tree(name))
    queued = actions.start_run(member, demands, name=name, start_from=run)
    items = (item.get_absolute_url() for item in (run, kept, topology, demands, drawing, study))
    for address in [
        *(item + action for item in items for action in ("", "edit/", "delete/")),
        *(
            f"{page}?q={name}"
            for page in ("/runs/", "/studies/", "/topologies/", "/topologies/catalogue/")
        ),
        f"/runs/{run.pk}/?lightpath=1&view=panels",
        f"/runs/{run.pk}/?source={name}&target={name}",
        f"/runs/{run.pk}/optics/?q={name}",
        f"/runs/{run.pk}/parts/",
        f"/runs/{queued.pk}/",
        f"/runs/{run.pk}/?node={name}",
        f"/runs/?study={study.pk}&drawing={drawing.pk}",
        f"/runs/new/?like={kept.pk}",
        f"/studies/new/?like={study.pk}",
        f"/topologies/{topology.pk}/drawings/new/?from=drawing:{drawing.pk}",
        f"/compare/?runs={run.pk},{kept.pk},{queued.pk}",
        f"/topologies/upload/{topology.upload_id}/",
        f"/topologies/{topology.pk}/demand-sets/new/",
        f"/demand-sets/{demands.pk}/copy/",
        f"/demand-sets/{demands.pk}/copy/?as=list",
    ]:
        response = signed_in.get(address)
        assert response.status_code == 200, address
        assert escape(name) in response.text.split("<main")[1], address
        assert "<script>" not in response.text and '"Sur"' not in response.text, address


def test_in_downloads(signed_in, member, run, name):
    study = actions.start_study(member, [run.demand_set], name=name)
    files = {key: signed_in.get(f"/runs/{run.pk}/export/{key}") for key in EXPORTS}
    files |= {key: signed_in.get(f"/studies/{study.pk}/export/{key}") for key in STUDY_EXPORTS}
    for response in files.values():
        filename = response.headers["Content-Disposition"].removeprefix("attachment; filename=")
        assert set(filename[1:-1]) <= set("abcdefghijklmnopqrstuvwxyz0123456789-.")
    for key in ("diagram.svg", "panels.svg"):
        assert name in ElementTree.fromstring(files[key].content).itertext()
    for key in ("fibres.csv", "lightpaths.csv", "equipment.csv", "results.csv"):
        rows = csv.reader(io.StringIO(files[key].content.decode("utf-8-sig")))
        cells = {cell for row in rows for cell in row}
        assert {name, f"'{name}"} & cells
        assert not [cell for cell in cells if cell.startswith("=")]
    books = [load_workbook(io.BytesIO(files[k].content)) for k in ("tables.xlsx", "results.xlsx")]
    nameless = "Parts list", "Cost", "Bill of materials"
    for sheet in (sheet for book in books for sheet in book if sheet.title not in nameless):
        cells = [cell for row in sheet for cell in row]
        assert name in [cell.value for cell in cells]
        assert "f" not in {cell.data_type for cell in cells}


@pytest.mark.parametrize(
    ("filename", "written"),
    [
        ('Málaga, "Sur"', "filename*=utf-8''M%C3%A1laga%2C%20%22Sur%22"),
        ('a"\r\nb/c', r'filename="a\"__b_c"'),
    ],
)
def test_in_a_files_own_name(filename, written):
    header = download(b"", "text/plain", filename).headers["Content-Disposition"]
    assert header == f"attachment; {written}"
