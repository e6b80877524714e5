"""Refusals. `tests/system/test_stored_data.py` has the round trips."""

import gzip

import pytest
from django.core.management import CommandError, call_command

from optimizer.edits import Edits
from planner import actions
from planner.actions import members
from planner.models import Topology, Upload
from tests.planner.libraries.conftest import OURS
from tests.planner.pages.designs import PATH, run_on
from tests.planner.test_access import stored

pytestmark = pytest.mark.django_db(transaction=True)

OLD_DESIGN = b'{"model": "planner.storeddesign", "pk": 1, "fields": {"document": {}}}'


@pytest.fixture
def backup(tmp_path):
    actions.import_from_catalogue(None, "star")
    call_command("backup", tmp_path / "dfop.jsonl.gz")
    return tmp_path / "dfop.jsonl.gz"


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda data: data[:-20], "not a whole DFOP backup"),
        (gzip.decompress, "not a whole DFOP backup"),
        (lambda data: gzip.compress(b'{"nodes": []}\n'), "not a whole DFOP backup"),
        (lambda data: gzip.compress(gzip.decompress(data).partition(b"\n")[2]), "not a whole"),
        (lambda data: gzip.compress(OLD_DESIGN), "not a whole DFOP backup"),
        (lambda data: b"", "empty"),
    ],
    ids=["cut off", "unpacked", "another file", "a row missing", "a broken design", "empty"],
)
def test_a_damaged_backup_changes_nothing(backup, damage, words):
    backup.write_bytes(damage(backup.read_bytes()))
    actions.import_from_catalogue(None, "italy")
    with pytest.raises(CommandError, match=words):
        call_command("restore", backup)
    assert [topology.name for topology in Topology.objects.all()] == ["italy", "star"]


def test_members_work_is_never_overwritten(backup, topology):
    with pytest.raises(CommandError, match="has members already"):
        call_command("restore", backup)
    assert Topology.objects.count() == 2


def test_a_path_that_cannot_be_used_is_named(backup):
    for command, path in (("backup", backup / "below"), ("restore", backup.with_name("absent"))):
        with pytest.raises(CommandError, match=f"Cannot .* {path}"):
            call_command(command, path)


def test_projects_approvals_families_libraries_and_viewers_come_back(member, demand_set, tmp_path):
    project = actions.add_project(member, name="Plan")
    placed = {"project": project, "library": actions.add_library(member, OURS, project=project)}
    actions.approve(member, run_on(member, demand_set, {1: PATH}, **placed))
    actions.copy_topology(member, demand_set.topology, Edits(rename_nodes={"A": "Z"}))
    members.add_member("eve", viewer=True)
    before = stored()
    call_command("backup", tmp_path / "dfop.jsonl.gz")
    call_command("flush", interactive=False)
    call_command("restore", tmp_path / "dfop.jsonl.gz")
    assert {row for row in stored() if row[0] is not Upload} == {
        row
        for row in before
        if row[0] is not Upload  # On Postgres its bytes print as an address.
    }
