import json

import pytest

from optimizer.errors import InputError
from optimizer.formats.tools.gnpy_modes import read_gnpy_modes
from optimizer.library import DEFAULT_LIBRARY, Mode
from optimizer.planning.gnpy_line import gnpy_line
from optimizer.planning.optics import Optics
from tests.optimizer.lit import FORK, fork

ENTRY = {"format": "fast", "baud_rate": 64e9, "OSNR": 21, "bit_rate": 400e9, "min_spacing": 75e9}
FAST = Mode("fast", 400, 64, 75, 21, 1)


def equipment(**varieties):
    listed = [{"type_variety": name, "mode": modes} for name, modes in varieties.items()]
    return {"SI": [{"power_dbm": 1}], "Transceiver": listed}


def read(document, transceiver=None):
    return read_gnpy_modes(json.dumps(document).encode(), transceiver)


def test_a_mode_comes_in_dfops_units_and_unpriced():
    assert read(equipment(a=[ENTRY | {"cost": 1}])).modes == (FAST,)


def test_the_yang_form_gives_the_same():
    in_text = {key: str(value) for key, value in ENTRY.items()}
    assert read({"gnpy-eqpt-config:equipment": equipment(a=[in_text])}).modes == (FAST,)


def test_a_shared_name_gets_its_variety_unless_one_is_chosen():
    both = equipment(a=[ENTRY], b=[ENTRY | {"equalization_offset_db": 2}])
    assert [(m.name, m.launch_dbm) for m in read(both).modes] == [("a fast", 1), ("b fast", 3)]
    assert read(both, "a").modes == (FAST,)


def test_an_exported_line_gives_back_its_mode():
    exported = gnpy_line(Optics(FORK, fork(), "300G"), 0).equipment
    assert read(exported).added_to(DEFAULT_LIBRARY) == DEFAULT_LIBRARY


def test_a_mode_that_is_imported_again_keeps_its_price():
    library = read(equipment(a=[ENTRY | {"format": "100g"}])).added_to(DEFAULT_LIBRARY)
    assert (len(library.modes), library.modes[0].osnr_db, library.modes[0].price) == (4, 21, 5)


@pytest.mark.parametrize(
    ("document", "transceiver", "said"),
    [
        ({"elements": []}, None, "not GNPy's equipment file"),
        (equipment(a=[]), None, "has 0 modes"),
        (equipment(a=[ENTRY]), "z", "no transceiver .z."),
        (equipment(a=[ENTRY, ENTRY]), None, "occurs twice"),
        (equipment(a=[ENTRY | {"OSNR": None}]), None, r"\[0\].mode\[0\]: OSNR.* is missing"),
        (equipment(a=[ENTRY | {"baud_rate": 64}]), None, "baud_rate, as baud_gbd, is 6.4e-08"),
        (equipment(a="fast"), None, "must be a list of objects"),
    ],
)
def test_a_broken_file_is_refused(document, transceiver, said):
    with pytest.raises(InputError, match=said):
        read(document, transceiver)
