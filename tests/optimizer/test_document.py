import json
import unicodedata

import pytest

from optimizer.design import Design, Subnetwork
from optimizer.document import (
    design_from_document,
    design_to_document,
    read_design,
    result_from_document,
    result_to_document,
)
from optimizer.errors import InputError
from optimizer.grid import GRIDS
from optimizer.network import Fibre
from optimizer.result import (
    Budget,
    FewestRoadms,
    Filtered,
    LowerBound,
    MasterLp,
    Overflow,
    Restrictions,
    Result,
    StageReport,
)
from tests.optimizer.cases import STAR_DESIGN, fibre, lightpath, tree
from tests.optimizer.switched import LOLLIPOP_DESIGN

FULL = Result(
    "unknown",
    STAR_DESIGN,
    wavelengths=4,
    lp_bound=3.2,
    lp_converged=True,
    lower_bound=LowerBound(3, "flow"),
    master_lp=MasterLp(3.5, False),
    reason="Over the budget.",
    ending="time limit",
    stages=(StageReport("start", 0.5, 2, 1),),
    budget=Budget(3, "undecided", (Overflow(fibre("CE"), 1, 3, 1),)),
    restrictions=Restrictions(1, 2, True),
    filtered=Filtered(2, 2),
)
SWITCHED = Result("feasible", LOLLIPOP_DESIGN, 2, fewest_roadms=FewestRoadms(1, 1))
TEXT = '{"subnetworks": [{"id": 1, "fibres": [{"link": "7", "from": "Köln", "to": "Genève"}]}]}'


@pytest.mark.parametrize(
    "result", [FULL, SWITCHED, Result("infeasible", reason="No.", ending="proof")]
)
@pytest.mark.parametrize("grid", [None, GRIDS["c40"]])
def test_a_result_survives_json(result, grid):
    assert result_from_document(json.loads(json.dumps(result_to_document(result, grid)))) == result


def test_the_document_has_the_published_names():
    document = result_to_document(FULL, GRIDS["c40"])
    assert document["format"] == "dfop-design/1"
    assert (document["lp_gap"], document["gap"]) == pytest.approx((0.8 / 3.2, 1 / 4))
    assert document["lower_bound"]["proof"].startswith("Even with filters")
    assert document["restrictions"]["sentence"] == (
        "The bounds hold for designs that keep the fixed tree and 2 lit lightpaths, "
        "where new trees may use the free fibres."
    )
    assert document["subnetworks"][0]["fibres"][0] == {"link": "AC", "from": "A", "to": "C"}
    assert document["lightpaths"][2] == {
        "source": "B",
        "target": "A",
        "subnetwork": 1,
        "wavelength": 2,
        "route": ["B", "C", "A"],
        "frequency_thz": 192.2,
    }


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        unicodedata.normalize("NFD", TEXT).encode(),
        TEXT.replace('"7"', "7").replace("1,", "1.0,").encode(),
        TEXT.replace("1,", '"1",').replace("Köln", " Köln").encode(),
        TEXT.replace("{", '{"lightpaths": null,\r\n', 1).encode(),
    ],
    ids=range(9),
)
def test_a_file_is_read_however_it_was_saved(data):
    assert read_design(data) == Design((Subnetwork(1, (Fibre("7", "Köln", "Genève"),)),))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" ", "the design file is empty"),
        ("\n\nNODES (", 'line 3: the design is not JSON .* at "NODES'),
        (TEXT[:-2], "is the file cut off"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        ("[]", "a design is a JSON object"),
        ("{}", "subnetworks is missing; it must be a list"),
        ('{"format": "dfop-design/3"}', "format is 'dfop-design/3'"),
        ('{"format": "dfop-design/1", "roadms": ["A"]}', "its format must be 'dfop-design/2'"),
        ('{"roadms": "A", "subnetworks": []}', "roadms is 'A'; it must be a list"),
        ('{"roadms": [null], "subnetworks": []}', "it must be a list of node names"),
        ('{"subnetworks": [], "subnetworks": []}', 'key "subnetworks" occurs twice'),
        ('{"subnetworks": [3]}', r"subnetworks\[0\] is 3; it must be an object"),
        (TEXT.replace("1,", "1.5,"), r"subnetworks\[0\].id is 1.5; it must be a whole number"),
        (TEXT.replace("1,", "true,"), "id is True"),
        (TEXT.replace('"to"', '"ot"'), r"subnetworks\[0\].fibres\[0\].to is missing"),
    ],
)
def test_a_broken_file_is_refused_with_the_place(text, message):
    with pytest.raises(InputError, match=message):
        read_design(text.encode())


def test_only_a_design_with_roadms_has_the_second_format():
    document = result_to_document(SWITCHED)
    assert (document["format"], document["roadms"]) == ("dfop-design/2", ["R"])
    assert document["lightpaths"][0]["links"] == ["AR", "DR", "DE"]
    assert document["fewest_roadms"] == {
        "found": 1,
        "at_least": 1,
        "proven": True,
        "sentence": "The budget is met with 1 ROADM node, which is proven to be the fewest.",
    }
    assert document.keys() - result_to_document(FULL).keys() == {"roadms", "fewest_roadms"}


def test_a_second_format_with_no_roadms_is_a_passive_design():
    document = design_to_document(STAR_DESIGN) | {"format": "dfop-design/2", "roadms": []}
    document["lightpaths"][0]["links"] = ["AC"]
    assert design_from_document(document) == STAR_DESIGN


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"links": None}, r"lightpaths\[1\].links is None; it must be a list"),
        ({"links": [1.5]}, "it must be a list of link ids"),
        ({"role": "backup"}, r"lightpaths\[0\].role is missing; it must be 'working' or 'backup'"),
    ],
)
def test_a_lightpath_among_roadms_has_links_and_among_backups_a_role(change, message):
    document = design_to_document(LOLLIPOP_DESIGN)
    document["lightpaths"][1] |= change
    with pytest.raises(InputError, match=message):
        design_from_document(document)


def test_many_problems_are_cut_short():
    document = design_to_document(Design((tree(1, "AB"),), (lightpath("AB", 1),) * 80))
    for entry in document["lightpaths"]:
        entry["route"] = ["A", None]
    with pytest.raises(InputError) as error:
        design_from_document(document)
    assert error.value.problems[0].startswith("lightpaths[0].route is ['A', None]")
    assert error.value.problems[50:] == ("and 30 more problems",)


@pytest.mark.parametrize(
    ("document", "last"),
    [
        ({"lightpaths": [{}] * 500_001}, "has 500,001 lightpaths, and the limit is 500,000"),
        ({"subnetworks": [{"fibres": [{}] * 50_001}] * 2}, "has 100,002 fibres"),
        ({"lightpaths": [{}] * 499_000}, "the rest of the design was not read"),
        ({"lightpaths": [{"route": list(range(200_000))}]}, "more than 120,000 names"),
    ],
)
def test_a_senseless_design_is_not_read_to_its_end(document, last):
    with pytest.raises(InputError) as error:
        design_from_document({"subnetworks": []} | document)
    assert last in error.value.problems[-1]


@pytest.mark.parametrize("route", [[1, True], [1, 1.0], [["A"]], "AB", {"A": 1}])
def test_a_route_holds_only_names(route):
    entry = {"source": 1, "target": "B", "subnetwork": 1, "wavelength": 1, "route": route}
    with pytest.raises(InputError, match=r"lightpaths\[1\].route is"):
        design_from_document({"subnetworks": [], "lightpaths": [entry | {"route": []}, entry]})
