"""Printing fronts and plans as tables for people."""

from collections.abc import Sequence
from dataclasses import replace

from ..analysis.advice import solve_ladder, with_today
from ..analysis.fronts import Fronts
from ..analysis.pins import Appraisal
from ..analysis.today import todays_award
from ..front.result import Front
from ..model.portfolio import Portfolio
from ..output.words import comparison, plans, tables, verdicts, wording
from ..output.words.amounts import money_note
from ..output.words.concentration import concentration_warnings
from ..output.words.names import RECOMMENDED
from ..output.words.years import check_sentences
from ..study import Study
from .running import interruptible
from .terminal import print_lines, print_table, tell


def print_front(study: Study, front: Front, max_tail_cost: float | None, time_limit: float | None = None) -> None:
    """Print a front and then the recommended plan, unless the study asks only the paper's question.

    The recommendation is a rung of the ladder, so with the segregation front that is solved too, within `time_limit`.
    """
    if front.portfolios and max_tail_cost is None:
        print_table(tables.front_table(study, front))
    print_lines(f"Status: {front.status}. {wording.status_sentences(front)[0]}")
    in_buyers_terms = study.format > 1 or front.against == "tail" or any(s.current_share for s in study.suppliers)
    if front.portfolios and in_buyers_terms:
        fronts = _to_recommend_from(study, front, max_tail_cost, time_limit)
        plan = fronts.recommended
        print_lines("", f"{RECOMMENDED}: {plans.decision(study, plan)}", verdicts.why_recommended(study, fronts))
        _print_plan(study, plan, RECOMMENDED, fronts.priced)


def print_priced(study: Study, plan: Portfolio) -> None:
    """Print one plan that was asked for, with its cost part by part."""
    print_lines(plans.decision(study, plan))
    _print_plan(study, plan, "This plan")
    print_lines("")
    print_table(tables.cost_table(plan))


def _to_recommend_from(study: Study, front: Front, max_tail_cost: float | None, time_limit: float | None) -> Fronts:
    if max_tail_cost is not None:
        return with_today(study, Fronts(capped=front, appetite=max_tail_cost, risk_weight=0.0))
    if front.against == "tail" or front.status == "partial":
        return with_today(study, Fronts.of(front))
    with interruptible() as interrupted:
        return replace(solve_ladder(study, time_limit=time_limit, should_stop=interrupted), segregation=front)


def _print_plan(study: Study, plan: Portfolio, label: str, others: Sequence[Portfolio] = ()) -> None:
    """Print what to know of a plan, who gets what, and its figures beside today's award and stock alone."""
    if assumed := plans.assumed_backups(study, plan):
        print_lines(assumed)
    print_lines(*concentration_warnings(study, plan, others), "")
    award = todays_award(study)
    tell("Warning", verdicts.award_caveats(award) if award else [])
    print_table(tables.decision_table(study, plan, award.shares if award else None))
    print_table(comparison.side_by_side([*comparison.baselines(study), Appraisal.of(study, plan, label)], brief=True))
    print_lines(money_note(study), *check_sentences(study, plan))
