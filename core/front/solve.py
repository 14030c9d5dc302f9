"""Solves a study for its front, or prices one portfolio of it."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from ..model.instance import Instance
from ..model.portfolio import Portfolio
from ..model.pricing import price
from ..model.solver import StoppedError
from ..scenarios.source import Ints
from ..study import InputError, Problem, Study, limits, refusal
from ..study.advice import missing_for, obstacles, time_limit_problems
from ..study.edit import require_names
from ..study.rules import rules_of
from .conflict import allowed_portfolio, clash, conflict, slow_recovery
from .ladder import Ladder
from .result import Against, Front, Method
from .search.best import BestSearch
from .search.bounds import Bounds
from .search.exact import Search
from .search.local_search import scout
from .search.sampled import EXACT_SIZE, SampledSearch
from .space import Space
from .watch import Watch

_FEW_PORTFOLIOS = 1_000_000


def solve(
    study: Study,
    *,
    method: Method = "search",
    intervals: int | None = None,
    time_limit: float | None = None,
    start: Iterable[Sequence[str]] = (),
    on_progress: Callable[[Front], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    against: Against = "segregation",
    max_tail_cost: float | None = None,
    threads: int | None = None,
) -> Front:
    """Find the Pareto front of expected cost against segregation, or a ladder of plans against tail cost.

    Args:
        study: The study, as `load` or `parse_study` gives it.
        method: "search", or "augmecon" for the paper's slower method.
        intervals: The number of steps in the ladder (10 by default), or in augmecon's ε grid.
        time_limit: Seconds, after which the front so far is returned as `partial`.
        start: Accepted for earlier programs. It has no effect.
        on_progress: Is given the front so far, a few times a second.
        should_stop: Is asked often. Once it returns True, the front so far is returned as `partial`.
        against: The second objective, "segregation" or "tail".
        max_tail_cost: Money. With it, the answer is the one cheapest plan whose tail cost is no more.
        threads: Accepted for earlier programs. A solve uses one core.

    Raises:
        InputError: If the study is unfinished, its rules conflict, or no plan meets `max_tail_cost`.
    """
    problems = [*_bad_options(method, against, intervals, max_tail_cost), *time_limit_problems(time_limit)]
    against = against if max_tail_cost is None else "tail"
    if problems := problems + obstacles(study, against):
        raise InputError(problems)

    def labelled(front: Front) -> Front:
        return replace(front, method=method, against=against)

    watch = Watch(time_limit, on_progress and (lambda front: on_progress(labelled(front))), should_stop)
    try:
        space = Space(Instance.of(study))
        if problems := slow_recovery(space.instance, [i for i, s in enumerate(study.suppliers) if not s.excluded]):
            raise InputError(problems)
        if not 0 < space.fewest <= space.most or not space.allows(space.required[None, :])[0]:
            raise conflict(study)
        if against == "tail":
            front = _ladder(space, method, watch).run(intervals, max_tail_cost)
        elif method == "search":
            front = _search(space, watch)
        else:
            from .augmecon.extensive import augmecon_front

            front = augmecon_front(space, intervals, watch)
        if not front.portfolios:
            raise conflict(study, watch.stopped)
    except StoppedError:
        front = watch.snapshot()
        front = replace(front, notes=(f"{watch.reason}, so better portfolios may exist.", *front.notes))
    return labelled(front)


def evaluate(study: Study, suppliers: Sequence[str], *, max_tail_cost: float | None = None) -> Portfolio:
    """Find the cheapest plan with exactly the named suppliers, within `max_tail_cost` (money) if that is given.

    The rules on shares and the budget hold. The rules of selection, such as the most suppliers, are not checked.

    Raises:
        InputError: If a name is unknown, an input is missing, or these suppliers cannot keep the rules or the cap.
    """
    names = list(dict.fromkeys([suppliers] if isinstance(suppliers, str) else suppliers))
    require_names("supplier", names, study.positions)
    if not 1 <= len(names) <= limits.SELECTED:
        raise refusal("Portfolio", f"it has {len(names)} suppliers. Name from 1 to {limits.SELECTED}.")
    if problems := [*missing_for(study, [study.supplier(name) for name in names]), *_bad_cap(max_tail_cost)]:
        raise InputError(problems)
    instance, members = Instance.of(study), tuple(sorted(study.positions[name] for name in names))
    if problems := slow_recovery(instance, members):
        raise InputError(problems)
    if not isinstance(priced := price(instance, members), Portfolio):
        rules = [rule for rule in rules_of(study) if rule.on_the_plan]
        raise clash(
            study, rules, lambda relaxed: isinstance(price(Instance.of(relaxed), members), Portfolio), "this portfolio"
        )
    if max_tail_cost is None:
        return priced
    return Ladder(instance, Watch(), lambda best: best.offer(members)).run(None, max_tail_cost).portfolios[0]


def _search(space: Space, watch: Watch) -> Front:
    bounds = Bounds(space.instance, watch)
    guesses = _guesses(space, bounds, watch)
    if _can_prove(space):
        return Search(space, bounds, watch).run(guesses)
    return SampledSearch(space, bounds, watch).run(guesses)


def _ladder(space: Space, method: Method, watch: Watch) -> Ladder:
    if method == "augmecon":
        from .augmecon.extensive import augmecon_ladder

        return augmecon_ladder(space, watch)
    bounds = Bounds(space.instance, watch)
    if _can_prove(space):
        return Ladder(space.instance, watch, BestSearch(space, bounds, watch).improve)
    sampled = SampledSearch(space, bounds, watch)
    return Ladder(space.instance, watch, partial(sampled.improve, _guesses(space, bounds, watch)), sampled.notes)


def _can_prove(space: Space) -> bool:
    """Return whether portfolios have few enough failure patterns to list them all."""
    few_patterns = space.instance.source.rows(space.most) <= 2**EXACT_SIZE and space.count <= _FEW_PORTFOLIOS
    return space.most <= EXACT_SIZE or few_patterns


def _guesses(space: Space, bounds: Bounds, watch: Watch) -> Ints:
    """Return some allowed portfolios to start from. Raises InputError if there is none."""
    if len(guesses := scout(space, bounds.additive, watch.check, thorough=not _can_prove(space))):
        return guesses
    if (members := allowed_portfolio(space.instance.study, watch.stopped)) is None:
        raise conflict(space.instance.study, watch.stopped)
    return space.batch([members])


def _bad_options(method: str, against: str, intervals: int | None, cap: float | None) -> Iterable[Problem]:
    if against not in ("segregation", "tail"):
        yield Problem("Against", f"“{against}” is not known. Use segregation or tail.")
    if method not in ("search", "augmecon"):
        yield Problem("Method", f"“{method}” is not known. Use search or augmecon.")
    elif intervals is not None and cap is not None:
        yield Problem("Intervals", "a cap on tail cost gives one plan, not a ladder. Leave one of the two out.")
    elif intervals is not None and method != "augmecon" and against != "tail":
        remedy = "Choose one of those, or leave the intervals out."
        yield Problem("Intervals", f"only augmecon and the front against tail cost have an ε grid. {remedy}")
    if intervals is not None and not 1 <= intervals <= limits.INTERVALS:
        yield Problem("Intervals", f"{intervals} is out of range. Give a whole number from 1 to {limits.INTERVALS:,}.")
    yield from _bad_cap(cap)


def _bad_cap(cap: float | None) -> Iterable[Problem]:
    if cap is not None and (math.isnan(cap) or cap < 0):
        yield Problem("Most tail cost", f"{cap:g} is out of range. Give an amount of at least 0.")
