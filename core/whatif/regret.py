"""Regret: how far a portfolio's expected cost in a run lies above that of the run's cheapest portfolio."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ..model.portfolio import Portfolio
from .runs import Run

RANKED = 5
_BATCH = 8
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Priced:
    """One portfolio in every run. An entry is None where the run has no front, or its rules forbid the portfolio."""

    suppliers: Sequence[str]
    segregation: float | None
    costs: Sequence[float | None]
    fill_rates: Sequence[float | None]

    @classmethod
    def of(cls, portfolio: Portfolio, answers: Sequence[Run | None]) -> "Priced":
        """Pick the portfolio's figures out of the runs in which it was priced."""
        found = [
            next((p for p in run.portfolios if p.suppliers == portfolio.suppliers), None) if run else None
            for run in answers
        ]
        costs, fill_rates = [p.total_cost if p else None for p in found], [p.fill_rate if p else None for p in found]
        return cls(list(portfolio.suppliers), portfolio.segregation, costs, fill_rates)


@dataclass(frozen=True)
class Regret:
    """A portfolio's largest and mean regret over the runs, in money."""

    portfolio: Priced
    worst: float  # infinite if some run forbids the portfolio
    worst_run: Run
    mean: float


def regret_of(portfolio: Priced, runs: Sequence[Run], segregation: float = 0.0) -> Regret:
    """Return a portfolio's regret over the runs that have a front, against the cheapest with at least `segregation`."""
    amounts = [
        (_excess(cost, best), run)
        for run, cost in zip(runs, portfolio.costs, strict=True)
        if (best := run.cheapest(segregation))
    ]
    worst, where = max(amounts, key=lambda entry: entry[0])
    return Regret(portfolio, worst, where, sum(amount for amount, _ in amounts) / len(amounts))


def least_regret(priced: Sequence[Priced], runs: Sequence[Run], segregation: float = 0.0) -> list[Regret]:
    """Return the few with the least worst-case regret, of those that every run allows and that reach `segregation`."""
    regrets = [regret_of(p, runs, segregation) for p in priced if _reaches(p, segregation)]
    return sorted((r for r in regrets if r.worst < math.inf), key=lambda r: (r.worst, r.mean))[:RANKED]


def worth_pricing(
    priced: Sequence[Priced], runs: Sequence[Run], lost: Sequence[Collection[str]], segregation: float = 0.0
) -> list[Portfolio]:
    """Return the next portfolios of the fronts that could still enter `least_regret`, or none once it is settled.

    In any run a portfolio costs at least what that run's front charges for its segregation, which bounds its regret.
    That does not hold where it keeps a supplier that the run has `lost`, or when the segregation measure is varied.
    """
    ranking = least_regret(priced, runs, segregation)
    to_beat = ranking[-1].worst if len(ranking) == RANKED else math.inf
    solved = [(run, best, gone) for run, gone in zip(runs, lost, strict=True) if (best := run.cheapest(segregation))]

    def bound(portfolio: Portfolio) -> float:
        rivals = (
            (run.cheapest(portfolio.dispersion) or best, best)
            for run, best, gone in solved
            if run.against == "segregation"
            and "segregation" not in run.settings
            and not any(name in gone for name in portfolio.suppliers)
        )
        return max((_excess(rival.total_cost, best) for rival, best in rivals), default=0.0)

    done = {tuple(p.suppliers) for p in priced}
    candidates = {
        p.suppliers: p for run in runs for p in run.portfolios if p.suppliers not in done and _reaches(p, segregation)
    }
    bounds = sorted((bound(p), names) for names, p in candidates.items())
    return [candidates[names] for least, names in bounds[:_BATCH] if least <= to_beat]


def _reaches(portfolio: Portfolio | Priced, segregation: float) -> bool:
    return (portfolio.segregation or 0.0) >= segregation * (1 - _ROUNDING)


def _excess(cost: float | None, best: Portfolio) -> float:
    if cost is None:
        return math.inf
    return cost - best.total_cost if cost > best.total_cost * (1 + _ROUNDING) else 0.0
