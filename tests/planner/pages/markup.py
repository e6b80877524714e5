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


def of_class(svg, name):
    return [e for e in ElementTree.fromstring(svg).iter() if name in e.get("class", "").split()]
