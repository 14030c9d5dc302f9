"""Which assumed inputs are nearest to changing the decision, and at what value."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from ..front.solve import evaluate, solve
from ..model.portfolio import Portfolio
from ..study import InputError, Study
from ..study.calendar import most_periods, usual_landed_cost
from ..study.units import yearly
from .break_even import Decision
from .keys import ASSUMED, Key
from .variants import varied

REACHES = (2, 5)  # each input is tried at these multiples and fractions of its assumed value, the nearer first
_PRECISION = 0.02
_MOST_HALVINGS = 8
_SETTINGS = ("demand", "shortage_cost", "stock", "holding_cost", "defect_cost", "transport_cost", "threshold")
_RISKS = ("disruption_rate", "recovery_time", "remaining_capacity")
_QUOTES = ("unit_price", "capacity", "freight", "lead_time", "connection_cost")


@dataclass(frozen=True)
class TippingPoint:
    """From about `value` on, away from the `assumed` one, `plan` is the cheapest: None if none meets the cap."""

    key: Key
    assumed: float
    value: float
    plan: Portfolio | None


@dataclass
class Tipping:
    """`base` is the cheapest plan as the study stands. Unless `finished`, nearer points may have been missed."""

    base: Portfolio
    points: list[TippingPoint] = field(default_factory=list)
    tried: int = 0  # inputs
    finished: bool = False


class _OutOfTimeError(Exception):
    pass


def tipping_points(
    study: Study,
    plan: Portfolio,
    *,
    most: int = 3,
    max_tail_cost: float | None = None,
    time_limit: float | None = None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Tipping:
    """Move each assumed input alone, and find the cheapest plan within `max_tail_cost` again.

    `plan` says whose figures are worth moving. What has been found by `time_limit` seconds is kept.
    """
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    cap = math.inf if max_tail_cost is None else max_tail_cost
    search = _Search(study, plan, cap, lambda: time.monotonic() > deadline or should_stop())
    with suppress(_OutOfTimeError):
        search.run(most)
    search.found.points = sorted(search.found.points, key=lambda point: _distance(point, search.found.base))[:most]
    return search.found


class _Search:
    def __init__(self, study: Study, plan: Portfolio, cap: float, stopped: Callable[[], bool]) -> None:
        self.study, self.cap, self.stopped = study, cap, stopped
        self.found = Tipping(plan)

    def run(self, most: int) -> None:
        found = self.found
        inputs = dict(_assumed_inputs(self.study, found.base))
        found.tried = len({key.field for key in inputs})
        found.base = (self._cheapest(self.study, self.cap) if inputs else None) or found.base
        for ring in range(len(REACHES)):
            if len(found.points) >= most:
                break
            for key, assumed in inputs.items():
                for way in _ways(self.study, key, assumed):
                    if all(point.key.field != key.field for point in found.points):
                        self._probe(key, assumed, way[ring], way[ring + 1])
        found.finished = True

    def _probe(self, key: Key, assumed: float, same: float, other: float) -> None:
        """The decision is known to hold at `same`. If it does not at `other`, find where it stops."""
        changed, plan = self._at(key, other) if other != same else (False, None)
        if not changed:
            return
        for _ in range(_MOST_HALVINGS):
            if abs(other - same) <= _PRECISION * max(same, other):
                break
            changed, there = self._at(key, middle := (same + other) / 2)
            same, other, plan = (same, middle, there) if changed else (middle, other, plan)
        self.found.points.append(TippingPoint(key, assumed, (same + other) / 2, plan))

    def _at(self, key: Key, value: float) -> tuple[bool, Portfolio | None]:
        """Whether the decision differs at this value, and the cheapest plan there."""
        base = self.found.base
        try:
            study = varied(self.study, {str(key): value})
        except InputError:  # such as a value past the field's range
            return False, None
        plan = self._cheapest(study, self.cap)
        if plan is None and (self.cap == math.inf or self._cheapest(study, math.inf) is None):
            return False, None  # past what the study can hold, such as a recovery that outlasts the horizon
        if plan and plan.suppliers != base.suppliers and self._ties(study, plan):
            return False, plan
        return plan is None or Decision.of(plan) != Decision.of(base), plan

    def _ties(self, study: Study, plan: Portfolio) -> bool:
        """Suppliers with the same assumed figures stand in for each other, which is no change."""
        try:
            kept = evaluate(study, self.found.base.suppliers, max_tail_cost=None if self.cap == math.inf else self.cap)
        except InputError:
            return False
        return kept.total_cost <= plan.total_cost * (1 + 1e-6)

    def _cheapest(self, study: Study, cap: float) -> Portfolio | None:
        try:
            front = solve(study, against="tail", max_tail_cost=cap, should_stop=self.stopped)
        except InputError:
            return None
        if front.status == "partial":
            raise _OutOfTimeError
        return front.portfolios[0]


def _assumed_inputs(study: Study, plan: Portfolio) -> Iterator[tuple[Key, float]]:
    settings = study.settings
    idle = {"defect_cost": not any(s.defect_rate for s in study.suppliers), "threshold": not settings.excess_weight}
    keys = [Key(name) for name in _SETTINGS if name in settings.assumed and not idle.get(name)]
    team = sorted(map(study.supplier, plan.suppliers), key=lambda s: -plan.normal_share.get(s.name, 0))
    for name in _RISKS:
        if name == "disruption_rate" and study.scenarios:
            continue
        takers = [supplier for supplier in study.suppliers if name in supplier.assumed]
        keys += [Key(name, scope=ASSUMED)] * (len(takers) > 1)
        keys += [Key(name, scope="supplier", name=s.name) for s in team[:1] if name in s.assumed]
    keys += [Key(name, scope="supplier", name=s.name) for name in _QUOTES for s in team if name in s.assumed]
    return ((key, value) for key in keys if (value := key.value_in(study)) is not None)


def _ways(study: Study, key: Key, assumed: float) -> list[tuple[float, ...]]:
    """For each direction: the assumed value, and one further out for each reach."""
    if assumed:
        highest = max(assumed, most_periods(study.settings) - 1) if key.spec.timing == "duration" else key.spec.high
        up = (assumed, *(min(assumed * reach, highest) for reach in REACHES))
        return [up, (assumed, *(assumed / reach for reach in REACHES))]
    settings, price = study.settings, usual_landed_cost(study)
    month = (settings.periods_a_year or 12) / 12
    scales = {  # 0 has no multiples, so these stand for a figure that is twice as far
        "stock": month * settings.demand,
        "lead_time": month,
        "remaining_capacity": 0.2,
        "freight": 0.05 * price,
        "connection_cost": 0.03 * price * yearly(study, settings.demand),
    }
    scale = scales.get(key.field)
    return [(0.0, *(scale * (reach - 1) for reach in REACHES))] if scale else []


def _distance(point: TippingPoint, base: Portfolio) -> float:
    """How far the input must move. A change that keeps the suppliers matters less, and counts as twice as far."""
    far = abs(math.log(point.value / point.assumed)) if point.assumed else math.log(REACHES[0])
    return 2 * far if point.plan and point.plan.suppliers == base.suppliers else far
