"""The brief: one self-contained HTML page that recommends a portfolio to a manager."""

from datetime import date
from typing import Any

from ...analysis.highlights import KNEE, highlight_of, number_on
from ...analysis.recovery import Case, cases, episode, worst_cases
from ...analysis.roles import members
from ...analysis.tail import TAIL_LEVEL, Risk, spread
from ...analysis.today import Award, todays_award
from ...front.result import Front
from ...model.portfolio import Portfolio
from ...study import InputError, Study, advice
from ..markup import render
from ..words import tables, wording
from ..words.assumptions import inputs
from ..words.numbers import counted, money, percent
from .drawings import front_drawing, map_drawing, recovery_drawing

_SCENARIOS = 3


def brief_html(study: Study, front: Front, portfolio: Portfolio, *, outdated: bool = False) -> str:
    """`outdated` says that the study has been edited since this front was found."""
    team, everything = members(study, portfolio), spread(study, portfolio)
    risk = everything.risk(study.settings.threshold)
    worst = worst_cases(cases(study, portfolio, everything), _SCENARIOS)
    cautions = [wording.idle_warning(team, risk.sampled), *map(str, advice.warnings(study))]
    if assumed := sum(row.assumed for row in inputs(study)):
        cautions.append(f"This rests on {counted(assumed, 'assumed input')}; see Assumptions.")
    if outdated:
        cautions.insert(
            0, "The study was edited after it was solved. This brief is for the earlier inputs, listed below."
        )
    try:
        award = todays_award(study)
    except InputError as error:
        award = None
        cautions.append(str(error))
    columns = [tables.award_column(study, award)] if award else []
    return render(
        "brief.html",
        name=study.name,
        date=f"{date.today():%d %B %Y}".lstrip("0"),
        recommendation=f"Select {wording.listing(portfolio.suppliers, 20).removesuffix('.')}.",
        duties=[f"{m.supplier}{' (primary)' * (m.role == 'Primary')} {wording.duty(m)}." for m in team],
        figures=tables.headline(study, portfolio, risk),
        reasons=_reasons(study, front, portfolio, award, risk),
        status=front.status,
        status_label=wording.STATUS_LABELS[front.status],
        proof=" ".join([*wording.status_sentences(front), *wording.sampling_note(portfolio)]),
        cautions=list(filter(None, cautions)),
        map=map_drawing(study, team),
        investments=tables.suppliers_table(study, team),
        next_step=wording.next_step(study, front, portfolio),
        front=front_drawing(study, front, portfolio, award.portfolio if award else None),
        today=award and tables.side_by_side([*columns, tables.front_column(study, front, portfolio, "Recommended")]),
        today_terms=award and " ".join([wording.award_terms(award), *wording.award_caveats(award)]),
        costs=tables.cost_table(portfolio),
        tail=_tail(study, risk, bool(worst)),
        scenarios=[_scenario(study, portfolio, case, risk.sampled) for case in worst],
        inputs=tables.inputs_table(study),
        supplier_inputs=tables.supplier_inputs_table(study, portfolio),
    )


def _reasons(study: Study, front: Front, portfolio: Portfolio, award: Award | None, risk: Risk) -> list[str]:
    points = front.portfolios
    reason = "It is not on the front of best trade-offs between cost and distance."
    if number := number_on(points, portfolio):
        reason = f"It is number {number} of {len(points)} on the front of best trade-offs, counted from the cheapest."
    if highlight_of(points, portfolio) == KNEE:
        reason += " It is the knee: beyond it, distance between suppliers gets dearer."
    if number != 1:
        reason += f" Against the cheapest, it {wording.difference(study, points[0], portfolio)}."
    return [reason, wording.against_today(study, award, portfolio, risk)] if award else [reason]


def _tail(study: Study, risk: Risk, can_be_disrupted: bool) -> str:
    return (
        f"{'Judged by a sample, t' if risk.sampled else 'T'}he resilience cost (transport, shortage and restoration) "
        f"has a chance of {percent(risk.excess_chance)} of passing the threshold of {money(study.settings.threshold)}. "
        f"In the worst {1 - TAIL_LEVEL:.0%} of outcomes it averages {money(risk.cvar)} (CVaR). "
    ) + (
        "Below are the disruptions that weigh most by chance times added cost, and the costliest of all."
        if can_be_disrupted
        else "No scenario disrupts these suppliers."
    )


def _scenario(study: Study, portfolio: Portfolio, case: Case, sampled: bool) -> dict[str, Any]:
    played = episode(study, portfolio, case.down)
    return {
        "heading": f"{wording.case_name(case)} ({wording.case_chance(case, sampled)})",
        "story": f"{wording.episode_story(played)} The resilience cost is {money(played.resilience_cost)}.",
        "drawing": recovery_drawing(study, played),
    }
