"""Migrations on a database that has rows. `tests/system/test_stored_data.py` opens real ones."""

import pytest
from django.core.management import call_command
from django.db import connection

from planner.models import DemandSet, Run
from tests.planner.pages.designs import PATH, SHORTCUT, design_on, run_on


@pytest.mark.django_db(transaction=True)
def test_designs_survive_the_way_back_to_the_first_schema_and_forth(member, demand_set):
    trees = {1: PATH, 2: SHORTCUT}
    design = design_on(run_on(member, demand_set, trees).problem, trees)
    try:
        call_command("migrate", "planner", "0001", verbosity=0)
        with connection.cursor() as cursor:
            cursor.execute("SELECT document FROM planner_storeddesign")
            assert '"route"' in str(cursor.fetchone()[0])
    finally:
        call_command("migrate", verbosity=0)
    assert Run.objects.get().design == design
    assert Run.objects.get().project == Run.objects.get().topology.project
    assert Run.objects.get().project.is_default
    assert Run.objects.get().worst_cut == {"link": "BC", "lost": 7, "switched": 0}
    assert DemandSet.objects.get(pk=demand_set.pk).digest == demand_set.digest
