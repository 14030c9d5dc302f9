"""The paper's way to the front: the augmented ε-constraint method on the extensive form."""

import math
from collections.abc import Callable
from functools import cache
from itertools import count
from typing import Any

import numpy as np
import pyomo.core as pyo

from ...model.formulation import Model
from ...model.instance import Instance
from ...model.parameters import Features
from ...model.portfolio import Portfolio
from ...model.pricing import price
from ...model.pyomo_program import solve_model
from ...model.selection import add_segregation, selected_members, selection_model
from ...scenarios.source import Patterns
from ...study import refusal
from ..archive import Archive
from ..ladder import Best, Ladder
from ..result import Front, Status
from ..space import Space
from ..ties import Members
from ..watch import Watch
from .method import Augmecon

MOST_CANDIDATES = 100
_MOST_DELIVERIES = 16_000  # scenarios × candidates × periods
_SAMPLE_DELIVERIES = 4_000
_SAMPLE_RANGE = (10, 50)


def extensive_model(instance: Instance, watch: Watch | None = None, *, tail: bool = False) -> tuple[Model, list[str]]:
    """Return the model of all candidates, with segregation or else tail cost, and notes if it is only approximate.

    Raises InputError if the study has too many candidates.
    """
    members = [i for i, supplier in enumerate(instance.study.suppliers) if not supplier.excluded]
    if len(members) > MOST_CANDIDATES:
        raise refusal(
            "Method",
            f"augmecon takes at most {MOST_CANDIDATES} candidates, and this study has {len(members):,}. "
            "Use search, or exclude some.",
        )
    patterns, notes = (None, []) if instance.over_time else _scenarios(instance, members)
    m = selection_model(instance, members, patterns, Features.of(instance, tail=tail), (watch or Watch()).check)
    if not tail:
        add_segregation(m, instance)
    return m, notes


def _scenarios(instance: Instance, members: list[int]) -> tuple[Patterns, list[str]]:
    """Return all scenarios of the candidates or, if they are too many, a sample with a note that says so."""
    each = len(members) * instance.settings.periods
    if instance.source.rows(len(members)) <= 4096:
        patterns = instance.source.patterns(members)
        if len(patterns.probability) <= max(_MOST_DELIVERIES // each, _SAMPLE_RANGE[1]):
            return patterns, []
    draws = min(max(_SAMPLE_DELIVERIES // each, _SAMPLE_RANGE[0]), _SAMPLE_RANGE[1])
    note = (
        f"There are too many scenarios for the extensive form, so portfolios were chosen on a seeded sample of "
        f"{draws} and then priced on their own. The search method needs no such sample."
    )
    return instance.source.drawn(members, draws), [note]


def augmecon_ladder(space: Space, watch: Watch) -> Ladder:
    """Return a ladder against tail cost whose suppliers are chosen by the extensive form."""
    m, notes = extensive_model(space.instance, watch, tail=True)
    m.total_cost.deactivate()
    m.goal, m.pinned = pyo.Objective(expr=0), pyo.Constraint(pyo.Any)

    def improve(best: Best) -> None:
        """Offer the model's choice, and then its next best, until no other can enter."""
        goal = best.goal
        least, capped = (m.tail_cost, m.total_cost.expr) if goal.tail else (m.total_cost.expr, m.tail_cost)
        m.goal.set_value(least)
        m.pinned.clear()
        if goal.cap < math.inf:
            m.pinned[-1] = capped <= goal.cap
        # At once the model's cost is the true one, so one solve fills one place. Over time it is a lower bound.
        for number in count() if space.instance.over_time else range(best.places):
            if solve_model(m, watch.stopped) >= best.cutoff:
                break
            best.offer(selected_members(m))
            m.pinned[number] = _changes(m) >= 1
        for members in _todays_portfolio(space):
            best.offer(members)

    return Ladder(space.instance, watch, improve, notes)


def augmecon_front(space: Space, intervals: int | None, watch: Watch) -> Front:
    """Return the front against segregation: step by step, or on an ε grid of so many intervals."""
    instance = space.instance
    m, notes = extensive_model(instance, watch)
    if intervals:
        notes.append(f"An ε grid of {intervals} intervals can miss points that lie between its values.")

    @cache
    def priced(members: Members) -> Portfolio | float:
        return price(instance, members, stop=watch.stopped)

    cost, tighten = _true_costs(m, priced) if instance.over_time else (m.total_cost.expr, None)
    method = Augmecon(
        m, cost, m.segregation.expr, watch.stopped, lambda: instance.segregation(selected_members(m)), tighten
    )
    archive = Archive(space.ties)
    payoff: list[tuple[float, float]] = []

    def front(status: Status) -> Front:
        dominated, grid = tuple(archive.dominated), tuple(method.grid)
        return Front(status, archive.portfolios, "augmecon", dominated, None, tuple(notes), tuple(payoff), grid)

    watch.snapshot = lambda: front("partial")
    chosen = (selected_members(m) for _ in method.points(intervals))
    for number, members in enumerate(chosen):
        if isinstance(plan := priced(members), Portfolio):
            archive.add(plan, members)
            if number < 2:
                payoff.append((plan.total_cost, plan.dispersion))
    for members in _todays_portfolio(space):
        if isinstance(plan := priced(members), Portfolio):
            archive.add(plan, members)
    return front("approximate" if notes else "complete")


def _true_costs(m: Model, priced: Callable[[Members], Portfolio | float]) -> tuple[Any, Callable[[], bool]]:
    """Return a cost for the model over time, and a function that makes it true for the suppliers that are selected.

    This is the integer L-shaped method: each portfolio that the model chooses is priced, and a constraint holds the
    cost at that price for as long as exactly those suppliers are selected.
    """
    m.priced_loss, m.true_cost = pyo.Var(bounds=(0, None)), pyo.ConstraintList()
    m.typical_size["priced_loss"] = m.typical_size["loss"]
    cost = m.total_cost.expr + m.priced_loss
    known: set[Members] = set()

    def tighten() -> bool:
        members = selected_members(m)
        if members in known:
            return False
        known.add(members)
        plan = priced(members)
        m.true_cost.add(
            cost >= plan.total_cost * (1 - _changes(m)) if isinstance(plan, Portfolio) else _changes(m) >= 1
        )
        return True

    return cost, tighten


def _changes(m: Model) -> Any:
    """Return an expression for the number of suppliers that are added to or dropped from the loaded solution."""
    return sum(1 - z if z.value > 0.5 else z for z in m.selected.values())


def _todays_portfolio(space: Space) -> list[Members]:
    """Return today's suppliers, if the rules allow them. They win a tie, which the solver would break at random."""
    today = np.flatnonzero(space.instance.current_share)
    return space.members(space.screen(space.batch(today[None]))[0]) if 0 < len(today) <= space.most else []
