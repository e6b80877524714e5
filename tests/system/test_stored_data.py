"""Data that a released version stored: upgraded, backed up, restored and moved to Postgres."""

import json
import os
import sqlite3
from contextlib import closing

import pytest

from tests.installation import Api
from tests.servers import ON_SERVICES, once
from tests.stored.write import FOLDER, answers
from tests.system.runs import assert_design_is_valid, assert_finishes_once


def kept(now, then):
    """`now`, without the fields that later versions have added."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: kept(now[key], then[key]) for key in then if key in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return [kept(*pair) for pair in zip(now, then, strict=True)]
    return now


def assert_all_is_in_a_project(api, then):
    """What was stored before there were projects is in the default one."""
    projects = api.get("projects/")["results"]
    assert len(projects) == max(1, sum(path.startswith("projects/") for path in then))
    assert sum(project["is_default"] for project in projects) == 1
    for kind in ("topologies", "demand-sets", "drawings", "runs", "studies"):
        counts = (api.get(f"{kind}/?project={project['id']}")["count"] for project in projects)
        assert sum(counts) == api.get(f"{kind}/")["count"]


def pipe_backup(source, target):
    os.mkfifo(pipe := source.folder / "pipe")
    writer = source.start("dfop", "manage", "backup", "-", stdout=pipe)
    reader = target.start("dfop", "manage", "restore", "-", stdin=pipe)
    assert (reader.wait(120), writer.wait(120)) == (0, 0)


@pytest.fixture(scope="module", params=sorted(FOLDER.glob("*.sql")), ids=lambda dump: dump.stem)
def old(request, install):
    """This version, serving an earlier version's embedded database."""
    written = json.loads(request.param.with_suffix(".json").read_text())
    with install(DATABASE_URL="", REDIS_URL="") as site:
        (site.folder / "data").mkdir()
        with closing(sqlite3.connect(site.folder / "data" / "dfop.db")) as database:
            database.executescript(request.param.read_text(encoding="utf-8"))
        if ON_SERVICES:  # Here it is only what a restored copy is compared with.
            site.start_apart(workers=0, sweep=False, web=1)
        else:
            site.serve()
        site.api, site.answers = Api(site.url, written["token"]), written["answers"]
        yield site


@once
def test_it_reads_as_it_did(old):
    assert kept(answers(old.api), old.answers) == old.answers
    assert_all_is_in_a_project(old.api, old.answers)
    designs = [run for run in old.api.get("runs/")["results"] if run["wavelengths"]]
    assert designs
    for run in designs:
        assert_design_is_valid(old, run)


@pytest.mark.parametrize("backup", sorted(FOLDER.glob("backup-*")), ids=lambda path: path.name)
def test_an_earlier_versions_own_backup_restores(backup, install):
    version = backup.name.removeprefix("backup-").removesuffix(".jsonl.gz")
    written = json.loads((FOLDER / f"{version}.json").read_text())
    with install() as site:
        site.dfop("manage", "restore", backup)
        site.start_apart(workers=0, sweep=False, web=1)
        assert (
            kept(answers(Api(site.url, written["token"])), written["answers"]) == written["answers"]
        )
        assert_all_is_in_a_project(api := Api(site.url, written["token"]), written["answers"])
        assert not api.post("projects/", {"name": "Next"})["is_default"]


def test_a_backup_restores_whole_on_this_back_end_and_again_from_there(old, install):
    backup = old.folder / "dfop.jsonl.gz"
    old.dfop("manage", "backup", backup)
    assert backup.stat().st_mode & 0o077 == 0
    # The first is prepared, as Compose has it by now. Its examples make way.
    with install(prepared=True) as new, install() as third:
        new.dfop("manage", "restore", backup)
        pipe_backup(new, third)

        third.start_apart(workers=1, sweep=False, web=1)
        third.api = Api(third.url, old.api.token)
        assert answers(third.api) == answers(old.api)
        [latest, *_, first] = third.api.get("runs/")["results"]
        run = third.api.post("runs/", {"demand_set": latest["demand_set"], "time_limit_s": 0.5})
        assert assert_finishes_once(third, run)["id"] > latest["id"]
        asked = {"demand_set": latest["demand_set"], "roadm_sites": ["A"], "time_limit_s": 2}
        assert assert_finishes_once(third, third.api.post("runs/", asked))["roadm_count"] == 1
        original = f"topologies/{first['topology']}/exports/original/"
        assert third.api.fetch("GET", original).content == old.api.fetch("GET", original).content
