"""What someone must know to sign: the first page of the brief, and the Decision sheet of the workbook."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...analysis.accounts import accounts
from ...analysis.alternatives import Alternative
from ...analysis.changes import extra_stock
from ...analysis.fronts import Fronts
from ...analysis.less_change import with_less_change
from ...analysis.outage import largest_lost
from ...analysis.pins import Appraisal
from ...analysis.recommendation import same_plan
from ...analysis.roles import members
from ...analysis.today import todays_award
from ...model.portfolio import Portfolio
from ...study import InputError, Study, advice
from ...study.units import amount_text, cover_text, figure
from ..words import names, plans, signing, verdicts
from ..words.amounts import cash, has_stock, stock_text, worst_share
from ..words.assumptions import rates_text, risk_assumptions
from ..words.comparison import baselines, plan_column
from ..words.concentration import concentration_warnings
from ..words.numbers import plural
from ..words.recovery import outage_story
from ..words.wording import listing, sampling_note, sentence, status_sentences
from ..words.years import check_sentences

LESS_CHANGE = "Nearly as good, with less change"
_OUTDATED = "This result is out of date: the inputs, or the product's model, have changed since it was solved."


@dataclass(frozen=True)
class Summary:
    """The texts of the first page. Users' names in them are not yet escaped."""

    heading: str  # the moves
    scope: str  # the study's name and its demand
    decision: str
    reasons: list[str]
    terms: list[str]  # on capacity, stock, what is paid once, and when the savings start
    less_change: str  # a plan that is nearly as good and changes less, if there is one
    exposure: str  # to exchange rates
    today: dict[str, float] | None  # today's shares
    columns: list[Appraisal]  # today's award and stock alone, where there are such, and then the plan
    notes: list[str]  # on how to read the columns
    simulated: list[str]  # the plan in simulated years, beside the model's figures
    loss_heading: str
    loss: str  # what the loss of the largest supplier would do
    cautions: list[str]
    proof: str


def summary(
    study: Study, fronts: Fronts, plan: Portfolio, alternatives: Sequence[Alternative] = (), *, outdated: bool = False
) -> Summary:
    """Sum up a plan.

    Args:
        study: The study that was solved.
        fronts: Its fronts.
        plan: The plan to propose.
        alternatives: The best plans with each loser and without each winner, as far as they were solved.
        outdated: Whether the inputs or the model have changed since the fronts were found.
    """
    outage = largest_lost(study, plan)
    cautions = [_OUTDATED] if outdated else []
    cautions += concentration_warnings(study, plan, fronts.priced, costed=outage.suppliers)
    cautions += plans.cautions(study, plan)
    cautions += [f"{problem.place}: {problem.text}" for problem in advice.warnings(study)]
    try:
        award, columns = todays_award(study), baselines(study)
    except InputError as error:
        award, columns = None, ()
        cautions += [f"{problem.place}: {problem.text}" for problem in error.problems]
    if award:
        cautions += verdicts.award_caveats(award)
    today = award.shares if award else None
    proposed = plan_column(
        study, fronts, plan, names.RECOMMENDED if same_plan(plan, fronts.recommended) else "Proposed"
    )
    reasons = [verdicts.against_today(study, columns[0], proposed)] if columns else []
    reasons += filter(None, [verdicts.verdict(study, fronts, plan), plans.assumed_backups(study, plan)])
    start = signing.start_of_savings(study, columns[0], proposed) if columns else ""
    return Summary(
        heading=plans.heading(study, plan, today),
        scope=f"{study.name} · {amount_text(study, 'demand', study.settings.demand)}",
        decision=plans.decision(study, plan),
        reasons=reasons,
        terms=[*_terms(study, plan), *filter(None, [start])],
        less_change=_less_change(study, fronts, plan, alternatives, columns),
        exposure=signing.currency_exposure(study, plan, award.portfolio if award else None),
        today=today,
        columns=[*columns, proposed],
        notes=[*_notes(study, len(columns)), *risk_assumptions(study, [*plan.suppliers, *(today or ())])],
        simulated=check_sentences(study, plan),
        loss_heading=f"If {outage.suppliers[0]} stops",
        loss=outage_story(study, outage),
        cautions=cautions,
        proof=" ".join([*status_sentences(fronts), *sampling_note(plan)]),
    )


def _less_change(
    study: Study, fronts: Fronts, plan: Portfolio, alternatives: Sequence[Alternative], baselines: Sequence[Appraisal]
) -> str:
    """Describe a known plan that is nearly as good as `plan` and changes fewer suppliers. It is "" if there is none."""
    today = baselines[0].portfolio.suppliers if baselines else ()
    known = [*fronts.priced, *(each.plan for each in alternatives if each.plan)]
    if fronts.today:  # it obeys the rules
        known += [column.portfolio for column in baselines]
    other = with_less_change(plan, known, today, fronts.appetite, fronts.risk_weight)
    return signing.less_change_text(study, plan, other, today) if other else ""


def _terms(study: Study, plan: Portfolio) -> list[str]:
    """Say whose capacity is used up, how stock changes, and over what time one-off costs are spread."""
    settings, books, terms = study.settings, accounts(study, plan), []
    full = [
        member.supplier
        for member in members(study, plan)
        if member.normal_share * settings.demand >= 0.9999 * (member.capacity + member.extra_capacity) > 0
    ]
    if full:
        terms.append(sentence(f"the award takes all the capacity of {listing(full)}"))
    on_hand = settings.stock or 0
    if more := extra_stock(study, plan):
        terms.append(
            f"Stock rises from {cover_text(study, on_hand)} to {cover_text(study, on_hand + more)}. The "
            f"extra {stock_text(study, more)} ties up {cash(study, books.stock_value)}."
        )
    elif has_stock(study):
        terms.append(f"Stock stays at {cover_text(study, on_hand)}.")
    if books.paid_once and (years := settings.investment_years):
        terms.append(f"What is paid once is spread over {figure(years)} {plural(years, 'year')} in the costs.")
    elif books.paid_once and settings.period:
        terms.append("One-off costs are counted in full, so later years cost that much less.")
    return terms


def _notes(study: Study, baseline_count: int) -> list[str]:
    notes = [f"The bad-year cost is the average cost of {worst_share(study)}. Totals may be off by 1 through rounding."]
    quoted_in = {supplier.currency for supplier in study.suppliers}
    if rates := {code: rate for code, rate in study.settings.exchange_rates.items() if code in quoted_in}:
        notes.append(f"Quotes are converted at {rates_text(study, rates)}.")
    if baseline_count == 0:
        notes.append("No current shares were given, so there is no comparison with today.")
    elif baseline_count > 1:
        notes.append("Stock alone is today's award with the extra stock that makes it cheapest.")
    elif study.settings.max_extra_stock:
        notes.append("With today's award, more stock would not lower the expected cost.")
    return notes
