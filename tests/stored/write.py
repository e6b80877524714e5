"""Writes this version's fixture of stored data: `make fixture`.

Run it when releasing a version that changes the models. A released version's files never change:
`tests/system/test_stored_data.py` holds every later version to them.
"""

import json
import sqlite3
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from tests.installation import Installation

FOLDER = Path(__file__).parent
LINKS = b"from,to,km\nA,B,100\nB,C,200\nC,D,100\nD,A,200\n"
NODES = b"name,longitude,latitude\nA,8,50\nB,10,50\nC,10,52\nD,8,52\n"
DEMANDS = b"source,target,traffic\nA,C,25\nB,D,5\n"
PARTS = {
    "topologies": ("", "network/"),
    "demand-sets": ("", "requests/"),
    "drawings": ("", "design/"),
    "runs": ("", "history/", "design/"),
    "studies": ("", "results/"),
    "projects": ("",),
    "libraries": ("", "file/"),
}


def fill(api):
    """Every kind of demand set, and runs that ended in each way that a member can bring about."""
    for example in api.get("topologies/")["results"]:
        api.fetch("DELETE", f"topologies/{example['id']}/")
    files = {"file": ("ring.csv", LINKS), "node_file": ("nodes.csv", NODES)}
    topology = {"topology": api.post("topologies/", data={"name": "Málaga"}, files=files)["id"]}
    listed = {"kind": "list", "requests": [{"source": "A", "target": "C", "count": 2}]}
    uniform, random, _ = (
        api.post("demand-sets/", topology | body)["id"]
        for body in ({"kind": "uniform"}, {"kind": "random", "seed": 7}, listed)
    )
    options = topology | {"kind": "file", "capacity": 10}
    api.post("demand-sets/", data=options, files={"file": ("june.csv", DEMANDS)})
    runs = [
        api.post("runs/", {"demand_set": uniform, "time_limit_s": 2} | settings)
        for settings in (
            {"trees": 2, "reach_km": 1500, "name": "=SUM(A1)", "notes": "<script>"},
            {"trees": 1, "method": "paper"},
            {"demand_set": random, "work_limit": 2, "patience_s": 1, "seed": 3},
            {"reach_km": 50},
            {},
        )
    ]
    api.post(f"runs/{runs[-1]['id']}/cancel/")
    for run in runs:
        api.wait_for_end(run)
    build_on(api, runs[1], more_demands=random)
    place_roadms(api, runs[1])
    protect(api, runs[1])
    work_as_a_team(api, runs[1])
    for run in api.get("runs/")["results"]:
        api.wait_for_end(run)


def build_on(api, run, more_demands):
    """A drawing, runs that were given a design in each way, and two studies."""
    design = api.get(f"runs/{run['id']}/design/")
    drawn = {"topology": run["topology"], "subnetworks": design["subnetworks"]}
    drawing = {"drawing": api.post("drawings/", drawn)["id"]}
    for settings in (
        {"fix": drawing, "channels": 40, "grid": "c48"},
        {"fix": {"run": run["id"]}, "keep_lightpaths": True, "demand_set": more_demands},
        {"fix": {"design": design}, "new_trees": True},
        {"start_from": run["id"], "trees": 2, "channels": 1},
    ):
        api.post("runs/", {"demand_set": run["demand_set"], "time_limit_s": 2} | settings)
    sweep = {"demand_sets": [run["demand_set"]], "time_limit_s": 2}
    api.post("studies/", sweep | {"trees": [1, None], "reaches_km": [300, None]})
    cancelled = api.post("studies/", sweep | {"seeds": [1, 2], "fix": drawing})
    api.post(f"studies/{cancelled['id']}/cancel/")


def place_roadms(api, run):
    """Each way to ask for ROADM nodes, and a run and a drawing that keep some."""
    usual = {"demand_set": run["demand_set"], "time_limit_s": 2}
    api.post("runs/", usual | {"fewest_roadms": True, "channels": 3})
    api.post("studies/", {"demand_sets": [run["demand_set"]], "roadms": [0, 4], "time_limit_s": 2})
    named = api.wait_for_end(api.post("runs/", usual | {"roadms": 2, "roadm_sites": ["A"]}))
    api.post("runs/", usual | {"fix": {"run": named["id"]}, "keep_lightpaths": True})
    design = api.get(f"runs/{named['id']}/design/")
    wiring = {part: design[part] for part in ("subnetworks", "roadms")}
    api.post("drawings/", wiring | {"topology": run["topology"]})


def protect(api, run):
    """Backups with ROADM nodes and without, requests with none, and a run that keeps backups."""
    usual = {"demand_set": run["demand_set"], "time_limit_s": 2, "protect": True}
    api.post("runs/", usual | {"reach_km": 400, "trees": 2})
    safe = api.wait_for_end(api.post("runs/", usual | {"duplex": True, "fewest_roadms": True}))
    api.post("runs/", usual | {"fix": {"run": safe["id"]}, "keep_lightpaths": True})


def work_as_a_team(api, run):
    """A project, an edited copy, a library, runs that close and that do not, and an approval."""
    project = {"project": api.post("projects/", {"name": "Lease"})["id"]}
    lease = {"add_links": [{"id": "lease", "a": "A", "b": "C", "km": 250}]}
    edits = lease | {"rename_nodes": {"D": "Đ"}}
    copy = api.post(f"topologies/{run['topology']}/copy/", edits | project)
    hub = api.post("demand-sets/", {"topology": copy["id"], "kind": "hub", "hubs": ["A"]})
    api.post(f"demand-sets/{hub['id']}/grow/", {"percent": 20})
    library = api.post(
        "libraries/", api.get("libraries/default/") | {"name": "Ours", "margin_db": 6}
    )
    usual = {"demand_set": hub["id"], "library": library["id"], "time_limit_s": 2}
    api.post("runs/", usual | {"mode": "400G"})
    api.post("runs/", usual | {"fix": {"run": run["id"]}, "new_trees": True})
    closing = api.wait_for_end(api.post("runs/", usual | {"mode": "100G", "fewest_roadms": True}))
    api.post(f"runs/{closing['id']}/approve/")


def answers(api):
    """All that the API says of what is stored, by path, without the server's address."""
    found = {
        path: api.get(path)
        for collection, parts in PARTS.items()
        for item in api.get(f"{collection}/")["results"]
        for path in (f"{collection}/{item['id']}/{part}" for part in parts)
    }
    text = json.dumps(found).replace(api.url.removesuffix("/api/v1/"), "")
    return json.loads(text, object_hook=without_wording)


def without_wording(values):
    """These sentences are not stored, so a later version may put them better."""
    worded = "proof", "sentence", "verdict"
    return {key: value for key, value in values.items() if key not in worded}


def main():
    with tempfile.TemporaryDirectory() as folder, Installation(folder) as site:
        token = site.api.token
        site.serve()
        fill(site.api)
        expected = {"token": token, "answers": answers(site.api)}
        site.dfop("manage", "backup", FOLDER / f"backup-{version('dfop')}.jsonl.gz")
        site.kill_everything()
        with closing(sqlite3.connect(site.folder / "data" / "dfop.db")) as database:
            database.execute("DELETE FROM planner_worker")
            dump = "\n".join(database.iterdump())
    (FOLDER / f"{version('dfop')}.sql").write_text(dump + "\n", encoding="utf-8")
    (FOLDER / f"{version('dfop')}.json").write_text(json.dumps(expected) + "\n")


if __name__ == "__main__":
    main()
