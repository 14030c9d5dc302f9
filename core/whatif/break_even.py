"""The values of one input at which the decision changes, found by trying a grid and halving the gaps."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..model.portfolio import Portfolio
from ..study import Study
from .keys import Key
from .runs import Run

_STEPS = 8
_OF_VALUE, _OF_RANGE = 0.002, 0.0001  # a gap is small enough once it is within either
_MOST_RUNS = 120
_NOISE = 1e-6
_NOTABLE_VOLUME, _NOTABLE_WEEKS = 0.2, 1.0


@dataclass(frozen=True)
class Decision:
    """What a buyer signs: each supplier's share, which is 0 for a backup, and the weeks of extra stock."""

    shares: dict[str, float]
    stock_weeks: float  # in periods, without a calendar

    @classmethod
    def of(cls, study: Study, plan: Portfolio) -> "Decision":
        weeks_a_period = 52 / (study.settings.periods_a_year or 52)
        shares = {name: plan.normal_share.get(name, 0.0) for name in plan.suppliers}
        return cls(shares, weeks_a_period * plan.extra_stock / study.settings.demand)

    def differs_from(self, other: "Decision") -> bool:
        """True if the suppliers differ, a fifth of the volume moves, or the extra stock doubles by at least a week.

        Shares and stock drift with any input, and from one rung of the ladder to the next. Less than this is no news.
        """
        if self.shares.keys() != other.shares.keys():
            return True
        moved = sum(max(share - other.shares[name], 0.0) for name, share in self.shares.items())
        less, more = sorted([self.stock_weeks, other.stock_weeks])
        return moved >= _NOTABLE_VOLUME - _NOISE or more - less >= max(_NOTABLE_WEEKS, less) - _NOISE


@dataclass(frozen=True)
class Range:
    """An input, and the stored values between which it is moved."""

    key: Key
    low: float
    high: float

    def grid(self, study: Study) -> list[float]:
        """Return the values to try first: even steps, and the study's own value."""
        values = {self.low + (self.high - self.low) * step / _STEPS for step in range(_STEPS + 1)}
        own = self.key.value_in(study)
        if own is not None and self.low <= own <= self.high:
            values = {value for value in values if abs(value - own) > _NOISE * (self.high - self.low)} | {own}
        return sorted(values)


@dataclass(frozen=True)
class Stretch:
    """Neighbouring runs with one decision, and the values between which it holds."""

    start: float
    end: float
    runs: tuple[Run, ...]

    def plan_near(self, value: float) -> Portfolio | None:
        return min(self.runs, key=lambda run: abs(value_of(run) - value)).best()


def value_of(run: Run) -> float:
    (value,) = run.settings.values()
    return value


def next_values(study: Study, runs: Sequence[Run], span: Range) -> list[float]:
    """Return the middles of the gaps that still hide a change. `runs` are in the order of their values."""
    if len(runs) >= _MOST_RUNS or not all(map(_answered, runs)):
        return []
    gaps = [(value_of(low[-1]), value_of(high[0])) for low, high in pairwise(_by_decision(study, runs))]
    narrowest = _OF_RANGE * (span.high - span.low)
    return [(low + high) / 2 for low, high in gaps if high - low > max(_OF_VALUE * high, narrowest)]


def stretches(study: Study, runs: Sequence[Run]) -> list[Stretch]:
    """Return the decisions in order of the value. Each change is put in the middle of the gap in which it happens."""
    groups = _by_decision(study, list(filter(_answered, runs)))
    if not groups:
        return []
    changes = [(value_of(low[-1]) + value_of(high[0])) / 2 for low, high in pairwise(groups)]
    ends = pairwise([value_of(groups[0][0]), *changes, value_of(groups[-1][-1])])
    return [Stretch(start, end, tuple(group)) for (start, end), group in zip(ends, groups, strict=True)]


def is_pinned_down(study: Study, runs: Sequence[Run]) -> bool:
    """True if every change is known to the full precision."""
    span = Range(Key.parse(*runs[0].settings), value_of(runs[0]), value_of(runs[-1]))
    return len(runs) < _MOST_RUNS and all(map(_answered, runs)) and not next_values(study, runs, span)


def _answered(run: Run) -> bool:
    return run.status not in ("partial", "failed")


def _by_decision(study: Study, runs: Sequence[Run]) -> list[list[Run]]:
    """Split runs, which are in order of their values, wherever the decision changes.

    They are followed outwards from the study's own value, so the first change on either side is a change from today.
    """
    if not runs:
        return []
    own = Key.parse(*runs[0].settings).value_in(study)
    at = 0 if own is None else min(range(len(runs)), key=lambda position: abs(value_of(runs[position]) - own))
    (down_from_own, *below), (up_from_own, *above) = _split(study, runs[at::-1]), _split(study, runs[at:])
    return [*(group[::-1] for group in reversed(below)), down_from_own[:0:-1] + up_from_own, *above]


def _split(study: Study, runs: Sequence[Run]) -> list[list[Run]]:
    """Start a new group at each run whose decision differs from that of its group's first run."""
    groups = [[runs[0]]]
    for run in runs[1:]:
        first, plan = groups[-1][0].best(), run.best()
        if first and plan:
            changed = Decision.of(study, plan).differs_from(Decision.of(study, first))
        else:
            changed = first is not plan
        if changed:
            groups.append([])
        groups[-1].append(run)
    return groups
