"""Which assumed inputs are nearest to changing the recommended plan, and at what value."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from ..analysis.advice import solve_ladder
from ..analysis.recommendation import COST_PRECISION, RISK_WEIGHT, TAIL_PRECISION, within
from ..front.solve import evaluate
from ..model.portfolio import Portfolio
from ..study import InputError, Study
from ..study.calendar import most_periods, usual_landed_cost
from ..study.units import yearly
from .break_even import Decision
from .keys import ASSUMED, Key
from .orders import Attitude
from .variants import varied

REACHES = (2, 5)  # each input is tried at these multiples and fractions of its assumed value, the nearer first
_PRECISION = 0.02
_MOST_HALVINGS = 8
_SETTINGS = (
    *("demand", "shortage_cost", "recovery_spread", "stock", "holding_cost"),
    *("defect_cost", "transport_cost", "threshold"),
)
_RISKS = ("disruption_rate", "recovery_time", "remaining_capacity")
_QUOTES = ("unit_price", "capacity", "freight", "lead_time", "connection_cost")


@dataclass(frozen=True)
class TippingPoint:
    """From about `value` on, away from the `assumed` value, `plan` is recommended. It is None if none meets the cap."""

    key: Key
    assumed: float
    value: float
    plan: Portfolio | None


@dataclass
class Tipping:
    """The tipping points that were found.

    Attributes:
        base: The recommended plan as the study stands.
        points: The nearest changes of that decision, the nearest first.
        tried: How many assumed inputs there are to try.
        finished: False if the time ran out, so that nearer points may have been missed.
    """

    base: Portfolio
    points: list[TippingPoint] = field(default_factory=list)
    tried: int = 0
    finished: bool = False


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
    """Move each assumed input alone, and find where the recommended plan becomes another decision.

    Args:
        study: The study.
        plan: The plan whose suppliers' assumed figures are worth moving.
        most: How many points to return.
        max_tail_cost, risk_weight: The cap and the price of risk by which a plan is recommended.
        time_limit: Seconds, after which what has been found is returned.
        should_stop: Ends the search in the same way once it returns True.
    """
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    attitude = Attitude(max_tail_cost, risk_weight)
    search = _Search(study, plan, attitude, lambda: time.monotonic() > deadline or should_stop())
    with suppress(_OutOfTimeError):
        search.run(most)
    found = search.found
    found.points = sorted(found.points, key=lambda point: _distance(point, found.base))[:most]
    return found


class _Search:
    def __init__(self, study: Study, plan: Portfolio, attitude: Attitude, should_stop: Callable[[], bool]) -> None:
        self.study, self.attitude, self.should_stop = study, attitude, should_stop
        self.found = Tipping(plan)

    def run(self, most: int) -> None:
        """Try every input at the nearer reach, and at the farther one only if that finds too few points."""
        found = self.found
        inputs = dict(_assumed_inputs(self.study, found.base))
        found.tried = len({key.field for key in inputs})
        if inputs:
            found.base = self._recommended(self.study) or found.base
        for reach in range(len(REACHES)):
            if len(found.points) >= most:
                break
            for key, assumed in inputs.items():
                for values in _values_to_try(self.study, key, assumed):
                    if all(point.key.field != key.field for point in found.points):
                        self._bisect(key, assumed, values[reach], values[reach + 1])
        found.finished = True

    def _bisect(self, key: Key, assumed: float, same: float, other: float) -> None:
        """The decision is known to hold at the value `same`. If it does not at `other`, record where it changes."""
        if other == same:
            return
        changed, plan = self._at(key, other)
        if not changed:
            return
        for _ in range(_MOST_HALVINGS):
            if abs(other - same) <= _PRECISION * max(same, other):
                break
            middle = (same + other) / 2
            changed, plan_there = self._at(key, middle)
            if changed:
                other, plan = middle, plan_there
            else:
                same = middle
        self.found.points.append(TippingPoint(key, assumed, (same + other) / 2, plan))

    def _at(self, key: Key, value: float) -> tuple[bool, Portfolio | None]:
        """Return whether the decision differs at this value, and the recommended plan there."""
        base, appetite = self.found.base, self.attitude.appetite
        try:
            study = varied(self.study, {str(key): value})
        except InputError:  # such as a value past the field's range
            return False, None
        if (plan := self._recommended(study)) is None:
            return False, None  # the study cannot hold this value, such as a recovery that outlasts the horizon
        if within(base, appetite) and not within(plan, appetite):
            return True, None
        if plan.suppliers != base.suppliers and self._base_does_as_well(study, plan):
            return False, plan
        return Decision.of(study, plan).differs_from(Decision.of(self.study, base)), plan

    def _base_does_as_well(self, study: Study, plan: Portfolio) -> bool:
        """True if the base's suppliers can match the plan, as when two suppliers have the same assumed figures."""
        try:
            kept = evaluate(study, self.found.base.suppliers, max_tail_cost=plan.tail * (1 + TAIL_PRECISION))
        except InputError:
            return False
        return kept.total_cost <= plan.total_cost * (1 + COST_PRECISION)

    def _recommended(self, study: Study) -> Portfolio | None:
        try:
            ladder = solve_ladder(
                study, self.attitude.appetite, self.attitude.risk_weight, should_stop=self.should_stop
            )
        except InputError:
            return None
        if ladder.status == "partial":
            raise _OutOfTimeError
        return ladder.recommended


def _assumed_inputs(study: Study, plan: Portfolio) -> Iterator[tuple[Key, float]]:
    """Yield the assumed inputs that could matter to this plan, each with its value."""
    settings = study.settings
    has_no_effect = {
        "defect_cost": not any(supplier.defect_rate for supplier in study.suppliers),
        "threshold": not settings.excess_weight,
    }
    keys = [Key(name) for name in _SETTINGS if name in settings.assumed and not has_no_effect.get(name)]
    team = sorted(map(study.supplier, plan.suppliers), key=lambda s: -plan.normal_share.get(s.name, 0))
    for name in _RISKS:
        if name == "disruption_rate" and study.scenarios:
            continue
        if sum(name in supplier.assumed for supplier in study.suppliers) > 1:
            keys.append(Key(name, scope=ASSUMED))
        if name in team[0].assumed:
            keys.append(Key(name, scope="supplier", name=team[0].name))
    keys += [Key(name, scope="supplier", name=s.name) for name in _QUOTES for s in team if name in s.assumed]
    keys = [key for key in keys if not (key.field == "unit_price" and study.supplier(key.name).breaks)]  # it was quoted
    return ((key, value) for key in keys if (value := key.value_in(study)) is not None)


def _values_to_try(study: Study, key: Key, assumed: float) -> list[tuple[float, ...]]:
    """Return, for each direction, the assumed value and then one value for each of the REACHES."""
    settings = study.settings
    if assumed:
        highest = key.spec.high
        if key.spec.dimension.is_duration and not settings.over_time:  # at once, it must end within the horizon
            highest = max(assumed, most_periods(settings) - 1)
        up = (assumed, *(min(assumed * reach, highest) for reach in REACHES))
        return [up, (assumed, *(assumed / reach for reach in REACHES))]
    # 0 has no multiples. These steps stand in for doubling.
    price, month = usual_landed_cost(study), (settings.periods_a_year or 12) / 12
    steps = {
        "stock": month * settings.demand,
        "lead_time": month,
        "remaining_capacity": 0.2,
        "freight": 0.05 * price,
        "connection_cost": 0.03 * price * yearly(study, settings.demand),
    }
    step = steps.get(key.field)
    return [(0.0, *(step * (reach - 1) for reach in REACHES))] if step else []


def _distance(point: TippingPoint, base: Portfolio) -> float:
    """Return how far the input must move. A change that keeps the suppliers matters less, so it counts twice as far."""
    far = abs(math.log(point.value / point.assumed)) if point.assumed else math.log(REACHES[0])
    return 2 * far if point.plan and point.plan.suppliers == base.suppliers else far
