"""The API against its own descriptions: the examples in docs/api.md, and the OpenAPI schema."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import requests
import schemathesis

from planner import limits
from tests.servers import ON_SERVICES, once
from tests.system.runs import submit_short_run

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs" / "api.md"


@pytest.fixture(scope="module")
def site(install):
    with install(prepared=True) as site:
        assert site.api  # As the first member, it is an administrator.
        site.server = site.serve()
        yield site


def run_example(site, language, interpreter):
    [example] = re.findall(rf"```{language}\n(.*?)```", DOCS.read_text(encoding="utf-8"), re.S)
    env = site.env | {"DFOP_URL": site.url, "DFOP_TOKEN": site.api.token}
    command = [*interpreter, "-c", example]
    return subprocess.check_output(command, env=env, cwd=site.folder, text=True, timeout=120)


@once
@pytest.mark.skipif(not (shutil.which("curl") and shutil.which("jq")), reason="needs curl and jq")
def test_the_curl_example(site):
    printed = json.loads(run_example(site, "sh", ["bash", "-euo", "pipefail"]))
    design = json.loads((site.folder / "design.json").read_bytes())
    assert (design["wavelengths"], len(design["lightpaths"])) == (printed["wavelengths"], 12)
    assert "München" in (site.folder / "diagram.svg").read_text(encoding="utf-8")


@once
def test_the_python_example(site):
    printed = run_example(site, "python", [sys.executable])
    assert re.fullmatch(r"\d+ wavelengths for 12 lightpaths\n", printed)


@once
def test_the_reference_loads_only_files_of_its_own(site):
    browser = requests.Session()
    browser.get(site.url + site.user("ada")["sign_in_path"])
    assets = re.findall(r'(?:src|href)="([^"#]+)"', browser.get(f"{site.url}/api/docs/").text)
    assert any("swagger-ui-bundle" in asset for asset in assets)
    assert all(asset.startswith("/") and browser.get(site.url + asset).ok for asset in assets)


@once
def test_an_upload_past_the_limit_is_refused(site):
    with pytest.raises(AssertionError, match=r"413 .* at most 64 MB"):
        site.api.post("topologies/", files={"file": bytes(limits.BODY_BYTES + 1)})


@once
def test_the_schema_is_valid_and_complete(site):
    assert "/api/v1/runs/" in site.dfop("manage", "spectacular", "--validate", "--fail-on-warn")


def test_every_call_can_succeed_with_the_answer_that_the_schema_gives(site):
    """Generated input seldom hits a finished run or makes a network, so these are written out."""
    first, second = (site.api.wait_for_end(submit_short_run(site)) for _ in range(2))
    authorised = {"Authorization": f"Token {site.api.token}"}
    schema = schemathesis.openapi.from_url(f"{site.url}/api/schema/", headers=authorised)
    topology, demand_set = {"topology": first["topology"]}, {"demand_set": first["demand_set"]}
    star = {
        "file": site.api.fetch("GET", f"topologies/{first['topology']}/exports/original/").content
    }
    design = site.api.get(f"runs/{first['id']}/design/")
    drawn = {"subnetworks": design["subnetworks"]}
    drawing = site.api.post("drawings/", topology | drawn)
    stray = {"subnetworks": [{"id": 1, "fibres": [{"link": "?", "from": "A", "to": "B"}]}]}
    sweep = {"demand_sets": [first["demand_set"]], "trees": [1, None], "time_limit_s": 0.5}
    study = site.api.post("studies/", sweep | {"fix": {"drawing": drawing["id"]}, "channels": 1})
    over_budget = [site.api.wait_for_end({"id": pk}) for pk in study["runs"]][-1]
    copy = site.api.post(f"topologies/{first['topology']}/copy/", {"add_nodes": ["New"]})
    content = site.api.get("libraries/default/")
    with_lengths = {"demand_set": site.api.uniform_demands("germany7"), "work_limit": 1}
    with_lengths |= {"library": site.api.post("libraries/", content)["id"], "mode": "100G"}
    lit = site.api.wait_for_end(site.api.post("runs/", with_lengths))["id"]
    modes = json.dumps(site.api.get(f"runs/{lit}/gnpy/")["equipment"])
    arguments = {
        "libraries_create": {"json": content},
        "libraries_modes_create": {"files": {"file": modes}},
        "drawings_create": {"json": topology | drawn},
        "drawings_check_create": {"json": demand_set | stray},
        "projects_create": {"json": {"name": "Backbone"}},
        "topologies_copy_create": {"json": {"route_factor": 1.3}},
        "topologies_differences_retrieve": {"params": {"since": copy["id"]}},
        "demand_sets_grow_create": {"json": {"percent": 20}},
        "studies_create": {"json": sweep},
        "topologies_create": {"files": star},
        "topologies_preview_create": {"files": star},
        "demand_sets_create": {"json": topology | {"kind": "random"}},
        "demand_sets_preview_create": {"files": star, "data": topology | {"kind": "file"}},
        "runs_create": {"json": demand_set | {"time_limit_s": 0.5}},
        "runs_check_create": {"json": demand_set},
        "verification_create": {"json": demand_set | {"design": design | {"lightpaths": []}}},
        "comparison_retrieve": {"params": {"runs": f"{first['id']},{second['id']}"}},
    }
    ids = {"topologies": first["topology"], "demand-sets": first["demand_set"]}
    ids |= {"drawings": drawing["id"], "runs": over_budget["id"], "studies": study["id"]}
    ids |= {"projects": first["project"], "libraries": with_lengths["library"]}
    for found in schema.get_all_operations():
        operation = found.ok()
        if (method := operation.method.upper()) == "DELETE":
            continue
        path, described = operation.path.removeprefix("/api/v1/"), operation.definition.raw
        names = [
            p["schema"]["enum"] for p in described.get("parameters", ()) if p["name"] == "name"
        ]
        for name in names[0] if names else [None]:
            optical = path.endswith(("/optics/", "/noise/", "/gnpy/", "/parts/"))
            pk = lit if optical else ids.get(path.partition("/")[0])
            filled = path.format(id=pk, key="star", name=name)
            answer = site.api.fetch(method, filled, **arguments.get(described["operationId"], {}))
            assert str(answer.status_code) in described["responses"]
            kinds = described["responses"][str(answer.status_code)]["content"]
            assert answer.headers["Content-Type"].partition(";")[0] in kinds
            operation.validate_response(answer)


def schema_to_walk(site):
    """The schema, less the limit on subnetworks, which `test_sizes.py` tries.

    Schemathesis would meet that limit and the one on their fibres at once, in a body of 500 MB.
    """
    authorised = {"Authorization": f"Token {site.api.token}"}
    schema = requests.get(f"{site.url}/api/schema/?format=json", headers=authorised).json()
    for shape in schema["components"]["schemas"].values():
        shape.get("properties", {}).get("subnetworks", {}).pop("maxItems", None)
    (file := site.folder / "schema.json").write_text(json.dumps(schema))
    return file


def test_schemathesis_finds_no_fault(site):
    [worker] = site.server.children()
    worker.suspend()  # So that the runs which it starts, for up to a week each, use no processor.
    command = [
        *(site.scripts / "schemathesis", "run", schema_to_walk(site), "--url", site.url),
        *("--header", f"Authorization: Token {site.api.token}"),
        # Input of the right shape may still name no demand set, or be no network.
        *("--checks", "all", "--exclude-checks", "positive_data_acceptance"),
        # The slow walk through every boundary value is for Postgres, which is the stricter.
        *("--phases", "coverage,fuzzing" if ON_SERVICES else "fuzzing"),
        *("--max-examples", "10", "--seed", "1"),
        *("--generation-database", "none", "--suppress-health-check", "all"),
    ]
    # Each request searches the environment for proxies. Hypothesis stores its Unicode tables.
    env = {
        "PYTHONPATH": site.env["PYTHONPATH"],
        "HYPOTHESIS_STORAGE_DIRECTORY": ROOT / ".hypothesis",
    }
    done = subprocess.run(
        command, cwd=site.folder, env=env, capture_output=True, text=True, timeout=900
    )
    assert done.returncode == 0, done.stdout
    assert "Traceback" not in site.log.read_text()
