"""How a run's settings and results become columns."""

from dataclasses import asdict, replace
from typing import Any, NamedTuple, Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from optimizer.document import result_to_document
from optimizer.result import Result
from optimizer.settings import Setting
from planner import limits

FINDINGS = ("budget", "restrictions", "filtered", "protection")


def column_for(setting: Setting) -> models.Field:
    kind, default = setting.kind, setting.default
    options: dict[str, Any] = {"help_text": setting.help, "null": default is None}
    options |= {"blank": True} if default in (None, "") else {"default": default}
    if kind is list:
        return models.JSONField(help_text=setting.help, default=list, blank=True)
    if kind is bool:
        return models.BooleanField(**options)
    if kind is str:
        choices: Any = setting.choices
        return models.CharField(max_length=20 if choices else 100, choices=choices, **options)
    low, high = setting.range
    options["validators"] = [MinValueValidator(low), MaxValueValidator(high)]
    if symbol := {"km": "km", "seconds": "s"}.get(setting.unit):
        options["verbose_name"] = f"{setting.label.lower()} ({symbol})"
    return (models.IntegerField if kind is int else models.FloatField)(**options)


class Standing(NamedTuple):
    """The columns by which designs are ranked."""

    wavelengths: int | None
    roadm_count: int
    protected_count: int

    @classmethod
    def of(cls, result: Result) -> Self:
        roadms = len(result.design.roadms) if result.design else 0
        protected = result.protection.protected if result.protection else 0
        return cls(result.wavelengths, roadms, protected)


def columns_of(result: Result) -> dict[str, Any]:
    """A result's numbers by column: the inverse of `Run.numbers`."""
    counted = result.protection and replace(result.protection, others=())
    worst = result.shortfall[: limits.SHORTFALL_PAIRS]
    document = result_to_document(replace(result, design=None, protection=counted, shortfall=worst))
    unprotected = counted.unprotected if counted else 0
    bound, master = result.lower_bound, result.master_lp
    alike = ("status", "lp_bound", "lp_converged", "lp_value", "lp_gap")
    findings = (*FINDINGS, "fewest_roadms", "shortfall")
    return {
        **{name: getattr(result, name) for name in alike},
        **Standing.of(result)._asdict(),
        "unprotected_count": unprotected,
        # Such a bound says nothing of this design, and may even lie above its W.
        "gap": None if unprotected and bound and bound.needs_protection else result.gap,
        "lower_bound": bound.value if bound else None,
        "lower_bound_method": bound.method if bound else "",
        "master_lp": master.value if master else None,
        "master_lp_converged": master.converged if master else False,
        "reason": result.reason or "",
        "ending": result.ending or "",
        "stages": [asdict(stage) for stage in result.stages],
        "findings": {name: document[name] for name in findings if name in document},
    }
