import json
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from optimizer.library import DEFAULT_LIBRARY, Mode
from planner import actions
from tests.optimizer.formats.tools.test_gnpy_modes import ENTRY, equipment
from tests.planner.api.conftest import Api
from tests.planner.pages.designs import PATH, run_on

ZR = Mode("ZR<b>", 400, 60, 100, 15, 1, price=4000)
OURS = replace(DEFAULT_LIBRARY, name="Ours <i>", price_unit="EUR", amplifier_price=900, modes=(ZR,))
GNPY = equipment(a=[ENTRY], b=[ENTRY | {"format": "other"}])


def file_of(document, name="vendor.json"):
    return SimpleUploadedFile(name, json.dumps(document).encode())


@pytest.fixture
def api(member):
    return Api(member)


@pytest.fixture
def library(member):
    return actions.add_library(member, OURS)


@pytest.fixture
def run(member, demand_set, library):
    return run_on(member, demand_set, {1: PATH}, library=library, mode="zr<b>")
