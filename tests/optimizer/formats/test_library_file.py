import json
import re
from dataclasses import fields, replace
from pathlib import Path

import pytest

from optimizer.errors import InputError
from optimizer.formats.library_file import library_to_document, read_library, write_library
from optimizer.library import DEFAULT_LIBRARY, Library, Mode, figures


def written(mode=None, **changes):
    """The default library's file. A value of `...` is left out."""
    document = library_to_document(DEFAULT_LIBRARY)
    document["modes"][1] = {
        k: v for k, v in (document["modes"][1] | (mode or {})).items() if v != ...
    }
    return json.dumps({k: v for k, v in (document | changes).items() if v != ...}).encode()


def problems(data):
    with pytest.raises(InputError) as refusal:
        read_library(data)
    return list(refusal.value.problems)


def test_a_library_comes_back_as_it_was_written():
    library = replace(
        DEFAULT_LIBRARY, name='Süd "2" 👩\u200d🎨', price_unit="€", amplifier_price=None
    )
    assert read_library(write_library(library)) == library


@pytest.mark.parametrize("value", [..., None, -25, 1e13, 10**400, float("nan"), "many", True, []])
def test_each_missing_negative_or_absurd_figure_is_named(value):
    for kind, place in ((Library, ""), (Mode, "modes[1].")):
        for name, figure in figures(kind).items():
            if not (figure.is_price and value in (..., None)):
                data = written({name: value}) if place else written(**{name: value})
                [problem] = problems(data)
                assert problem.startswith(f"{place}{name} is ")


def test_a_price_that_is_left_out_is_unpriced():
    assert read_library(written(amplifier_price=...)).amplifier_price is None


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (written(span_kms=80), "span_kms.* is not a field.*span_km"),
        (written(name=" "), "name is missing"),
        (written(name="a\nb"), "name .* one line"),
        (written(modes=[]), "modes must be a list of 1 to 100"),
        (written(modes=[7]), r"modes\[0\] .* must be an object"),
        (written({"name": "100g"}), "the name '100g' more than once"),
        (written({"slot_ghz": 50}), r"modes\[1\].slot_ghz is 50, too narrow for 60.1 GBd"),
        (written(format="dfop-library/2"), "a library has .dfop-library/1"),
        (b'{"Transceiver": []}', "GNPy's equipment file"),
        (b"[]", "a JSON object"),
        (written()[:50], "line 1"),
    ],
    ids=range(11),
)
def test_a_broken_library_is_refused(data, said):
    assert re.search(said, problems(data)[0])


def test_the_manual_has_every_key_with_its_default_and_a_file_that_reads():
    page = (Path(__file__).parents[3] / "docs" / "optics.md").read_text(encoding="utf-8")
    assert [f.name for f in (*fields(Library), *fields(Mode)) if f"`{f.name}`" not in page] == []
    for name, figure in figures(Library).items():
        if not figure.is_price:
            low, high = figure.range
            assert f"| {getattr(DEFAULT_LIBRARY, name):g} | {low:g} to {high:g} |" in page, name
    [example] = re.findall(r"```json\n([^`]+)```", page)
    assert read_library(example.encode()).mode("400ZR+").price == 4200
