"""Whether a study's rules can all hold and, if not, a small set of them that cannot."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..model.instance import Instance
from ..model.parameters import Features
from ..model.selection import selected_members, selection_model
from ..model.solver import Stop, StoppedError
from ..model.template import PYOMO_LOCK
from ..scenarios.source import Ints, Patterns
from ..study import InputError, Problem, Study, refusal
from ..study.problems import some
from ..study.rules import Rule, rules_of, without
from .space import Space

_NAMED_SINGLY = 12
_MOST_PAIRED = 150  # with more, the model's row for each close pair takes longer than trying portfolios


def allowed_portfolio(study: Study, stop: Stop | None = None, *, shares: bool = False) -> list[int] | None:
    """Return some portfolio that keeps the rules, or None. With `shares`, minimum shares must hold in normal times."""
    instance = Instance.of(study)
    members = [i for i, supplier in enumerate(study.suppliers) if not supplier.excluded]
    if not members or any(supplier.primary and supplier.excluded for supplier in study.suppliers):
        return None
    if len(members) > _MOST_PAIRED and (space := Space(instance)).least_apart:
        return _extend(space, space.required, space.optional, stop) if space.allows(space.required[None])[0] else None
    best_case = np.where(instance.level_probability > 0, instance.levels, 0).max(axis=1)
    from ..model.pyomo_program import solve_model  # it loads SciPy, which most solves do without

    features = Features.of(instance)
    with PYOMO_LOCK:
        patterns = None if instance.over_time else Patterns(best_case[None, members], np.ones(1))
        m = selection_model(
            instance, members, patterns, replace(features, minimum_shares=features.minimum_shares and shares)
        )
        m.total_cost.set_value(sum(m.selected.values()))
        del m.typical_size["objective"]
    return list(selected_members(m)) if solve_model(m, stop, gap=1) < math.inf else None


def _extend(space: Space, members: Ints, others: Ints, stop: Stop | None) -> list[int] | None:
    """Add some of the others to these members, depth first, and return the first portfolio that is allowed."""
    if stop is not None and stop():
        raise StoppedError
    if len(members) > space.most:
        return None
    if len(members) >= space.fewest and len(space.screen(space.batch(members[None]))[0]):
        return sorted(members.tolist())
    rows = np.column_stack([np.tile(members, (len(others), 1)), others])
    rows = rows[space.allows(rows)]
    for first in range(len(rows) - max(space.fewest - len(members), 1) + 1):
        if found := _extend(space, rows[first], rows[first + 1 :, -1], stop):
            return found
    return None


def slow_recovery(instance: Instance, members: Sequence[int]) -> list[Problem]:
    """Return a problem if some members cannot be whole by the last period and have no extra recovery on offer."""
    settings, needed = instance.settings, instance.recovery_needed(instance.capacity)
    if not (slow := [i for i in members if needed[i] and not instance.recovery_on_offer[i]]):
        return []
    lost = (instance.resource_per_unit * instance.worst_loss * instance.capacity)[slow]
    pace, unit = instance.all_resources[slow] / (settings.periods - 1), settings.period or "period"
    enough = f"at least {math.ceil((lost / pace).max() * (1 - 1e-12)) + 1:,} periods" if pace.all() else "more periods"
    message = (
        f"{some([instance.study.suppliers[i].name for i in slow])} cannot recover within the {settings.periods} "
        f"{unit}s that a disruption is followed for. Give {enough} [periods] with a horizon that holds them, a shorter "
        "recovery time, more recovery resources, or a price for extra recovery [recovery_investment_cost]."
    )
    return [Problem("Recovery time", message)]


def conflict(study: Study, stop: Stop | None = None) -> InputError:
    """Return the error for a study with no allowed portfolio. Lifting any one rule that it names ends the conflict."""
    candidates = len(study.suppliers)
    if (study.settings.min_suppliers or 1) > candidates:
        return refusal("Fewest suppliers", f"the study has only {candidates}. Add suppliers, or ask for fewer.")
    rules = rules_of(study, singly=len(study.suppliers) <= _NAMED_SINGLY)
    return clash(
        study, rules, lambda relaxed: allowed_portfolio(relaxed, stop, shares=True) is not None, "any portfolio"
    )


def clash(study: Study, rules: list[Rule], feasible: Callable[[Study], bool], subject: str) -> InputError:
    """Return an error that names a minimal set of conflicting rules: each is dropped if the rest still conflict."""
    lifted: list[Rule] = []
    for rule in reversed(rules):
        if not feasible(without(study, [*lifted, rule])):
            lifted.append(rule)
    left = [rule for rule in rules if rule not in lifted]
    labels = " and ".join(f"[{rule.label}]" for rule in left)
    cause = f"{labels} conflict: they cannot all hold" if len(left) > 1 else f"{labels} cannot hold"
    remedy = ", or ".join(rule.remedy for rule in left)
    return refusal("Sourcing rules", f"{cause} for {subject}. To make it feasible, {remedy}.")
