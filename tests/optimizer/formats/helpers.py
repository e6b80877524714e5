"""Short ways to read a text and look at the result."""

import io
import zipfile

import pytest
from openpyxl import Workbook

from optimizer.errors import InputError
from optimizer.formats import ReadOptions, read_demands, read_network
from optimizer.network import Link, Network, Node

CITIES = Network(
    tuple(Node(name) for name in ("Bonn", "Kiel", "Ulm")),
    (Link("L1", "Bonn", "Kiel"), Link("L2", "Kiel", "Ulm")),
)


def _bytes(content):
    return content.encode() if isinstance(content, str) else content


def read(content, nodes=None, **options):
    return read_network(_bytes(content), ReadOptions(**options), _bytes(nodes))


def attach(content, network=CITIES, **options):
    return read_demands(_bytes(content), network, ReadOptions(**options))


def problems(content, reader=read, **options):
    with pytest.raises(InputError) as caught:
        reader(content, **options)
    return list(caught.value.problems)


def links(reading):
    return [(link.a, link.b, link.km) for link in reading.network.links]


def positions(reading):
    return {node.name: (node.x, node.y) for node in reading.network.nodes}


def flows(reading):
    return [tuple(flow) for flow in reading.traffic.flows]


def requests(result):
    return {(demand.source, demand.target): demand.count for demand in result.demands}


def warned(result, text):
    return any(text in warning for warning in result.warnings)


def sndlib(nodes="A\nB", links="L1 ( A B )", demands=""):
    return f"NODES (\n{nodes}\n)\nLINKS (\n{links}\n)\nDEMANDS (\n{demands}\n)\n"


def workbook(edit=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()
