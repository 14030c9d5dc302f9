"""What could change the recommended plan: at what value of each input, how likely that is, and what is at stake."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ..analysis.advice import solve_ladder
from ..analysis.recommendation import COST_PRECISION, RISK_WEIGHT, TAIL_PRECISION, weighted_cost, within
from ..front.solve import evaluate
from ..model.portfolio import Portfolio
from ..model.pricing import reprice
from ..study import InputError, Study
from ..study.units import unit_of
from .break_even import Decision
from .doubts import Doubt, doubts
from .orders import Attitude
from .variants import varied

NOTABLE_STAKE = 0.001  # of the expected cost: a change that is worth less is no news
_CLOSE_ENOUGH = 0.07  # of the way from an input's value to its far end
_ROUND_FAR_END = 0.06  # of that way: how far the end may move to be a round number
_TIME_FOR_TRYING = 0.75  # of the time limit. The rest is kept for narrowing down what was found.


@dataclass(frozen=True)
class Trial:
    """One input, solved at the far end of its range.

    Attributes:
        doubt: The input and its range.
        value: The nearest value at which a solve gave another decision. None if the decision holds at the far end.
        plan: The recommended plan at `value`. None if no plan meets the cap on a bad year there.
        kept: The base plan, priced at the far end.
        best: The recommended plan at the far end.
        stake: What keeping the base plan loses there, weighing average and bad years as the recommendation does.
        narrowed: Whether the decision is known to hold until just short of `value`.
    """

    doubt: Doubt
    value: float | None = None
    plan: Portfolio | None = None
    kept: Portfolio | None = None
    best: Portfolio | None = None
    stake: float = 0.0
    narrowed: bool = False

    @property
    def chance(self) -> float:
        """The chance that the input passes `value`, by the rule of thumb for its range."""
        return 0.0 if self.value is None else self.doubt.chance_beyond(self.doubt.part_at(self.value))

    @property
    def weight(self) -> float:
        """Likelihood and size in one figure: what keeping the base plan is expected to lose through this input."""
        return 0.0 if self.value is None else self.doubt.mean_loss(self.doubt.part_at(self.value), self.stake)


@dataclass
class Tipping:
    """What the search found.

    Attributes:
        base: The recommended plan as the study stands.
        trials: Every input that was tried.
        points: The few changes that weigh most, in that order, each narrowed down.
        finished: False if the time ran out, so that some changes may have been missed.
        appetite: The cap on a bad year under which plans were recommended.
    """

    base: Portfolio
    trials: list[Trial] = field(default_factory=list)
    points: list[Trial] = field(default_factory=list)
    finished: bool = False
    appetite: float | None = None


class _OutOfTimeError(Exception):
    pass


def tipping_points(
    study: Study,
    plan: Portfolio,
    *,
    most: int = 3,
    max_tail_cost: float | None = None,
    risk_weight: float = RISK_WEIGHT,
    time_limit: float | None = None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Tipping:
    """Move each doubtful input alone, given or assumed, and find where the recommended plan becomes another decision.

    Args:
        study: The study.
        plan: The plan to report on if there is no time to find the recommended one.
        most: How many changes to narrow down.
        max_tail_cost, risk_weight: The cap and the price of risk by which a plan is recommended.
        time_limit: Seconds, after which what has been found is returned.
        should_stop: Ends the search in the same way once it returns True.
    """
    start, seconds = time.monotonic(), math.inf if time_limit is None else time_limit
    search = _Search(study, plan, Attitude(max_tail_cost, risk_weight), should_stop)
    with suppress(_OutOfTimeError):
        search.deadline = start + _TIME_FOR_TRYING * seconds
        search.try_all()
    with suppress(_OutOfTimeError):
        search.deadline = start + seconds
        search.narrow_down(most)
    search.found.points = sorted(search.leaders(most), key=lambda trial: -trial.weight)
    return search.found


class _Search:
    def __init__(self, study: Study, plan: Portfolio, attitude: Attitude, should_stop: Callable[[], bool]) -> None:
        self.study, self.attitude, self.should_stop = study, attitude, should_stop
        self.deadline = math.inf
        self.found = Tipping(plan, appetite=attitude.appetite)
        self._guesses: dict[Doubt, float] = {}  # the part of the way at which each change is thought to start

    def try_all(self) -> None:
        """Solve each input at the far end of its range."""
        found = self.found
        found.base = self._recommended(self.study) or found.base
        for doubt in doubts(self.study, found.base):
            if trial := self._try(doubt):
                found.trials.append(trial)
        found.finished = True

    def leaders(self, most: int) -> list[Trial]:
        """Return the notable changes that weigh most, at most one for each kind of input."""
        least = NOTABLE_STAKE * self.found.base.total_cost
        notable = [trial for trial in self.found.trials if trial.value is not None and trial.stake >= least]
        by_field: dict[str, Trial] = {}
        for trial in sorted(notable, key=lambda t: -t.doubt.mean_loss(self._guesses[t.doubt], t.stake)):
            by_field.setdefault(trial.doubt.key.field, trial)
        return list(by_field.values())[:most]

    def narrow_down(self, most: int) -> None:
        """Find where the leading changes start. One that starts later than was guessed may give way to another."""
        done: set[Doubt] = set()
        while waiting := [trial for trial in self.leaders(most) if trial.doubt not in done]:
            self._bisect(waiting[0])
            done.add(waiting[0].doubt)

    def _try(self, doubt: Doubt) -> Trial | None:
        """Solve at the far end. Return None if the study cannot hold that value."""
        doubt = replace(doubt, far=self._rounded(doubt, 1.0, _ROUND_FAR_END))
        if doubt.far == doubt.now or (solved := self._solved_at(doubt, doubt.far)) is None:
            return None
        study, best = solved
        if not self._is_another_decision(study, best):
            return Trial(doubt)
        base, cap = self.found.base, self.attitude.appetite
        kept = _kept(study, base)
        stake = self._loss(kept, best)
        lead = max(self._loss(_kept(self.study, best), base), 0.0)
        self._guesses[doubt] = lead / (lead + stake) if stake > 0 else 1.0  # where their costs cross, on straight lines
        if cap is not None and within(base, cap):
            stake = max(stake, kept.tail - cap)
        return Trial(doubt, doubt.far, self._if_within_cap(best), kept, best, stake)

    def _bisect(self, trial: Trial) -> None:
        """Close in on the value at which the decision changes: first beside the guess, and then by halving.

        Only round values are tried, so the value that is reported was itself solved.
        """
        doubt, trials = trial.doubt, self.found.trials
        position, same, other = trials.index(trial), 0.0, 1.0
        hunches = [self._guesses[doubt] + side * _CLOSE_ENOUGH / 3 for side in (-1, 1)]  # often all that is needed
        while other - same > _CLOSE_ENOUGH:
            value = self._rounded(doubt, hunches.pop() if hunches else (same + other) / 2)
            if not same < (part := doubt.part_at(value)) < other:
                continue
            if (solved := self._solved_at(doubt, value)) and self._is_another_decision(*solved):
                other, trials[position] = part, replace(trial, value=value, plan=self._if_within_cap(solved[1]))
            else:
                same = part
        self._guesses[doubt], trials[position] = other, replace(trials[position], narrowed=True)

    def _rounded(self, doubt: Doubt, part: float, slack: float = _CLOSE_ENOUGH / 3) -> float:
        """Return the value with the fewest digits that lies within `slack` of this part of the way."""
        factor = 1.0 if doubt.relative else unit_of(self.study, doubt.key.spec).factor
        exact = doubt.value_at(part)
        rounded = (float(f"{exact * factor:.{digits}g}") / factor for digits in range(1, 7))
        return next((value for value in rounded if abs(doubt.part_at(value) - part) <= slack), exact)

    def _solved_at(self, doubt: Doubt, value: float) -> tuple[Study, Portfolio] | None:
        """Return the study at this value and its recommended plan, or None if the study cannot hold the value."""
        try:
            study = varied(self.study, doubt.settings(value))
        except InputError:
            return None
        return (study, plan) if (plan := self._recommended(study)) else None

    def _is_another_decision(self, study: Study, plan: Portfolio) -> bool:
        base = self.found.base
        if self._if_within_cap(plan) is None:
            return True
        if plan.suppliers != base.suppliers and self._base_does_as_well(study, plan):
            return False
        return Decision.of(study, plan).differs_from(Decision.of(self.study, base))

    def _if_within_cap(self, plan: Portfolio) -> Portfolio | None:
        """Return the plan, unless it breaks a cap that the base plan kept."""
        cap = self.attitude.appetite
        return plan if within(plan, cap) or not within(self.found.base, cap) else None

    def _loss(self, plan: Portfolio, better: Portfolio) -> float:
        """Return how much worse `plan` is, scaled so that a cost which falls in every year counts once."""
        weight = self.attitude.risk_weight
        return (weighted_cost(plan, weight) - weighted_cost(better, weight)) / (1 + weight)

    def _base_does_as_well(self, study: Study, plan: Portfolio) -> bool:
        """True if the base's suppliers can match the plan, as when two suppliers have the same assumed figures."""
        try:
            kept = evaluate(study, self.found.base.suppliers, max_tail_cost=plan.tail * (1 + TAIL_PRECISION))
        except InputError:
            return False
        return kept.total_cost <= plan.total_cost * (1 + COST_PRECISION)

    def _recommended(self, study: Study) -> Portfolio | None:
        def stopped() -> bool:
            return time.monotonic() > self.deadline or self.should_stop()

        try:
            ladder = solve_ladder(study, self.attitude.appetite, self.attitude.risk_weight, should_stop=stopped)
        except InputError:
            return None
        if ladder.status == "partial":
            raise _OutOfTimeError
        return ladder.recommended


def _kept(study: Study, plan: Portfolio) -> Portfolio:
    """Price a plan under other inputs. Volume that a supplier can no longer make goes to the plan's others."""
    room = {
        name: (study.supplier(name).capacity + plan.extra_capacity[name]) / study.settings.demand
        for name in plan.normal_share
    }
    shares = {name: min(share, room[name]) for name, share in plan.normal_share.items()}
    left = sum(plan.normal_share.values()) - sum(shares.values())
    for name in sorted(shares, key=lambda name: -shares[name]):
        taken = min(left, room[name] - shares[name])
        shares[name], left = shares[name] + taken, left - taken
    try:
        return reprice(study, replace(plan, normal_share=shares))
    except ArithmeticError:  # its investments or shares no longer fit, so only its suppliers are kept
        return evaluate(study, plan.suppliers)
