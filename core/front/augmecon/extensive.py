"""The paper's way to the front: the augmented ε-constraint method on the extensive form."""

import math

import pyomo.core as pyo

from ...model.formulation import Model
from ...model.instance import Instance
from ...model.parameters import Features
from ...model.portfolio import Portfolio
from ...model.pricing import price
from ...model.pyomo_program import solve_model
from ...model.selection import add_segregation, selected_members, selection_model
from ...study import refusal
from ..archive import Archive
from ..ladder import Best
from ..result import Front, Status
from ..watch import Watch
from .method import Augmecon

MOST_CANDIDATES = 100
_MOST_DELIVERIES = 16_000  # scenarios × candidates × periods
_SAMPLE_DELIVERIES = 4_000
_SAMPLE_RANGE = (10, 50)


def extensive_model(instance: Instance, watch: Watch | None = None, *, tail: bool = False) -> tuple[Model, int]:
    """The whole model, with segregation or else tail cost, and the number of draws if it sampled its scenarios."""
    members = [i for i, supplier in enumerate(instance.study.suppliers) if not supplier.excluded]
    if len(members) > MOST_CANDIDATES:
        raise refusal(
            "Method",
            f"augmecon takes at most {MOST_CANDIDATES} candidates, and this study has {len(members):,}. "
            "Use search, or exclude some.",
        )
    each = len(members) * instance.settings.periods
    patterns, draws = None, 0
    if instance.source.rows(len(members)) <= 4096:
        patterns = instance.source.patterns(members)
    if patterns is None or len(patterns.probability) > max(_MOST_DELIVERIES // each, _SAMPLE_RANGE[1]):
        draws = min(max(_SAMPLE_DELIVERIES // each, _SAMPLE_RANGE[0]), _SAMPLE_RANGE[1])
        patterns = instance.source.drawn(members, draws)
    m = selection_model(instance, members, patterns, Features.of(instance, tail=tail), (watch or Watch()).check)
    if not tail:
        add_segregation(m, instance)
    return m, draws


def sample_notes(draws: int) -> list[str]:
    note = (
        f"There are too many scenarios for the extensive form, so portfolios were chosen on a seeded sample of "
        f"{draws} and then priced on their own. The search method needs no such sample."
    )
    return [note] if draws else []


def offer_choice(m: Model, watch: Watch, best: Best) -> None:
    """Offer the suppliers that the extensive form selects for the goal, and for each further place the next best."""
    goal = best.goal
    if m.component("goal") is None:
        m.total_cost.deactivate()
        m.goal, m.pinned = pyo.Objective(expr=0), pyo.Constraint(pyo.Any)
    least, capped = (m.tail_cost, m.total_cost.expr) if goal.tail else (m.total_cost.expr, m.tail_cost)
    m.goal.set_value(least)
    m.pinned.clear()
    if goal.cap < math.inf:
        m.pinned[-1] = capped <= goal.cap
    for place in range(best.places):
        if solve_model(m, watch.stopped) == math.inf:
            return
        best.offer(selected_members(m))
        m.pinned[place] = sum(1 - z if z.value > 0.5 else z for z in m.selected.values()) >= 1


def augmecon_front(instance: Instance, intervals: int | None, watch: Watch) -> Front:
    m, draws = extensive_model(instance, watch)
    method = Augmecon(
        m, m.total_cost.expr, m.segregation.expr, watch.stopped, lambda: instance.segregation(selected_members(m))
    )
    archive, notes = Archive(), sample_notes(draws)
    payoff: list[tuple[float, float]] = []
    if intervals:
        notes.append(f"An ε grid of {intervals} intervals can miss points that lie between its values.")

    def front(status: Status) -> Front:
        return Front(
            status,
            archive.portfolios,
            "augmecon",
            tuple(archive.dominated),
            None,
            tuple(notes),
            tuple(payoff),
            tuple(method.grid),
        )

    watch.snapshot = lambda: front("partial")
    for number, _ in enumerate(method.points(intervals)):
        members = selected_members(m)
        priced = price(instance, members, stop=watch.stopped)
        if isinstance(priced, Portfolio):
            archive.add(priced, members)
            if number < 2:
                payoff.append((priced.total_cost, instance.segregation(members)))
    return front("approximate" if notes else "complete")
