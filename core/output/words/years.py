"""Simulated years in words and tables, beside the model's figures. Names are not yet escaped."""

from collections.abc import Callable

from ...analysis.years import simulated_plan
from ...model.portfolio import Portfolio
from ...simulation.figures import FEW_LOSSES, Estimate
from ...simulation.result import PlanKind, SimulatedPlan, Simulation
from ...simulation.years import can_simulate, has_evidence
from ...study import InputError, Study
from ...study.units import figure, horizon_text
from ..markup import Table
from . import names
from .amounts import cash, with_unit, worst_share
from .numbers import money, percent, rough

PLAN_LABELS: dict[PlanKind, str] = {
    "chosen": "This plan",
    "recommended": names.RECOMMENDED,
    "today": names.TODAY,
    "stock_alone": names.STOCK_ALONE,
    "lowest_quotes": "Lowest quotes",
}
_TOLERANCE = 0.5  # of the model's figure
_NEGLIGIBLE = 1e-6  # of the plan's total cost
_WHY_OVER_TIME = (
    "The model uses five lengths of disruption, and assumes that overlapping ones start together. Simulated ones "
    "have any length, and can follow one another. To be safe, go by the higher figure."
)
_WHY_AT_ONCE = (
    "This study assumes that all disruptions strike together and last exactly their recovery time. Simulated ones "
    "come at any time and vary in length. Count disruptions over time, and solve again."
)


def year_word(study: Study) -> str:
    """Return the name of one simulated horizon: "year", or for example "2-year span"."""
    return "year" if study.settings.horizon == 1 else f"{figure(study.settings.horizon)}-year span"


def years_text(study: Study, simulation: Simulation) -> str:
    """Such as "100,000 simulated years"."""
    return f"{simulation.years:,} simulated {year_word(study)}{'' if simulation.years == 1 else 's'}"


def years_table(study: Study, simulation: Simulation) -> Table:
    """Return a column for each plan. Each simulated figure has its interval, and the model's figure below it."""
    span, plans = year_word(study), simulation.plans
    mean, bad = with_unit("Average loss", study.currency), with_unit(f"Loss in a bad {span}", study.currency)
    rows = []

    def add(name: str, simulated: list[str], modelled: list[float | None], write: Callable[[float], str]) -> None:
        rows.append([name, "Simulated", *simulated])
        if any(value is not None for value in modelled):
            rows.append(["", "Model", *("–" if value is None else write(value) for value in modelled)])

    models = [plan.model for plan in plans]
    add(mean, [_amounts(p.losses.mean) for p in plans], [m.expected_loss if m else None for m in models], money)
    add(bad, [_amounts(p.losses.bad_year) for p in plans], [m.tail_loss if m else None for m in models], money)
    chances = [_chances(plan.losses.shortage_chance) for plan in plans]
    add(names.SHORTAGE_CHANCE, chances, [m.shortage_chance if m else None for m in models], percent)
    hints = {
        mean: f"What disruptions add to the cost of a normal {span}, on average.",
        bad: f"What they add on average in {worst_share(study)}.",
        names.SHORTAGE_CHANCE: f"The share of {span}s in which a disruption leaves some demand unmet.",
    }
    headers = [f"In one {span}", "", *(PLAN_LABELS[plan.plan] for plan in plans)]
    return Table(headers, rows, numeric_from=2, hints=hints, strong=list(hints))


def check_sentences(study: Study, plan: Portfolio) -> list[str]:
    """Return a plan's simulated figures beside the model's, with all caveats. There are none without a calendar."""
    if not can_simulate(study):
        return []
    try:
        simulation = simulated_plan(study, plan)
    except InputError as error:
        return [f"The plan could not be checked in simulated years: {error.problems[0].text}"]
    return [*figure_sentences(study, simulation), *differences(study, simulation), *caveats(study, simulation)]


def figure_sentences(study: Study, simulation: Simulation) -> list[str]:
    """Return the first plan's simulated figures, each with its interval and the model's figure."""
    plan, span = simulation.plans[0], year_word(study)
    losses, model = plan.losses, plan.model
    if not losses.years_with_loss and not plan.shortage_chance:
        return [f"In {years_text(study, simulation)}, no disruption cost this plan anything."]

    def beside(modelled: float | None) -> str:
        return "" if modelled is None else f"; the model says {money(modelled)}"

    mean, bad, chance = losses.mean, losses.bad_year, losses.shortage_chance
    short = f"runs short in {percent(chance.value)} of {span}s ({percent(chance.low)} to {percent(chance.high)})"
    return [
        f"In {years_text(study, simulation)}, disruptions add {cash(study, rough(mean.value))} {horizon_text(study)} "
        f"(95% interval {_interval(mean)}{beside(model.expected_loss if model else None)}).",
        f"A bad {span} adds {cash(study, rough(bad.value))} "
        f"({_interval(bad)}{beside(model.tail_loss if model else None)}).",
        f"Supply {short}." if chance.value else f"Supply ran short in none of these {span}s.",
    ]


def differences(study: Study, simulation: Simulation) -> list[str]:
    """Return a sentence for each plan whose simulated loss differs from the model's by more than half, and why."""
    found = []
    for plan in simulation.plans:
        if gaps := _gaps(study, plan):
            owner = "" if len(simulation.plans) == 1 else f"{PLAN_LABELS[plan.plan]}: "
            subject = "the" if owner else "The"
            found.append(f"{owner}{subject} simulation and the model differ by more than half. {' '.join(gaps)}")
    if not found:
        return []
    return [*found, _WHY_OVER_TIME if study.settings.over_time else _WHY_AT_ONCE]


def caveats(study: Study, simulation: Simulation) -> list[str]:
    """Return what limits the meaning of these simulated figures."""
    found, span = [], year_word(study)
    if has_evidence(study):
        found.append(
            f"The simulated {span}s are without what you supposed to be known. The model's figures include it, so "
            "the two are not compared."
        )
    if simulation.years * (1 - study.settings.tail_level) < FEW_LOSSES or any(
        0 < plan.losses.years_with_loss < FEW_LOSSES for plan in simulation.plans
    ):
        found.append(f"Very few simulated {span}s are bad, so the figures and their intervals are rough.")
    awards = [sum(plan.portfolio.normal_share.values()) for plan in simulation.plans if plan.portfolio]
    if any(award < 1 - 1e-6 for award in awards):
        found.append("Demand that a plan leaves unmet even in normal times is not counted as a simulated shortage.")
    return found


def method_note(study: Study, simulation: Simulation) -> str:
    """Return how the figures came about, for the foot of a table."""
    text = f"From {years_text(study, simulation)}, the same for each plan, with 95% sampling intervals in brackets."
    if not study.settings.over_time:
        text += " Disruptions come at any time and vary in length here, while in the model they strike together."
    if any(hazard.node for hazard in study.hazards):
        text += f" The imported network is drawn once in each {year_word(study)}."
    return text


def _gaps(study: Study, plan: SimulatedPlan) -> list[str]:
    if plan.model is None:
        return []
    negligible = _NEGLIGIBLE * plan.portfolio.total_cost if plan.portfolio else 0.0
    pairs = {
        "average loss": (plan.losses.mean, plan.model.expected_loss),
        f"loss in a bad {year_word(study)}": (plan.losses.bad_year, plan.model.tail_loss),
    }
    return [
        f"The simulated {name} is {_ratio(estimate, modelled)}."
        for name, (estimate, modelled) in pairs.items()
        if modelled is not None and abs(estimate.value - modelled) > max(_TOLERANCE * modelled, negligible)
    ]


def _ratio(estimate: Estimate, modelled: float) -> str:
    if not modelled:
        return f"{money(rough(estimate.value))}, where the model has none"
    ratio = estimate.value / modelled
    text = f"{ratio:,.1f} times the model's" if ratio > 1 else f"{ratio:.0%} of the model's"
    return f"{text}, which may be sampling error" if estimate.low <= modelled <= estimate.high else text


def _interval(estimate: Estimate) -> str:
    return f"{money(rough(estimate.low))} to {money(rough(estimate.high))}"


def _amounts(estimate: Estimate) -> str:
    return f"{money(rough(estimate.value))} ({_interval(estimate)})" if estimate.value else "0"


def _chances(estimate: Estimate) -> str:
    if not estimate.value:
        return f"None seen (under {percent(max(estimate.high, 1e-4))})"
    return f"{percent(estimate.value)} ({percent(estimate.low)} to {percent(estimate.high)})"
