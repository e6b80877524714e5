"""Tags and filters for the pages' templates."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from html import escape
from typing import Any

from django import template
from django.contrib.auth.models import User
from django.utils import dateformat, timezone
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from optimizer.grid import Grid, choose
from optimizer.result import Fit
from planner.comparison import ChangedPart, ComparedRow
from planner.diagrams.positions import is_automatic
from planner.models import Item, Run, Study
from planner.models.doubts import Doubt
from planner.tables import wording
from planner.tables.design import Table
from planner.tables.facts import more_limits_of
from planner.tables.parts import cost_of
from planner.verdict.clauses import channel_limit
from planner.verdict.offers import address_of

register = template.Library()

for word in (wording.number, wording.bound, wording.gap, wording.tenths, wording.duration):
    register.filter(word)
register.filter(wording.frequency)
register.filter(wording.hundredths)
register.filter(wording.money)
register.filter(wording.counted)
register.filter(wording.share)
register.filter(cost_of)
register.filter("has_automatic_layout", is_automatic)
register.filter(address_of)
register.filter("more_limits", more_limits_of)

_OUTCOMES = {
    "queued": ("Queued", ""),
    "running": ("Running", "info"),
    "cancelled": ("Cancelled", ""),
    "failed": ("Failed", "error"),
    "feasible": ("Finished", "good"),
    "optimal": ("Optimal", "good solid"),
    "infeasible": ("Infeasible", "warning"),
    "unknown": ("No design", "warning"),
}


@register.simple_tag
def outcome(
    state: str,
    status: str = "feasible",
    wavelengths: int | None = None,
    fixed: int | None = None,
    doubt: Doubt | None = None,
    fewest_proven: bool | None = None,
    fit: Fit | None = None,
    unprotected: int | None = None,
    grid: Grid | None = None,
) -> SafeString:
    """A badge with the state, or once that is finished, with how it came out."""
    if status == "optimal" and fewest_proven is False:  # Only its W is, and the nodes come first.
        status = "feasible"
    label, tone = _OUTCOMES[status if state == Run.State.FINISHED else state]
    if tone == "warning" and wavelengths is not None:
        label = "Not all protected" if unprotected and fit in (None, "fits") else "Over budget"
    elif "good" in tone and grid and (wavelengths or 0) > grid.channels:
        label, tone = "Beyond the grid", "warning"
    elif fixed and label in ("Optimal", "Infeasible"):
        label += " as built"
    if doubt and "status" in doubt["unproven"] and state == Run.State.FINISHED:
        label, tone = (
            label if label in ("Over budget", "Beyond the grid") else f"{label}? Unproven",
            "warning",
        )
    return format_html('<span class="badge {}">{}</span>', tone, label)


@register.filter
def badge(run: Run) -> SafeString:
    proven = run.findings.get("fewest_roadms", {}).get("proven")
    shortfall = (
        (run.findings.get("budget") or {}).get("fit"),
        run.unprotected_count,
        run.frequency_grid,
    )
    return outcome(
        run.state, run.status, run.wavelengths, run.fixed_id, run.doubt, proven, *shortfall
    )


@register.filter
def excess(run: Run) -> int:
    """Its wavelengths beyond the budget or the grid."""
    return max((run.wavelengths or 0) - channel_limit(run), 0)


@register.filter
def frequency_grid(study: Study) -> Grid:
    channels, grid, mode = map(study.settings.get, ("channels", "grid", "mode"))
    return choose(channels, grid, study.equipment_library.mode(mode))[1]


@register.filter
def by_run(row: ComparedRow) -> Iterable[tuple[str, str, bool]]:
    return zip(row["texts"], row["difference_texts"], row["best"], strict=True)


@register.filter
def counts_by_run(part: ChangedPart) -> Iterable[tuple[int, str, float | None]]:
    texts = (f"{by:+,}".replace("-", "−") if by else "" for by in part["differences"])
    return zip(part["counts"], texts, part["costs"], strict=True)


@register.filter
def tally(items: Sequence[Item]) -> str:
    """Such as "2 studies", for a list of one kind."""
    meta = items[0]._meta
    return f"{len(items):,} {meta.verbose_name if len(items) == 1 else meta.verbose_name_plural}"


@register.filter
def moment(when: datetime) -> SafeString:
    """Short and relative while it is recent; the exact time is in the tooltip."""
    age, local = timezone.now() - when, timezone.localtime(when)
    if age < timedelta(minutes=1):
        text = "just now"
    elif age < timedelta(hours=1):
        text = f"{age.seconds // 60} min ago"
    elif age < timedelta(days=1):
        text = f"{age.seconds // 3600} h ago"
    else:
        text = dateformat.format(local, "j M Y")
    exact = dateformat.format(local, "j M Y, H:i T")
    return format_html('<time datetime="{}" title="{}">{}</time>', when.isoformat(), exact, text)


@register.filter
def controlled_by(item: Item, user: User) -> bool:
    return item.may_be_changed_by(user)


@register.simple_tag(takes_context=True)
def current_section(context: template.RequestContext) -> str:
    return context.request.path.split("/")[1]


@register.simple_tag
def options(choices: Iterable[tuple[Any, str]], chosen: object) -> SafeString:
    wanted = None if chosen is None else str(chosen)
    rows = ((value, " selected" * (str(value) == wanted), label) for value, label in choices)
    return format_html_join("", '<option value="{}"{}>{}</option>', rows)


@register.simple_tag
def cells(table: Table, row: Any) -> SafeString:
    written = (
        f'<td class="{column.style}">{escape(column.text(row))}</td>' for column in table.columns
    )
    return SafeString("".join(written))


@register.inclusion_tag("parts/sort_header.html", takes_context=True)
def sort_header(
    context: template.RequestContext,
    title: str,
    key: str,
    number: bool = False,
    hint: str = "",
    wide: bool = False,
    parameter: str = "ordering",
    current: str | None = None,
) -> dict[str, Any]:
    """A column's header that sorts by it, and the other way round when it already does."""
    current = context.request.GET.get(parameter) if current is None else current
    return {
        "id": f"{parameter}-{key}",
        "title": title,
        "number": number,
        "hint": hint,
        "wide": wide,
        "sorted": {key: "ascending", f"-{key}": "descending"}.get(current or ""),
        "href": _address(context, {parameter: f"-{key}" if current == key else key, "page": None}),
    }


@register.simple_tag(takes_context=True)
def page_address(context: template.RequestContext, parameter: str, number: int) -> str:
    return _address(context, {parameter: str(number)})


def _address(context: template.RequestContext, changes: dict[str, str | None]) -> str:
    query = context.request.GET.copy()
    for name, value in changes.items():
        query.setlist(name, [value] if value else [])
    return f"{context.request.path}?{query.urlencode()}"
