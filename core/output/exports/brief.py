"""The brief: one self-contained HTML file whose first page can be signed, with the evidence behind it."""

from collections.abc import Sequence
from datetime import date
from math import ceil
from typing import Any

from ...analysis.cases import Case, cases, worst_cases
from ...analysis.fronts import Fronts
from ...analysis.lengths import lengths
from ...analysis.recovery import recovery_timeline
from ...analysis.roles import members
from ...analysis.today import todays_award
from ...analysis.years import simulated_plans
from ...front.result import Front
from ...model.portfolio import Portfolio
from ...simulation.years import can_simulate
from ...study import InputError, Study
from ..charts.map_layout import mappable
from ..markup import Table, render
from ..words import assumptions, quotes, recovery, tables, tipping, verdicts, years
from ..words.amounts import cash, money_note, recovery_text
from ..words.comparison import side_by_side
from ..words.history import history_caveats, rates_table
from ..words.wording import STATUS_LABELS
from .drawings import front_drawing, map_drawing, recovery_drawing
from .groundwork import Groundwork
from .summary import LESS_CHANGE, Summary, summary

_SCENARIOS = 3
_MOST_CAUTIONS = 3  # on the first page
_PAGE = (680, 925)  # the pixels that can be printed on both A4 and Letter paper
_TYPE_SIZES = (11.0, 10.5, 10.0, 9.5, 9.0, 8.5, 8.0)  # pixels
_LETTER_WIDTH = 0.54  # of the type size, on average, in a wide typeface


def brief_html(
    study: Study, found: Front | Fronts, plan: Portfolio, work: Groundwork | None = None, *, outdated: bool = False
) -> str:
    """Write the brief for one plan.

    Args:
        study: The study that was solved.
        found: Its front or fronts.
        plan: The plan to propose.
        work: The further solves. Without them, losers are judged by their quotes and no tipping point is given.
        outdated: Whether the inputs or the model have changed since the solve.
    """
    fronts, work = Fronts.of(found), work or Groundwork()
    first, team = summary(study, fronts, plan, work.alternatives, outdated=outdated), members(study, plan)
    marks = {column.label: column.portfolio for column in reversed(first.columns)}
    award = todays_award(study) if first.today else None
    involved = [*dict.fromkeys([*plan.suppliers, *(first.today or ())])]
    decided, compared = tables.decision_table(study, plan, first.today), side_by_side(first.columns, brief=True)
    drawn = [front_drawing(study, fronts, front, marks) for front in (fronts.segregation, fronts.tail) if front]
    return render(
        "brief.html",
        first=first,
        date=f"{date.today():%d %B %Y}".lstrip("0"),
        type_size=_type_size(first, [decided, compared], work),
        most_cautions=_MOST_CAUTIONS,
        award=decided,
        less_change_heading=LESS_CHANGE,
        comparison=compared,
        money_note=money_note(study),
        work=work,
        tipping_method=tipping.METHOD,
        assumed=assumptions.assumed_figures(study),
        status=fronts.status,
        status_label=STATUS_LABELS[fronts.status],
        landed=quotes.landed_table(study, plan),
        landed_note=quotes.landed_note(study),
        losers=quotes.losers_table(study, plan, work.alternatives),
        failed_talks=quotes.failed_talks(study, fronts, plan, work.alternatives),
        fronts=drawn,
        choices=tables.choices_table(study, fronts) if fronts.tail else None,
        next_step=verdicts.next_step(study, fronts, plan) if fronts.portfolios else "",
        map=map_drawing(study, team) if mappable(study, team) else None,
        flows=study.firm.point is not None,
        cash=tables.cash_table(study, plan),
        costs=tables.cost_table(plan),
        today_terms=verdicts.award_terms(award) if award else "",
        years=_simulated_years(study, plan),
        over_time=study.settings.over_time,
        scenarios=[_scenario(study, plan, case) for case in worst_cases(cases(study, plan), _SCENARIOS)],
        history=history_caveats(study),
        rates=rates_table(study, plan.suppliers) if study.history.on else None,
        inputs=assumptions.inputs_table(study),
        supplier_inputs=assumptions.supplier_inputs_table(study, involved),
    )


def _type_size(first: Summary, on_page: Sequence[Table], work: Groundwork) -> float:
    """Return the largest type in which the first page should fit on one sheet.

    The brief runs no script, so its height is reckoned here, in multiples of the type size as brief.css sets them.
    """
    plain = [*first.cautions[:_MOST_CAUTIONS], " ".join(first.terms), " ".join(first.simulated), first.loss]
    plain += [first.exposure, *work.tipping, first.less_change and f"{LESS_CHANGE}: {first.less_change}"]
    paragraphs = [(first.heading, 1.5), (" ".join(first.reasons), 1.05), (" ".join([first.proof, *first.notes]), 0.92)]
    paragraphs += [(text, 1.0) for text in plain if text]
    rows = sum(1.62 + 1.2 * (sum(map(len, row)) > 95) for table in on_page for row in (table.headers, *table.rows))
    headings_and_signature = 18 + len(first.cautions[:_MOST_CAUTIONS])

    def height(size: float) -> float:
        letters = _PAGE[0] / (size * _LETTER_WIDTH)
        lines = sum(0.5 + 1.34 * scale * ceil(len(text) * scale / letters) for text, scale in paragraphs)
        return size * (lines + rows + headings_and_signature)

    return next((size for size in _TYPE_SIZES if height(size) <= _PAGE[1]), _TYPE_SIZES[-1])


def _simulated_years(study: Study, plan: Portfolio) -> dict[str, Any] | None:
    """Return the table of the plan, today's award and stock alone in simulated years, or None if there is none."""
    if not can_simulate(study):
        return None
    try:
        simulation = simulated_plans(study, plan)
    except InputError:  # the first page says why
        return None
    return {"table": years.years_table(study, simulation), "note": years.method_note(study, simulation)}


def _scenario(study: Study, plan: Portfolio, case: Case) -> dict[str, Any]:
    """Return one scenario's heading, story and drawing. Where lengths vary, a long disruption is drawn."""
    played, opening = recovery_timeline(study, plan, case.down), ""
    if long := lengths(study).get("long"):
        usual, played = played, recovery_timeline(study, plan, case.down, long)
        opening = (
            f"Over all lengths of stop it costs {cash(study, case.extra_cost)} on average. If recovery takes the usual "
            f"{recovery_text(study, usual.time_to_recover)}, {recovery.harm_text(study, usual)}. One stop in ten lasts "
            f"{recovery_text(study, played.time_to_recover)} or more, and the chart shows that length. "
        )
    chance = recovery.case_chance(study, case, sampled=plan.cost_interval is not None)
    return {
        "heading": f"{recovery.case_name(case)} ({chance})",
        "story": f"{opening}{recovery.story(study, played)} {recovery.extra_cost_text(study, played.extra_cost)}",
        "drawing": recovery_drawing(study, played),
    }
