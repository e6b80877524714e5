"""The examples in docs/formats.md read as the page says."""

import re
from pathlib import Path

import pytest

from optimizer.formats import FORMATS, TEMPLATES
from optimizer.formats.shared.options import CHOICES, HELP
from tests.optimizer.formats.helpers import flows, links, problems, read

PAGE = (Path(__file__).parents[3] / "docs" / "formats.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```\w+\n([^`]+)```\nThis gives (.+)\.\n", PAGE)


@pytest.mark.parametrize(("text", "said"), EXAMPLES, ids=range(len(EXAMPLES)))
def test_an_example_gives_what_the_page_says(text, said):
    reading = read(text)
    unit = reading.traffic.unit or ""
    found = [f"{a}–{b} {km:.0f} km" for a, b, km in links(reading)]
    found += [f"{a}→{b} {value:g} {unit}".strip() for a, b, value in flows(reading)]
    assert ", ".join(found) == said


def test_every_text_format_has_an_example():
    shown = {read(text).format for text, _ in EXAMPLES}
    assert shown == {name for name in FORMATS if "workbook" not in name}


def test_the_broken_example_is_refused_as_shown():
    [(text, shown)] = re.findall(r"```\w+\n([^`]+)```\nThis is refused:\n\n((?:    .+\n)+)", PAGE)
    assert problems(text) == [line.strip() for line in shown.splitlines()]


def test_every_option_and_template_is_listed():
    names = [*HELP, *TEMPLATES, *(value for values in CHOICES.values() for value in values)]
    assert [name for name in names if f"`{name}`" not in PAGE] == []
