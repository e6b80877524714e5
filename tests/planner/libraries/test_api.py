from dataclasses import replace

import pytest

from optimizer.document import design_to_document
from optimizer.formats.library_file import library_to_document, read_library
from optimizer.library import DEFAULT_LIBRARY
from optimizer.planning.gnpy_line import gnpy_line
from optimizer.planning.optics import Optics
from optimizer.planning.parts import Parts
from planner import actions
from planner.jobs.attempt import Attempt
from planner.models import Library, Project, Run
from tests.factories import RING
from tests.planner.api.conftest import errors
from tests.planner.libraries.conftest import GNPY, OURS, ZR, file_of
from tests.planner.pages.designs import PATH, finish_queued, run_on

DOCUMENT = library_to_document(OURS)


def test_a_changed_copy_of_the_default_is_stored_and_downloaded(api):
    body = api.get("libraries/default/").json() | {"name": "Mine", "margin_db": 3, "notes": "n"}
    made = api.post("libraries/", body).json()
    assert made.items() >= {"margin_db": 3, "notes": "n", "wss_large_price": None}.items()
    assert api.get("libraries/").json()["results"][0]["modes"] == body["modes"]
    file = api.get(f"libraries/{made['id']}/file/").content
    assert read_library(file) == replace(DEFAULT_LIBRARY, name="Mine", margin_db=3)


def test_bad_values_are_refused_by_field(api, library):
    [mode] = DOCUMENT["modes"]
    for change, field in [
        ({"span_km": -1}, "span_km"),
        ({"margin_db": None}, "margin_db"),
        ({"amplifier_price": 10**400}, "amplifier_price"),
        ({"span": 80}, "span"),
        ({"name": "a\tb"}, "name"),
        ({"modes": []}, "modes"),
        ({"modes": [mode, mode]}, "modes"),
        ({"modes": [mode | {"slot_ghz": 50}]}, "modes[0].slot_ghz"),
        ({"modes": [{k: v for k, v in mode.items() if k != "osnr_db"}]}, "modes[0].osnr_db"),
    ]:
        assert list(errors(api.post("libraries/", DOCUMENT | change))) == [field]
        assert list(errors(api.patch(f"libraries/{library.pk}/", change))) == [field]
    assert "noise_figure_db" in errors(api.post("libraries/", {"name": "Empty"}))
    assert Library.objects.get().equipment_library == OURS


def test_files_are_imported(api, library):
    def post(path, document, **fields):
        return api.post(path, {"file": file_of(document), **fields}, format="multipart")

    assert post("libraries/", DOCUMENT).json()["name"] == OURS.name
    made = post("libraries/", GNPY).json()
    assert (made["name"], len(made["modes"])) == ("vendor", 6)
    assert "span_km is 0" in errors(post("libraries/", DOCUMENT | {"span_km": 0}))["file"]
    added = post(f"libraries/{library.pk}/modes/", GNPY, transceiver="b").json()
    assert [mode["name"] for mode in added["modes"]] == [ZR.name, "other"]
    assert added["reading_notes"][0].startswith("Imported 1 mode")
    assert "not GNPy's" in errors(post(f"libraries/{library.pk}/modes/", DOCUMENT))["file"]


def test_a_run_answers_as_the_commands_do_whatever_becomes_of_its_library(api, run, library):
    given = run.topology.network, run.design, ZR.name, OURS
    optics = Optics(*given)
    expected = {
        "optics/": optics.document(),
        "noise/?lightpath=2": optics.noise_document(1),
        "gnpy/": gnpy_line(optics, int(optics.worst_first[0])).document(),
        "parts/": Parts(*given).document(),
        "library/": DOCUMENT,
    }
    other = {"name": "Other", "modes": library_to_document(DEFAULT_LIBRARY)["modes"]}
    assert api.patch(f"libraries/{library.pk}/", other).json()["amplifier_price"] == 900
    assert {path: api.get(f"runs/{run.pk}/{path}").json() for path in expected} == expected
    assert api.delete(f"libraries/{library.pk}/").status_code == 204
    assert {path: api.get(f"runs/{run.pk}/{path}").json() for path in expected} == expected
    now = api.get(f"runs/{run.pk}/").json()
    assert (now["library"], now["library_name"], now["mode"]) == (None, OURS.name, ZR.name)


def test_any_run_can_be_seen_in_another_mode_grid_or_library(api, member, demand_set, library):
    path = f"runs/{run_on(member, demand_set, {1: PATH}).pk}"
    found = api.get(f"{path}/optics/?mode=200G&grid=c40").json()
    assert (found["library"], found["mode"], found["grid"]) == ("Default", "200G", "c40")
    assert api.get(f"{path}/parts/?library={library.pk}").json()["price_unit"] == "EUR"
    assert "slot of 75 GHz" in errors(api.get(f"{path}/optics/?mode=200G&grid=c96"))[None]
    for query in ("parts/?mode=1T", "optics/?grid=x", "optics/?library=99", "gnpy/?lightpath=13"):
        assert list(errors(api.get(f"{path}/{query}"))) == [query.split("?")[1].split("=")[0]]


def test_a_run_needs_a_design_and_lengths(api, member):
    links = [{key: link[key] for key in "ab"} for link in RING["links"]]
    bare = actions.add_uniform_demands(member, actions.import_json(member, {"links": links}))
    run, queued = run_on(member, bare, {1: PATH}), actions.start_run(member, bare)
    for call in ("optics", "noise", "gnpy", "parts"):
        assert "length" in errors(api.get(f"runs/{run.pk}/{call}/"))[None]
        assert api.get(f"runs/{queued.pk}/{call}/").status_code == 404


def test_the_worker_gets_the_library_as_it_was_queued(api, demand_set, library):
    body = {"demand_set": demand_set.pk, "library": library.pk, "mode": ZR.name}
    first = api.post("runs/", body, HTTP_IDEMPOTENCY_KEY="k").json()
    api.patch(f"libraries/{library.pk}/", {"margin_db": 9})
    assert api.post("runs/", body, HTTP_IDEMPOTENCY_KEY="k").json()["id"] == first["id"]
    assert Attempt.claim_oldest(first["id"]).run.problem.library == OURS
    twin = api.post("libraries/", DOCUMENT | {"span_km": 70}).json()["id"]
    assert errors(api.post("runs/", body | {"library": twin}, HTTP_IDEMPOTENCY_KEY="k"))


@pytest.mark.parametrize(
    ("settings", "field"),
    [
        ({"mode": "100G"}, "mode"),
        ({"mode": ZR.name, "grid": "c64"}, "mode"),
        ({"method": "paper"}, "method"),
        ({"library": 99}, "library"),
    ],
)
def test_settings_that_the_library_rules_out(api, demand_set, library, settings, field):
    body = {"demand_set": demand_set.pk, "library": library.pk} | settings
    assert list(errors(api.post("runs/", body))) == [field]


def test_a_design_is_verified_with_a_library(api, run, library):
    body = {"demand_set": run.demand_set_id, "library": library.pk, "mode": ZR.name}
    body["design"] = design_to_document(run.design)
    assert api.post("verification/", body).json()["valid"]
    api.patch(f"libraries/{library.pk}/", {"margin_db": 15})
    assert {v["rule"] for v in api.post("verification/", body).json()["violations"]} == {10}


def test_a_study_and_its_runs_keep_the_library(api, signed_in, demand_set, library):
    body = {"demand_sets": [demand_set.pk], "trees": [1, 2], "library": library.pk}
    study = api.post("studies/", body | {"mode": ZR.name}).json()
    assert (study["library"], study["library_name"]) == (library.pk, OURS.name)
    finish_queued({1: PATH})
    assert api.get(f"runs/?library={library.pk}").json()["count"] == 2
    api.delete(f"libraries/{library.pk}/")
    assert {run.equipment_library for run in Run.objects.all()} == {OURS}
    assert "Ours &lt;i&gt;" in signed_in.get(study["page_url"]).text


def test_runs_compete_only_where_the_same_lightpaths_close(member, demand_set, run):
    repriced, stricter = (
        run_on(member, demand_set, {1: PATH}, mode=ZR.name, library=actions.add_library(member, e))
        for e in (replace(OURS, name="B", amplifier_price=1), replace(OURS, margin_db=3))
    )
    assert set(Run.objects.best_of_scenarios()) == {run, stricter}
    assert repriced.library_digest == run.library_digest


def test_a_library_moves_between_projects_and_outlives_its_own(api, member, library):
    project = actions.add_project(member, name="Plan")
    api.patch(f"libraries/{library.pk}/", {"project": project.pk})
    assert api.get(f"libraries/?project={project.pk}").json()["count"] == 1
    actions.delete(member, project)
    assert Library.objects.get().project == Project.objects.default()
