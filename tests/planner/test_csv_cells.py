"""No text in a CSV export opens as a formula, whichever separator the spreadsheet expects."""

import csv
import io
from itertools import product

import pytest

from optimizer.formats import read_network
from planner.exports.sheets import write_csv


def cells(text: str, separator: str = ",") -> list[str]:
    file = io.StringIO(write_csv([["first", text, -3]]).decode("utf-8-sig"), newline="")
    return [cell for row in csv.reader(file, delimiter=separator) for cell in row]


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("=1+1", "'=1+1"),
        ("x;=1+1;", "x;'=1+1;"),
        ("\uff1d1+1", "'\uff1d1+1"),
        ("\u3000\uff20A1", "'\u3000\uff20A1"),
        ('x;"-1', "x;'\"-1"),
        ("x\n+1", "x\n'+1"),
        ("Aix-en-Provence; a=b, -3", "Aix-en-Provence; a=b, -3"),
    ],
)
def test_an_apostrophe_goes_only_where_a_formula_could_start(text: str, written: str) -> None:
    assert cells(text) == ["first", written, "-3"]


@pytest.mark.parametrize("separator", ",;\t")
def test_no_mix_of_separators_and_quotes_uncovers_a_formula(separator: str) -> None:
    for letters in product('x=;,"\t\r\n ', repeat=4):
        for cell in cells("".join(letters), separator):
            assert not cell.lstrip().startswith("="), letters


def test_an_exported_table_is_read_with_the_names_that_it_had():
    names = ["=1+1", "x;-y", "'s-Hertogenbosch", "@home"]
    table = write_csv([["From", "To"], names[:2], names[1:3], names[2:]])
    assert list(read_network(table).network.names) == names
