import datetime
import gzip

import pytest

from optimizer.formats import TEMPLATES
from tests.optimizer.formats.helpers import (
    attach,
    flows,
    links,
    positions,
    problems,
    read,
    warned,
    workbook,
    zipped,
)

LINKS = [["From", "To", "km"], ["Bonn", "Kiel", 520]]


def test_sheets_are_told_apart_by_their_columns_in_any_order():
    content = workbook(
        Cover=[["Plan for 2030"]],
        Tabelle1=[[None, 1, 2], [1, 0, 30], [2, 40, 0]],
        Tabelle2=[["Our links"], [], [None, "A end", "Z end", "km"], [None, 1, "2", "12,5"]],
        Tabelle3=[["Site", "Lat", "Lon"], [1, 50.1, 8.7], [2, 50.2, 8.7]],
    )
    reading = read(gzip.compress(content))
    assert links(reading) == [("1", "2", 12.5)]
    assert positions(reading) == {"1": (8.7, 50.1), "2": (8.7, 50.2)}
    assert flows(reading) == [("1", "2", 30), ("2", "1", 40)]
    assert warned(reading, '"Cover"')


def test_an_opendocument_spreadsheet():
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = ("".join(map(cell.format, row)) for row in LINKS)
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<table:table table:name="Links">{table}</table:table>',
    }
    assert links(read(zipped(parts))) == [("Bonn", "Kiel", 520)]


def test_sheet_names_tell_links_from_demands_where_columns_do_not():
    rows = [["From", "To", "Capacity"], ["A", "B", 100]]
    reading = read(workbook(Demands=rows, Links=[*rows, ["B", "C", 400]]))
    assert (len(links(reading)), flows(reading)) == (2, [("A", "B", 100)])


def test_problems_name_the_sheet_and_cell():
    rows = [*LINKS, ["Kiel", "Ulm", datetime.date(2024, 5, 12)], [], ["Ulm", "Bonn", -3]]
    assert problems(workbook(Links=rows)) == [
        'sheet "Links", cell C3: the length of link "Kiel–Ulm", "2024-05-12", is not a number',
        'sheet "Links", cell C5: the length of link "Ulm–Bonn", "-3.0", is negative',
    ]


def test_hidden_sheets_and_distance_matrices_are_not_read_as_demands():
    square = [[None, "Bonn", "Kiel"], ["Bonn", 0, 520], ["Kiel", 520, 0]]

    def hide(book):
        book["Old"].sheet_state = "hidden"

    reading = read(workbook(hide, Links=LINKS, Distances=square, Old=square))
    assert reading.demands == ()
    assert warned(reading, "distance matrix")
    assert warned(reading, 'hidden sheets: "Old"')


def test_two_forecasts_are_never_added_up():
    rows = [["From", "To", "Traffic"], ["Bonn", "Kiel", 100]]
    content = workbook(Links=LINKS, Y2030=rows, Y2035=rows)
    assert read(content).demands == ()
    assert warned(read(content), "2 tables of demands")
    assert "keep one" in problems(content, attach)[0]


def test_gnpy_amplifier_sites_fold_into_one_link():
    nodes = [
        ["City", "Type"],
        ["A", "ROADM"],
        ["m", "ILA"],
        ["n", None],
        ["B", "ROADM"],
        ["C", None],
    ]
    rows = [
        ["Node A", "Node Z", "Distance (km)", "Cable id", "Distance (km)"],
        ["A", "m", 80, "F1"],
        ["n", "m", 70, "F1"],
        ["n", "B", 60, "F1", 65],
        ["A", "B", 100],
        ["B", "C"],
    ]
    reading = read(workbook(Nodes=nodes, Links=rows))
    assert reading.format == "GNPy workbook"
    assert links(reading) == [("A", "B", 215), ("A", "B", 100), ("B", "C", None)]
    assert warned(reading, "Folded 2 amplifier sites")


@pytest.mark.parametrize(
    ("damage", "problem"),
    [
        (lambda data: data[: len(data) // 2], "damaged or cut off"),
        (lambda data: b"\xd0\xcf\x11\xe0" + data[:999], "the workbook is damaged"),
    ],
)
def test_a_damaged_workbook_is_refused(damage, problem):
    assert problem in problems(damage(workbook(Links=LINKS)))[0]


def test_the_templates_all_describe_one_network():
    content = {name: template.content() for name, template in TEMPLATES.items()}
    whole = read(content["network.xlsx"])
    assert (len(whole.network.links), len(whole.demands), whole.warnings) == (4, 4, ())
    assert read(content["links.csv"], content["nodes.csv"]).network == whole.network
    for name in ("demands.csv", "demand-matrix.csv"):
        reading = attach(content[name], whole.network)
        assert sorted(flows(reading)) == sorted(flows(whole))
        assert (reading.traffic.unit, reading.warnings) == ("Gbit/s", ())
