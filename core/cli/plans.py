"""Fronts and plans as tables for people."""

from ..analysis.fronts import Fronts
from ..analysis.pins import Appraisal
from ..analysis.today import todays_award
from ..front.result import Front
from ..model.portfolio import Portfolio
from ..output.words import comparison, plans, tables, verdicts, wording
from ..output.words.amounts import money_note
from ..output.words.names import RECOMMENDED
from ..study import Study
from .terminal import print_lines, print_table, tell


def print_front(study: Study, front: Front, max_tail_cost: float | None) -> None:
    """The plan to choose follows the front, unless the study asks only the paper's question."""
    if front.portfolios and max_tail_cost is None:
        print_table(tables.front_table(study, front))
    print_lines(f"Status: {front.status}. {wording.status_sentences(front)[0]}")
    buyers = study.format > 1 or front.against == "tail" or any(s.current_share for s in study.suppliers)
    if front.portfolios and buyers:
        fronts = Fronts.of(front) if max_tail_cost is None else Fronts(capped=front, appetite=max_tail_cost)
        plan = fronts.recommended
        print_lines("", f"{RECOMMENDED}: {plans.decision(study, plan)}", verdicts.why_recommended(study, fronts), "")
        _print_plan(study, plan, RECOMMENDED)


def print_priced(study: Study, plan: Portfolio) -> None:
    print_lines(plans.decision(study, plan), "")
    print_table(tables.cost_table(plan))
    _print_plan(study, plan, "This plan")


def _print_plan(study: Study, plan: Portfolio, label: str) -> None:
    """Who gets what, and its figures beside today's award and stock alone."""
    award = todays_award(study)
    tell("Warning", verdicts.award_caveats(award) if award else [])
    print_table(tables.decision_table(study, plan, award.shares if award else None))
    column = Appraisal.of(study, plan, label, "")
    print_table(comparison.side_by_side([*comparison.baselines(study), column], brief=True))
    print_lines(money_note(study))
