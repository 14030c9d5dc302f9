"""From a study to its recommended plan. The pages, the commands and the simulation all follow this one rule."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..study import InputError, Study
from .changes import StatusQuo
from .fronts import Fronts
from .recommendation import RISK_WEIGHT


def solve_ladder(
    study: Study, appetite: float | None = None, risk_weight: float = RISK_WEIGHT, **solve_options: Any
) -> Fronts:
    """Solve what a recommendation needs: the ladder and, if the cap binds, the cheapest plan under it.

    Args:
        study: The study to solve.
        appetite: The most that a bad year may cost, if there is such a cap.
        risk_weight: What it is worth, in expected cost, to take 1 off the bad-year cost.
        solve_options: Passed on to `solve`, such as `time_limit`, `should_stop`, `start` and `threads`.

    Returns:
        Fronts whose `recommended` is the plan. If the solve was stopped before it found any, `priced` is empty.

    Raises:
        InputError: If the study is unfinished or its rules conflict.
    """
    from ..front.solve import solve  # a page that only shows a stored result need not load the solver

    fronts = Fronts(tail=solve(study, against="tail", **solve_options), appetite=appetite, risk_weight=risk_weight)
    if fronts.priced and fronts.status != "partial" and fronts.awaits_cap:
        with suppress(InputError):  # no plan meets the cap, so the safest is recommended
            fronts = replace(fronts, capped=solve(study, max_tail_cost=appetite, **solve_options))
    return with_today(study, fronts)


def with_today(study: Study, fronts: Fronts) -> Fronts:
    """Add today's award to `fronts` if it obeys the rules, so that no change is recommended that saves nothing."""
    from .picking import broken_rules
    from .today import todays_award

    try:
        award = todays_award(study)
    except InputError:  # it cannot be priced, and Compare, under What if, says why
        return fronts
    if award is None or broken_rules(study, award.portfolio, award.shares):
        return fronts
    return replace(fronts, today=StatusQuo(study, award.portfolio))
