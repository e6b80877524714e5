"""Damaged files end in a reading or in our own error, never in another exception.

Set DFOP_FUZZ_ROUNDS for a longer run.
"""

import gzip
import os
import random
import re

import pytest

from optimizer.errors import InputError
from tests.optimizer.formats.helpers import attach, read, zipped
from tests.optimizer.formats.samples import CSV, SAMPLES

ROUNDS = int(os.environ.get("DFOP_FUZZ_ROUNDS", "250"))
SEEDS = {
    **{label: text.encode() for label, text in SAMPLES.items()},
    "semicolons": b"Plan\nfrom;to;length;unit;qty\n;;(km)\nA;B;1,5;m;1\nB;C;1.200;km;2\nTotal;;3\n",
    "side by side": b"Site,GPS,Type,,A end,,Z end,,\nA,1 2,ILA,,Site,Port,Site,Port,km\n"
    b"B,POINT (3 4),,,A,1,B,2,5\nC,5;6,,,C,1,A,2,7\n",
    "services": "Pair,10G,100G\nKöln - Zürich,4,\nZürich-Besançon,1,2\n\nby,us\n".encode(),
    "axes": "km\n,,To\n,,Köln,Zürich,C\nFrom,Köln,0,3,\n,Zürich,3,0,4\n,C,,4,\n".encode(),
    "no header": b"% x\n3 3\nA - B 5\nB -- C 7\nC A 1\n",
    "gzip": gzip.compress(CSV.encode(), mtime=0),
    "zip": zipped({"a.csv": CSV, "b.csv": "from,to\n"}),
}
TOKENS = [
    *b'( ) [ ] { } < > " , ; : # & - . 0 -1 1e999 1e-999 1e308 1,234 NaN null [] {} ""'.split(),
    *(b"true", b"\n", b"\n\n", b"\t", b" ", b"\0", b"\xff", b"\\ud800", b"9" * 400, "٣²".encode()),
    b"",
]
OPTIONS = [
    {},
    {"capacity": 1e-300, "direction": "both", "decimal": "comma"},
    {"coordinates": "geographic", "opposite_links": "merge", "length_unit": "mi"},
    {"km_per_unit": 1e300, "length_column": "km", "encoding": "cp1250"},
]


def mutated(data, draw):
    pieces = re.findall(rb'"[^"\n]*"|[\w.]+|.' if draw.random() < 0.5 else rb"\w+|.", data, re.S)
    for _ in range(draw.choice([1, 1, 2, 5])):
        start = draw.randrange(len(pieces) or 1)
        other = draw.randrange(len(pieces) or 1)
        new = draw.choice([[draw.choice(TOKENS)], pieces[other : other + draw.choice([1, 20])]])
        pieces[start : start + draw.choice([0, 1, 1, 1, 3, 20])] = new
    return b"".join(pieces)


@pytest.mark.parametrize("seed", SEEDS)
def test_damage_ends_in_a_reading_or_an_input_error(seed):
    draw, network = random.Random(seed), read(CSV).network
    uses = [
        read,
        read,
        lambda data, **options: attach(data, network, **options),
        lambda data, **options: read("from,to\nKöln,Zürich\n", data, **options),
    ]
    for _ in range(ROUNDS):
        data = mutated(SEEDS[seed], draw)
        try:
            reading = draw.choice(uses)(data, **draw.choice(OPTIONS))
        except InputError as error:
            messages = error.problems
            assert messages, data
        else:
            messages = (*reading.notes, *reading.warnings, *reading.network.names, reading.name)
            assert reading.network.links, data
        assert b"\0" not in "".join(messages).encode(), data
