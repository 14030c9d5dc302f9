"""What someone must know to sign: the first page of the brief, and the Decision sheet of the workbook."""

from dataclasses import dataclass

from ...analysis.accounts import accounts
from ...analysis.fronts import Fronts
from ...analysis.outage import largest_lost
from ...analysis.pins import Appraisal
from ...analysis.recommendation import same_plan
from ...analysis.roles import members
from ...analysis.today import todays_award
from ...model.portfolio import Portfolio
from ...study import InputError, Study, advice
from ...study.units import amount_text, cover_text, figure, spec_of
from ..words import names, plans, verdicts
from ..words.amounts import cash, has_stock, stock_text, worst_share
from ..words.comparison import baselines, plan_column
from ..words.recovery import outage_story
from ..words.wording import listing, sampling_note, status_sentences


@dataclass(frozen=True)
class Summary:
    heading: str
    scope: str
    decision: str
    reasons: list[str]
    terms: list[str]  # of the stock, and of what is paid once
    today: dict[str, float] | None  # its shares
    columns: list[Appraisal]  # today's award and stock alone, where there are such, and then the plan
    notes: list[str]  # on reading the columns
    largest: str
    loss: str  # of the largest supplier
    cautions: list[str]
    proof: str


def summary(study: Study, fronts: Fronts, plan: Portfolio, *, outdated: bool = False) -> Summary:
    """`outdated` says that the study has been edited since these fronts were found."""
    cautions = ["The study was edited after it was solved. This is for the earlier inputs."] * outdated
    cautions += [*plans.cautions(study, plan), *map(str, advice.warnings(study))]
    try:
        award, columns = todays_award(study), baselines(study)
    except InputError as error:
        award, columns = None, []
        cautions.append(str(error))
    label = names.RECOMMENDED if same_plan(plan, fronts.recommended) else "Proposed"
    outage, today = largest_lost(study, plan), award.shares if award else None
    proposed = plan_column(study, fronts, plan, label)
    saving = [verdicts.against_today(study, first, proposed) for first in columns[:1]]
    return Summary(
        heading=plans.heading(study, plan, today),
        scope=f"{study.name} · {amount_text(study, 'demand', study.settings.demand)}",
        decision=plans.decision(study, plan),
        reasons=[*saving, verdicts.verdict(study, fronts, plan)],
        terms=_terms(study, plan),
        today=today,
        columns=[*columns, proposed],
        notes=[*_notes(study, columns), *_assumed_risk(study, [*plan.suppliers, *(today or ())])],
        largest=outage.supplier,
        loss=outage_story(study, outage),
        cautions=cautions + (verdicts.award_caveats(award) if award else []),
        proof=" ".join([*status_sentences(fronts), *sampling_note(plan)]),
    )


def _terms(study: Study, plan: Portfolio) -> list[str]:
    settings, books, terms = study.settings, accounts(study, plan), []
    on_hand = settings.stock or 0
    team = [member for member in members(study, plan) if member.normal_share]
    if full := [
        m.supplier for m in team if m.normal_share * settings.demand >= 0.9999 * (m.capacity + m.extra_capacity)
    ]:
        terms.append(f"The award takes all the capacity of {listing(full).removesuffix('.')}.")
    if plan.extra_stock:
        terms.append(
            f"Stock rises from {cover_text(study, on_hand)} to {cover_text(study, on_hand + plan.extra_stock)}. The "
            f"extra {stock_text(study, plan.extra_stock)} ties up {cash(study, books.stock_value)}."
        )
    elif has_stock(study):
        terms.append(f"Stock stays at {cover_text(study, on_hand)}.")
    if books.paid_once and (years := settings.investment_years):
        terms.append(f"What is paid once is spread over {figure(years)} year{'s' * (years != 1)} in the costs.")
    return terms


def _notes(study: Study, baselines: list[Appraisal]) -> list[str]:
    notes = [f"The bad-year cost is the mean cost in {worst_share(study)}."]
    if len(baselines) > 1:
        notes.append("Stock alone is today's award with the best amount of extra stock.")
    return notes if baselines else [*notes, "No current shares were given, so there is no comparison with today."]


def _assumed_risk(study: Study, suppliers: list[str]) -> list[str]:
    """A saving on disruptions is only as good as the risk that it rests on."""
    spans = {}
    for field in ("disruption_rate", "recovery_time"):
        if values := sorted(s.assumed[field] for s in map(study.supplier, suppliers) if field in s.assumed):
            ends = dict.fromkeys(amount_text(study, field, value) for value in (values[0], values[-1]))
            spans[field] = f"{spec_of(field).label.lower()} of {' to '.join(ends)}"
    if study.scenarios or all(study.supplier(name).disruption_probability is not None for name in suppliers):
        spans.pop("disruption_rate", None)
    return [f"The figures for disruptions rest on an assumed {' and '.join(spans.values())}."] if spans else []
