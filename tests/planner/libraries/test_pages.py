from dataclasses import replace

from optimizer.formats.library_file import library_to_document, read_library
from optimizer.library import DEFAULT_LIBRARY, Mode
from planner import actions
from planner.models import Library, Run, Study
from tests.planner.libraries.conftest import GNPY, OURS, ZR, file_of
from tests.planner.pages.markup import fields, selected, text_of


def untouched(client, address):
    """The form of that page, as a browser sends it."""
    form = client.get(address).context["form"]
    parts = form, form.modes.management_form, *form.modes
    return {f.html_name: f.value() for part in parts for f in part if f.value() is not None}


def test_a_new_library_starts_from_the_default(signed_in):
    sent = untouched(signed_in, "/libraries/new/") | {"name": "Mine", "amplifier_price": ""}
    added = {"name": "X", "rate_gbps": 50, "baud_gbd": 25, "slot_ghz": 50, "osnr_db": 9}
    sent |= {f"modes-5-{name}": value for name, value in (added | {"launch_dbm": 0}).items()}
    page = signed_in.post("/libraries/new/", sent | {"modes-1-DELETE": "on"}, follow=True)
    assert "Amplifier unpriced" in text_of(page)
    first, _, *others = DEFAULT_LIBRARY.modes
    modes = first, *others, Mode(**added, launch_dbm=0)
    expected = replace(DEFAULT_LIBRARY, name="Mine", amplifier_price=None, modes=modes)
    assert read_library(signed_in.get(f"{page.request['PATH_INFO']}?file").content) == expected


def test_a_refused_edit_names_the_field_and_keeps_what_was_typed(signed_in, library):
    address = f"/libraries/{library.pk}/edit/"
    sent = untouched(signed_in, address) | {"notes": "typed"}
    for change, said in [
        ({"span_km": -1}, "Longest span (km): It is -1.0; it must be a number from 10 to 300 km."),
        ({"margin_db": ""}, "Margin (dB): This field is required."),
        ({"modes-0-slot_ghz": 50}, "too narrow for 60 GBd"),
        ({"modes-1-name": "Half"}, "Correct the modes"),
        ({"modes-0-DELETE": "on"}, "modes has 0 entries"),
        ({"modes-TOTAL_FORMS": ""}, "not saved"),
    ]:
        page = text_of(signed_in.post(address, sent | change))
        assert said in page
        assert "typed" in page
    assert Library.objects.get().equipment_library == OURS
    signed_in.post(address, sent | {"span_km": 70})
    assert Library.objects.get().equipment_library == replace(OURS, span_km=70)


def test_files_are_uploaded(signed_in, library):
    broken = file_of(library_to_document(OURS) | {"span_km": None})
    assert "span_km is missing" in text_of(signed_in.post("/libraries/upload/", {"file": broken}))
    page = signed_in.post("/libraries/upload/", {"file": file_of(GNPY)}, follow=True)
    assert "Added the library “vendor”. Imported 2 modes" in text_of(page)
    address = f"/libraries/{library.pk}/modes/"
    page = signed_in.post(address, {"file": file_of(GNPY), "transceiver": "z"})
    assert "there is no transceiver" in text_of(page)
    page = signed_in.post(address, {"file": file_of(GNPY), "transceiver": "a"}, follow=True)
    assert "fast 400 64 75 21 1 unpriced" in text_of(page)


def test_names_stay_text_and_each_page_names_the_library(signed_in, run, library):
    own = [f"/runs/{run.pk}/{page}" for page in ("", "optics/", "parts/", "library/")]
    stored = [f"/libraries/{library.pk}/{page}" for page in ("", "edit/", "delete/")]
    for address in (*own, *stored, "/libraries/", f"/runs/new/?like={run.pk}"):
        page = signed_in.get(address)
        assert OURS.name in text_of(page), address
        assert not [name for name in (OURS.name, ZR.name) if name in page.text], address


def test_the_modes_on_offer_follow_the_library(signed_in, demand_set, library):
    def checked(**changes):
        return signed_in.post("/runs/new/check/", fields(demand_set, library=library.pk, **changes))

    page = text_of(checked(mode="300G"))
    assert "ZR<b> (400 Gb/s, 100 GHz) 300G (not in this library)" in page
    assert "Not ready to run" in page
    assert 'name="mode"' not in checked(modes_of=library.pk).text
    assert "Ready to run" in text_of(checked(mode=ZR.name))


def test_a_study_takes_a_library(signed_in, demand_set, library):
    sent = {"topology": demand_set.topology_id, "demand_sets": demand_set.pk, "trees": "1"}
    signed_in.post("/studies/new/", fields(demand_set, library=library.pk, mode=ZR.name) | sent)
    assert Study.objects.get().equipment_library == Run.objects.get().equipment_library == OURS


def test_running_again_takes_the_library_as_the_run_had_it(signed_in, member, run, library):
    again, token = f"/runs/new/?like={run.pk}", f"run:{run.pk}"
    assert selected(signed_in.get(again), "library") == str(library.pk)
    actions.change_library(member, library, lambda now: replace(now, margin_db=9))
    assert selected(signed_in.get(again), "library") == token
    assert "has been edited since" in text_of(signed_in.get(f"/runs/{run.pk}/library/"))
    assert signed_in.post(f"/libraries/{library.pk}/delete/").url == "/libraries/"
    stale = signed_in.post("/runs/new/", fields(run.demand_set, library=library.pk))
    assert "That library has been deleted" in text_of(stale)
    signed_in.post("/runs/new/", fields(run.demand_set, library=token, mode=ZR.name))
    assert Run.objects.exclude(pk=run.pk).get().equipment_library == OURS
