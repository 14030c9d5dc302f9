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


@dataclass(frozen=True)
class Decision:
    """What a buyer would have to decide differently. Shares and the amount of stock drift without changing it."""

    suppliers: tuple[str, ...]
    largest: tuple[str, ...]  # in the award; several if they tie
    extra_stock: bool

    @classmethod
    def of(cls, plan: Portfolio) -> "Decision":
        most = max(plan.normal_share.values(), default=0.0)
        largest = tuple(name for name in plan.suppliers if plan.normal_share.get(name, 0.0) >= most - _NOISE)
        return cls(plan.suppliers, largest, plan.extra_stock > _NOISE)


@dataclass(frozen=True)
class Range:
    """An input, and the stored values between which it is moved."""

    key: Key
    low: float
    high: float

    def grid(self, study: Study) -> list[float]:
        """Even steps, and the study's own value."""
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


def next_values(runs: Sequence[Run], span: Range) -> list[float]:
    """The middles of the gaps that still hide a change. `runs` are in the order of their values."""
    if len(runs) >= _MOST_RUNS or not all(map(_answered, runs)):
        return []
    return [
        (value_of(low) + value_of(high)) / 2
        for low, high in pairwise(runs)
        if _decision(low) != _decision(high)
        and value_of(high) - value_of(low) > max(_OF_VALUE * value_of(high), _OF_RANGE * (span.high - span.low))
    ]


def stretches(runs: Sequence[Run]) -> list[Stretch]:
    """The decisions in turn. Each change is put in the middle of the gap in which it happens."""
    groups: list[list[Run]] = []
    for run in filter(_answered, runs):
        if groups and _decision(groups[-1][0]) == _decision(run):
            groups[-1].append(run)
        else:
            groups.append([run])
    if not groups:
        return []
    changes = [(value_of(low[-1]) + value_of(high[0])) / 2 for low, high in pairwise(groups)]
    ends = pairwise([value_of(groups[0][0]), *changes, value_of(groups[-1][-1])])
    return [Stretch(start, end, tuple(group)) for (start, end), group in zip(ends, groups, strict=True)]


def is_pinned_down(runs: Sequence[Run]) -> bool:
    """Whether every change is known to the full precision."""
    span = Range(Key.parse(*runs[0].settings), value_of(runs[0]), value_of(runs[-1]))
    return len(runs) < _MOST_RUNS and all(map(_answered, runs)) and not next_values(runs, span)


def _answered(run: Run) -> bool:
    return run.status not in ("partial", "failed")


def _decision(run: Run) -> Decision | None:
    return Decision.of(plan) if (plan := run.best()) else None
