"""Reading what a page or a picture says."""

import re
from html import unescape
from xml.etree import ElementTree


def text_of(response, status=200):
    """The page's words, with single spaces between them."""
    assert response.status_code == status
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def section(client, address, element):
    """What htmx gets when it is about to replace the element with this id."""
    return client.get(address, headers={"HX-Request": "true", "HX-Target": element})


def follow(client, response, words):
    """The page behind the link that starts with these words."""
    return client.get(unescape(re.search(rf'href="([^"]*)">{words}', response.text)[1]))


def of_class(svg, name):
    return [e for e in ElementTree.fromstring(svg).iter() if name in e.get("class", "").split()]


def fields(demand_set, **changes):
    """The form for a run, as it is sent untouched."""
    return {"demand_set": demand_set.pk, "method": "auto", "time_limit_s": 60, "seed": 0} | changes


def value(response, name):
    return re.search(rf'<input [^>]*?name="{name}"(?: value="(.*?)")?', response.text)[1]


def selected(response, name):
    options = re.search(rf'<select [^>]*?name="{name}".*?</select>', response.text, re.DOTALL)[0]
    return re.search(r'value="([^"]*)" selected', options)[1]
