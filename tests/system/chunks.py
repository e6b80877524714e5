"""What both web servers must do with a body that comes in chunks, with no declared length."""

import re
import socket
from itertools import repeat

import requests

from planner import limits


def in_chunks(session, method, url, **options):
    request = session.prepare_request(requests.Request(method, url, **options))
    body = request.body if isinstance(request.body, bytes) else request.body.encode()
    del request.headers["Content-Length"]
    request.prepare_body((body[at : at + 7] for at in range(0, len(body), 7)), None)
    return session.send(request, timeout=60)


def assert_chunked_bodies_are_read(site):
    with requests.Session() as api:
        api.headers["Authorization"] = f"Token {site.api.token}"
        topologies = f"{site.api.url}topologies/"
        made = in_chunks(api, "POST", topologies, files={"file": ("n.csv", "from,to\nA,B\n")})
        assert (made.status_code, made.json()["link_count"]) == (201, 1)
        url = made.json()["url"]
        assert in_chunks(api, "PATCH", url, json={"name": "Chunks"}).json()["name"] == "Chunks"

        large = api.patch(url, repeat(b" " * limits.MB, 66), timeout=60)
        assert large.status_code == 413
        assert large.json()["errors"][0]["message"].startswith("That is 66 MB")

        with socket.create_connection(("127.0.0.1", site.port), 30) as raw:
            head = "POST /api/v1/runs/ HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked"
            raw.sendall(f"{head}\r\n\r\nzz\r\n".encode())
            assert raw.recv(100).split()[1] == b"400"
        api.delete(url, timeout=60)

    with requests.Session() as browser:
        page = f"{site.url}/accounts/sign-in/"
        [token] = re.findall(r'csrfmiddlewaretoken" value="(\w+)', browser.get(page).text)
        form = {"csrfmiddlewaretoken": token, "username": "in-chunks", "password": "wrong"}
        assert 'value="in-chunks"' in in_chunks(browser, "POST", page, data=form).text
