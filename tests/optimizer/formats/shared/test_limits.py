import gzip
import zipfile

import pytest

from optimizer.formats.shared import limits
from tests.optimizer.formats.helpers import problems, sndlib, workbook, zipped
from tests.optimizer.formats.samples import XML

BOMB = gzip.compress(b"0" * 10 * limits.MB) * 500


@pytest.mark.parametrize(
    "doctype",
    [
        '<!DOCTYPE network [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;&a;">]>',
        '<!DOCTYPE network [<!ENTITY b SYSTEM "other.txt">]>',
        '<!DOCTYPE network SYSTEM "other.dtd">',
    ],
)
def test_xml_entities_are_refused(doctype):
    text = XML.replace("<network ", f"{doctype}<network ").replace("<source>Köln", "<source>&b;")
    assert "XML entities are not read" in problems(text)[0]


@pytest.mark.parametrize(
    ("make", "problem"),
    [
        (lambda: BOMB, "the archive expands too far"),
        (lambda: zipped({"a.gz": BOMB}), "the archive expands too far"),
        (lambda: zipped({"xl/workbook.xml": b"0" * 65 * limits.MB}), "the archive expands too far"),
        (lambda: zipped({"a": "x"}, zipfile.ZIP_BZIP2), "unusual compression"),
        (lambda: zipped({str(n): "" for n in range(1001)}), "more than 1,000 files"),
        (lambda: zipped({"a.txt": "", "b.txt": ""}), 'holds "a.txt", "b.txt"'),
        (lambda: gzip.compress(gzip.compress(gzip.compress(b"x"))), "inside other archives"),
        (lambda: gzip.compress(XML.encode())[:-20], "cut off"),
        (lambda: bytes(limits.MAX_FILE_BYTES + 1), "the limit of 200 MB"),
        (lambda: "a,b\n" * 6 * limits.MB, "the limit of 20 MB"),
        (lambda: "from,to\n" + "a,b\n" * limits.MB, "more than 1,500,000 cells"),
        (lambda: "[" * 100_000, "nested too deeply"),
        (lambda: "[" + "[]," * 2 * limits.MB, "values"),
        (lambda: '{"links": ' + "9" * 5000 + "}", "endless number"),
        (lambda: "graph [" + "a [" * 5000, "GML is broken"),
        (lambda: "<a>" * 200, "levels of XML"),
        (lambda: "<a><additionalModules>" + "<a>" * 200, "levels of XML"),
        (lambda: '<a b="' + "x" * 9 * limits.MB, "an XML tag is larger"),
        (lambda: sndlib("x" * 2 * limits.MB), "characters long"),
        (lambda: sndlib("\n".join(map(str, range(10_001)))), "more than 10,000 nodes"),
    ],
)
def test_what_is_past_a_limit_is_refused(make, problem):
    [refusal] = problems(make())
    assert problem in refusal


def test_a_cell_in_the_far_corner_of_a_sheet_does_not_exhaust_memory():
    def stray(book):
        book["Links"]["XFD1048576"] = 1

    assert "delete stray cells" in problems(workbook(stray, Links=[["from", "to"], ["A", "B"]]))[0]


def test_the_list_of_problems_has_an_end():
    listed = problems("from,to,km\n" + "A,B,far\n" * 2000)
    assert (len(listed), listed[-1]) == (1001, "reading stopped after 1,000 problems")
