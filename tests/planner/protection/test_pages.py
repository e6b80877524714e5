"""A protected design on its page, in comparisons and in the exports."""

import io

import openpyxl

from tests.planner.pages.markup import section, text_of
from tests.planner.protection.designs import ASKED, run_with


def test_the_page_lists_the_others_and_qualifies_the_bound(signed_in, partly):
    text = text_of(signed_in.get(partly.get_absolute_url()))
    assert "2 of 6 requests protected, 2 unprotected, 2 unprotectable." in text
    assert "B K 1 unprotected these limits allow no second route that was found" in text
    assert "S H 1 unprotectable the network has no second route" in text
    assert "Proven bound, with all protected 4" in text and "does not hold for it" in text
    assert partly.gap is None


def test_a_trace_shows_both_routes(signed_in, partly):
    answer = section(signed_in, f"/runs/{partly.pk}/?source=A&target=H", "trace")
    assert "Working, on wavelength 1" in text_of(answer)
    assert "Backup, on wavelength 2 : A → B → K → H, 30.0 km" in text_of(answer)
    assert 'data-route="0"' in answer.text and 'data-mate="2 4 7"' in answer.text
    assert "has no backup" in section(signed_in, f"/runs/{partly.pk}/?lightpath=5", "trace").text


def test_the_table_has_roles_or_a_row_for_each_service(signed_in, partly):
    def rows(query, *keys):
        answer = section(signed_in, f"/runs/{partly.pk}/?{query}", "lightpaths")
        table = answer.context["lightpath_table"]
        return [[c.value(row) for c in table.columns if c.key in keys] for row in table.rows]

    assert rows("lightpaths=role", "request", "role")[:3] == [
        *([1, "backup"], [2, "backup"], [1, "working"])
    ]
    assert rows("lightpaths=-request", "request")[:3] == [[6], [5], [4]]
    query = "services=on&lightpaths=-backup_route"
    assert rows(query, "route", "backup_wavelength", "backup_route") == [
        ["A ↔ H", 2, "A ↔ B ↔ K ↔ H"],
        ["B ↔ K", None, None],
        ["H ↔ K ↔ S", None, None],
    ]


def test_the_workbook_has_roles_services_and_cuts(signed_in, partly):
    file = io.BytesIO(signed_in.get(f"/runs/{partly.pk}/export/tables.xlsx").content)
    book = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(file)}
    assert book["Lightpaths"][2][:5] == (2, 1, "backup", "A", "H")
    assert ("AH", "A – H", 0, 2) in book["Cuts"] and book["Node failures"][1] == ("K", 2, 0, 2)
    assert (len(book["Services"]), len(book["Without a backup"])) == (4, 5)
    assert ("Requests protected", "2", 2) in book["Summary"]


def test_a_comparison_has_the_counts_and_the_worst_cut(api, member, horseshoe, partly):
    whole = run_with(member, horseshoe, 4, **ASKED)
    compared = api.get(f"comparison/?runs={partly.pk},{whole.pk}").json()
    values = {row["key"]: row["values"] for row in compared["results"]}
    assert (values["protected"], values["worst_cut_link"]) == ([2, 4], ["BK", "HK"])
    assert f"Run {partly.pk} leaves 2 requests unprotected" in compared["caveats"][0]
