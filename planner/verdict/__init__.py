"""A run's answer in one sentence and the clauses behind it, for its page, its files and the API."""

from typing import TypedDict

from planner.models import Run
from planner.survey import Survey
from planner.tables.wording import listed
from planner.verdict.caveats import assumptions, risks
from planner.verdict.clauses import Clause, Tone
from planner.verdict.design import QUESTIONS
from planner.verdict.longer import longer
from planner.verdict.offers import Offer, offers_for
from planner.verdict.states import state


class Verdict(TypedDict):
    sentence: str
    tone: Tone
    clauses: list[Clause]
    risks: list[str]
    assumptions: list[str]


class AdvisedVerdict(Verdict):
    offers: list[Offer]


def verdict_of(run: Run, survey: Survey | None) -> Verdict:
    """A run that goes on is judged by its numbers alone, since it is asked about every second."""
    survey = None if run.is_active else survey
    opening = state(run)
    asked = (question(run, survey) for question in QUESTIONS if run.has_design)
    answers = [answer for answer in asked if answer]
    ending = longer(run) if run.has_design and not run.is_active else None
    clauses = [each for each in (opening, *answers, ending) if each]

    parts = [each["phrase"] for each in (opening, ending) if each]
    if answers:
        subject = "This design"
        if opening:
            subject = "its best design so far" if run.is_active else "its best design"
        parts.insert(bool(opening), f"{subject} {listed([each['phrase'] for each in answers])}")
    tones = {each["tone"] for each in clauses}
    usual: Tone = "neutral" if opening or run.doubt else "good"
    return {
        "sentence": "; ".join(parts) + ".",
        "tone": "bad" if "bad" in tones else "warning" if "warning" in tones else usual,
        "clauses": clauses,
        "risks": list(risks(run, survey, clauses)) if survey else [],
        "assumptions": list(assumptions(run, survey)),
    }


def advised_verdict(run: Run, survey: Survey | None) -> AdvisedVerdict:
    """With what to do next, which may take a query."""
    verdict = verdict_of(run, survey)
    return {**verdict, "offers": offers_for(run, survey, verdict["clauses"])}
