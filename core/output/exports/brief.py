"""The brief: one self-contained HTML file whose first page can be signed, with the evidence behind it."""

from datetime import date
from typing import Any

from ...analysis.fronts import Fronts
from ...analysis.recovery import Case, cases, recovery_timeline, worst_cases
from ...analysis.roles import members
from ...analysis.tail import spread
from ...analysis.today import todays_award
from ...front.result import Front
from ...model.portfolio import Portfolio
from ...study import Study
from ..charts.map_layout import mappable
from ..markup import render
from ..words import assumptions, quotes, recovery, tables, verdicts
from ..words.amounts import money_note
from ..words.comparison import side_by_side
from ..words.history import history_caveats, rates_table
from ..words.wording import STATUS_LABELS
from .drawings import front_drawing, map_drawing, recovery_drawing
from .groundwork import Groundwork
from .summary import summary

_SCENARIOS = 3


def brief_html(
    study: Study, found: Front | Fronts, plan: Portfolio, work: Groundwork | None = None, *, outdated: bool = False
) -> str:
    """Without `work`, it says that the tipping points were not worked out, and judges losers by their quotes."""
    fronts, work = Fronts.of(found), work or Groundwork()
    first, team, everything = summary(study, fronts, plan, outdated=outdated), members(study, plan), spread(study, plan)
    marks = {column.label: column.portfolio for column in reversed(first.columns)}
    award = todays_award(study) if first.today else None
    choice = fronts.choice_of(plan)
    rungs = () if choice is None else fronts.choices[choice]
    return render(
        "brief.html",
        first=first,
        date=f"{date.today():%d %B %Y}".lstrip("0"),
        award=tables.decision_table(study, plan, first.today),
        comparison=side_by_side(first.columns, brief=True),
        money_note=money_note(study),
        tipping=work.tipping,
        assumed=assumptions.assumed_figures(study),
        status=fronts.status,
        status_label=STATUS_LABELS[fronts.status],
        landed=quotes.landed_table(study, plan),
        landed_note=quotes.landed_note(study),
        losers=quotes.losers_table(study, plan, work.alternatives),
        failed_talks=quotes.failed_talks(study, fronts, plan, work.alternatives),
        fronts=[front_drawing(study, fronts, f, marks) for f in (fronts.segregation, fronts.tail) if f],
        choices=fronts.tail and tables.choices_table(study, fronts),
        range_text=verdicts.range_text(study, rungs) if len(rungs) > 1 else "",
        next_step=verdicts.next_step(study, fronts, plan) if fronts.portfolios else "",
        map=mappable(study, team) and map_drawing(study, team),
        flows=study.firm.point is not None,
        cash=tables.cash_table(study, plan),
        costs=tables.cost_table(plan),
        today_terms=award and verdicts.award_terms(award),
        scenarios=[
            _scenario(study, plan, case, everything.sampled)
            for case in worst_cases(cases(study, plan, everything), _SCENARIOS)
        ],
        history=history_caveats(study),
        rates=study.history.on and rates_table(study, plan.suppliers),
        inputs=assumptions.inputs_table(study),
        supplier_inputs=assumptions.supplier_inputs_table(
            study, [*dict.fromkeys([*plan.suppliers, *(first.today or ())])]
        ),
    )


def _scenario(study: Study, plan: Portfolio, case: Case, sampled: bool) -> dict[str, Any]:
    played = recovery_timeline(study, plan, case.down)
    return {
        "heading": f"{recovery.case_name(case)} ({recovery.case_chance(case, sampled)})",
        "story": f"{recovery.story(study, played)} {recovery.extra_cost_text(study, played.extra_cost)}",
        "drawing": recovery_drawing(study, played),
    }
