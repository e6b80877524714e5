"""The same result, however a file was saved."""

import codecs
import gzip
import unicodedata

import pytest

from optimizer.errors import InputError
from tests.optimizer.formats.helpers import attach, links, positions, problems, read, warned, zipped
from tests.optimizer.formats.samples import LINKS, POSITIONS, SAMPLES

WAYS = {
    "utf-8": str.encode,
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be with a mark": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16-le without a mark": lambda text: text.encode("utf-16-le"),
    "utf-16-be without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows code page": lambda text: text.encode("cp1252"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text).encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "empty lines": lambda text: ("\n\n" + text.replace("\n", "\n \n")).encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "gzip": lambda text: gzip.compress(text.encode()),
    "zip of a folder": lambda text: zipped(
        {"net/": "", "net/a": text, "__MACOSX/net/._a": "\0", "net/README.md": "Hello"}
    ),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("label", SAMPLES)
def test_every_format_reads_the_same_however_it_was_saved(label, way):
    reading = read(WAYS[way](SAMPLES[label]))
    assert reading.format == label
    assert links(reading) == LINKS
    assert positions(reading) == POSITIONS
    assert reading.network.coordinates == "geographic"
    assert reading.demands == read(SAMPLES[label]).demands


@pytest.mark.parametrize("label", [label for label in SAMPLES if label != "CSV"])
def test_a_file_cut_off_anywhere_is_refused_or_has_its_whole_network(label):
    text = SAMPLES[label].rstrip()
    for end in range(0, len(text), 1 + len(text) // 200):
        try:
            reading = read(text[:end])
        except InputError:
            continue
        assert (label, links(reading)) == ("SNDlib native", LINKS), text[:end]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ("Málaga", "Tromsø")),
        ("cp1250", ("Łódź", "Gdańsk")),
        ("cp1251", ("Москва", "Санкт-Петербург")),
        ("cp932", ("東京データセンター", "大阪のビル")),
    ],
)
def test_a_code_page_is_guessed_aloud(encoding, names):
    reading = read("source,target,km\n{},{},1\n".format(*names).encode(encoding))
    assert reading.network.names == names
    assert warned(reading, "set encoding")


def test_the_encoding_option_settles_a_code_page():
    reading = read("source,target,km\nPlzeň,Brno,1\n".encode("cp1250"), encoding="windows-1250")
    assert reading.network.names == ("Plzeň", "Brno")
    assert not warned(reading, "encoding")


def test_an_unknown_node_comes_with_the_guessed_encoding():
    network = read("source,target\nPlzeň,Brno\n").network
    content = "source,target,traffic\nPlzeň,Brno,1\n".encode("cp1250")
    unknown, doubt = problems(content, attach, network=network)
    assert 'did you mean "Plzeň"' in unknown
    assert "set encoding" in doubt


def test_xml_is_read_in_its_declared_encoding():
    text = SAMPLES["SNDlib XML"].replace("UTF-8", "ISO-8859-2").replace("Köln", "Plzeň")
    assert "Plzeň" in read(text.encode("iso-8859-2")).network.names


def test_one_stray_byte_does_not_garble_a_utf8_file():
    content = "source,target\nKöln,Zürich\n".encode() + b"Ulm,Ki\xebl\n"
    assert problems(content)[0].startswith("line 3: the bytes eb are not utf-8")


def test_several_csv_files_in_a_zip_are_one_network():
    files = {
        "links.csv": "source,target\nA,B\n",
        "nodes.csv": "node;lon;lat\nA;1,5;50\nB;2,5;50\n",
        "demands.csv": "source,target,gbps\nB,C,5\n",
    }
    assert problems(zipped(files)) == [
        '"demands.csv", line 2: demand "B→C" names the unknown node "C"'
    ]
    del files["demands.csv"]
    assert positions(read(zipped(files))) == {"A": (1.5, 50), "B": (2.5, 50)}
