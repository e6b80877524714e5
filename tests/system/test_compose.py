"""docker-compose.yml, as far as it can be tried without a Docker engine."""

import os
import re
import subprocess
from pathlib import Path

import pytest
import requests
import yaml

from tests.installation import SCRIPTS, wait_for
from tests.servers import once
from tests.system.runs import assert_finishes_once, submit_short_run

ROOT = Path(__file__).parents[2]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
DOT_ENV = {"POSTGRES_PASSWORD": "unused", "DFOP_SECRET_KEY": os.urandom(40).hex()}


def environment(**dot_env):
    """What Compose gives DFOP's services, but for the addresses of Postgres and Redis."""
    values = DOT_ENV | dot_env
    return {
        name: re.sub(r"\$\{(\w+):[-?](.*?)\}", lambda m: values.get(m[1], m[2]), text)
        for name, text in SERVICES["web"]["environment"].items()
        if not name.endswith("_URL")
    }


def on_this_machine(site, words):
    address = f"127.0.0.1:{site.port}"
    return [re.sub(r"[\d.]+:8000", address, word).replace("$$", "$") for word in words]


def is_healthy(site, service):
    kind, *command = on_this_machine(site, SERVICES[service]["healthcheck"]["test"])
    env = site.env | {"PATH": f"{SCRIPTS}{os.pathsep}{site.env['PATH']}"}
    return not subprocess.run(command, shell=kind != "CMD", env=env, capture_output=True).returncode


@once
def test_the_file_is_valid():
    schema = ("--builtin-schema", "vendor.compose-spec")
    subprocess.run([SCRIPTS / "check-jsonschema", *schema, ROOT / "docker-compose.yml"], check=True)
    for name, service in SERVICES.items():
        assert service.get("depends_on", {}).keys() <= SERVICES.keys()
        assert "healthcheck" in service or name == "migrate"
        assert "build" in service or service["user"] != "root"
    assert not SERVICES["worker"].keys() & {"ports", "container_name"}  # Either stops --scale.
    assert re.findall(r"^USER (.*)", (ROOT / "Dockerfile").read_text(), re.M) == ["dfop"]


@pytest.mark.usefixtures("postgres")
def test_its_commands_make_a_working_service(install):
    with install(**environment()) as site:
        checked = ("web", "worker", "sweep")
        assert not any(is_healthy(site, service) for service in checked)
        assert site.start(*SERVICES["migrate"]["command"]).wait(60) == 0
        processes = [
            site.start(*on_this_machine(site, SERVICES[service]["command"]))
            for service in (*checked, "worker")
        ]
        wait_for(lambda: site.health()["workers"] == 2, "two workers")
        wait_for(lambda: all(is_healthy(site, service) for service in checked), "health")
        for run in [submit_short_run(site) for _ in range(4)]:
            assert_finishes_once(site, run)
        for process in processes:
            process.terminate()
        assert [process.wait(10) for process in processes] == [0] * 4
        assert "Traceback" not in site.log.read_text()


@once
def test_behind_tls(install):
    names = {"DFOP_ALLOWED_HOSTS": "dfop.example", "DFOP_TRUSTED_ORIGINS": "https://b.example:8443"}
    with install(prepared=True, **environment(DFOP_BEHIND_TLS="1", **names)) as site:
        report = site.dfop("manage", "check", "--deploy", "--fail-level", "WARNING")
        assert "no issues (1 silenced)" in report  # Its advice to preload.
        site.serve()
        page = f"{site.url}/accounts/sign-in/"

        def get(headers):
            return requests.get(page, headers=headers, allow_redirects=False, timeout=30)

        proxied = get({"Host": "dfop.example", "X-Forwarded-Proto": "https"})
        assert (proxied.status_code, "Secure" in proxied.headers["Set-Cookie"]) == (200, True)
        assert get({"Host": "dfop.example"}).headers["Location"].startswith("https://dfop.example/")
        assert get({"Host": "other.example", "X-Forwarded-Proto": "https"}).status_code == 400
        assert proxied.headers["Strict-Transport-Security"] == "max-age=31536000; includeSubDomains"

        def sign_in(origin):
            token = proxied.cookies["csrftoken"]
            headers = {"Host": "b.example", "X-Forwarded-Proto": "https", "Origin": origin}
            headers |= {"Cookie": f"csrftoken={token}", "X-CSRFToken": token}
            return requests.post(page, headers=headers, timeout=30).status_code

        assert (sign_in("https://b.example:8443"), sign_in("https://b.example:444")) == (200, 403)
        assert "https://b.example:444 does not match any trusted origins" in site.log.read_text()
