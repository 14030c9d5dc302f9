"""The two questions that can be put to a study: its front, and the price of one portfolio."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from ..model.instance import Instance
from ..model.portfolio import Portfolio
from ..model.pricing import price
from ..model.solver import StoppedError
from ..study import InputError, Problem, Study, limits, refusal
from ..study.advice import obstacles, time_limit_problems
from ..study.edit import require_names
from ..study.problems import some
from ..study.rules import rules_of
from .augmecon.extensive import augmecon_front
from .conflict import allowed_portfolio, clash, conflict
from .result import Front, Method
from .search.additive_bound import AdditiveBound
from .search.exact import Search
from .search.investment_plans import Options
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
) -> Front:
    """The Pareto front of expected cost against segregation.

    `intervals` sets augmecon's ε grid. `start` holds the supplier names of an earlier front, which can only save time.
    At `time_limit` seconds, or once `should_stop()` is true, the front so far is returned as `partial`; `on_progress`
    is given such fronts a few times a second. Raises InputError if the study is unfinished or its rules conflict.
    """
    if problems := [*_bad_options(method, intervals, time_limit), *obstacles(study)]:
        raise InputError(problems)
    watch = Watch(time_limit, on_progress, should_stop)
    try:
        space = Space(Instance.of(study))
        if not 0 < space.fewest <= space.most or not space.allows(space.required[None, :])[0]:
            raise conflict(study)
        front = (
            _search(study, space, start, watch)
            if method == "search"
            else augmecon_front(space.instance, intervals, watch)
        )
        if not front.portfolios:
            raise conflict(study, watch.stopped)
    except StoppedError:
        so_far = watch.snapshot()
        return replace(so_far, method=method, notes=(f"{watch.reason}, so better portfolios may exist.", *so_far.notes))
    return front


def evaluate(study: Study, suppliers: Sequence[str]) -> Portfolio:
    """Price the named suppliers as one portfolio. Shares and the budget hold; rules of selection are not checked."""
    names = list(dict.fromkeys([suppliers] if isinstance(suppliers, str) else suppliers))
    require_names("supplier", names, study.positions)
    if not 1 <= len(names) <= limits.SELECTED:
        raise refusal("Portfolio", f"it has {len(names)} suppliers. Name from 1 to {limits.SELECTED}.")
    problems = [problem for problem in obstacles(study) if problem.place == "Firm"]
    if unplaced := [name for name in names if study.supplier(name).point is None]:
        problems.append(Problem("Portfolio", f"no place is known for {some(unplaced)}. Place them first."))
    if problems:
        raise InputError(problems)
    members = sorted(study.positions[name] for name in names)
    if isinstance(priced := price(Instance.of(study), members), Portfolio):
        return priced
    rules = [rule for rule in rules_of(study) if rule.field in ("budget", "min_share", "max_share")]
    raise clash(
        study, rules, lambda relaxed: isinstance(price(Instance.of(relaxed), members), Portfolio), "this portfolio"
    )


def _search(study: Study, space: Space, start: Iterable[Sequence[str]], watch: Watch) -> Front:
    options = Options(space.instance, watch.check)
    bound = AdditiveBound(options)
    guesses = scout(space, bound, watch.check)
    if not len(guesses):
        if (members := allowed_portfolio(study, watch.stopped)) is None:
            raise conflict(study, watch.stopped)
        guesses = space.batch([members])
    known = [sorted({study.positions[name] for name in names if name in study.positions}) for names in start]
    earlier = space.screen(space.batch([members for members in known if len(members) <= space.most]))[0]
    few_patterns = space.instance.source.rows(space.most) <= 2**EXACT_SIZE and space.count <= _FEW_PORTFOLIOS
    if space.most <= EXACT_SIZE or few_patterns:
        return Search(space, options, bound, watch).run(guesses, earlier)
    return SampledSearch(space, options, bound, watch).run(guesses)


def _bad_options(method: str, intervals: int | None, time_limit: float | None) -> Iterable[Problem]:
    if method not in ("search", "augmecon"):
        yield Problem("Method", f"“{method}” is not known. Use search or augmecon.")
    elif intervals is not None and method != "augmecon":
        yield Problem("Intervals", "only augmecon has an ε grid. Choose that method, or leave the intervals out.")
    if intervals is not None and not 1 <= intervals <= limits.INTERVALS:
        yield Problem("Intervals", f"{intervals} is out of range. Give a whole number from 1 to {limits.INTERVALS:,}.")
    yield from time_limit_problems(time_limit)
