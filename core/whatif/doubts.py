"""The inputs that a signed plan depends on, and how far each could plausibly be off.

The ranges are rules of thumb, listed in docs/what-if.md. They are wider for a value that was assumed.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

from ..analysis.alternatives import by_landed_cost
from ..analysis.prices import earned_price
from ..model.portfolio import Portfolio
from ..study import Study, Supplier
from ..study.calendar import most_periods, usual_landed_cost
from ..study.units import yearly
from .keys import RATE, Key

_FAR_CHANCE = 0.1  # that an input which moves turns out beyond the far end of its range
_NORMAL = NormalDist()
_FAR = _NORMAL.inv_cdf(1 - _FAR_CHANCE)  # in standard deviations

# By what factor an input may be off, if it was given and if it was assumed. None: a given value is taken as known.
_FACTORS: dict[str, tuple[float | None, float]] = {
    RATE: (1.12, 1.12),
    "unit_price": (1.08, 1.5),
    "demand": (1.25, 3),
    "shortage_cost": (2, 4),
    "disruption_rate": (2, 4),
    "disruption_cost": (2, 4),
    "recovery_time": (1.5, 2),
    "recovery_spread": (1.5, 2),
    "remaining_capacity": (None, 2),
    "freight": (1.5, 2),
    "transport_cost": (1.5, 3),
    "holding_cost": (None, 1.5),
    "capacity": (1.25, 2),
    "lead_time": (1.5, 2),
    "connection_cost": (1.5, 3),
    "defect_cost": (None, 3),
    "threshold": (None, 3),
}
_MORE_DUTY = 0.1
_DUTY_MOVES = 0.4  # prices always drift, but in most years a duty stays as it is
UP, DOWN, BOTH = (1,), (-1,), (1, -1)


@dataclass(frozen=True)
class Doubt:
    """An input, moved in one direction from its value `now` to `far`.

    If the suppliers that it covers have different values, it is `relative`: `now` is 1, and `far` is a factor.
    """

    key: Key
    now: float
    far: float
    assumed: bool
    relative: bool = False
    moves: float = 1.0  # the chance that it changes at all

    def settings(self, value: float) -> dict[str, float]:
        """Return the settings of a sweep's run in which the input has this value."""
        return {str(self.key): value / self.now if self.key.scaled else value}

    def value_at(self, part: float) -> float:
        """Return the value that lies this part of the way from `now` to `far`. From above 0 the steps are ratios."""
        return self.now * (self.far / self.now) ** part if self.now else self.far * part

    def part_at(self, value: float) -> float:
        """Return which part of the way from `now` to `far` a value lies."""
        return math.log(value / self.now) / math.log(self.far / self.now) if self.now else value / self.far

    def chance_beyond(self, part: float) -> float:
        """Return the chance that the input goes more than this part of the way to `far`."""
        return self.moves * (1 - _NORMAL.cdf(part * _FAR))

    def mean_loss(self, part: float, at_far: float) -> float:
        """Return the mean of a loss that starts this part of the way to `far`, and grows evenly to `at_far` there."""
        start = min(part, 0.9) * _FAR  # a start at the very end would make the slope infinite
        return self.moves * at_far / (_FAR - start) * (_NORMAL.pdf(start) - start * (1 - _NORMAL.cdf(start)))


def doubts(study: Study, plan: Portfolio) -> list[Doubt]:
    """Return what is worth trying for this plan. What most often decides comes first, in case time runs out."""
    team = sorted(map(study.supplier, plan.suppliers), key=lambda s: -plan.normal_share.get(s.name, 0))
    regular = [supplier for supplier in team if plan.normal_share.get(supplier.name)]
    losers = [s for s in by_landed_cost(study, plan) if s.name not in plan.suppliers and not s.excluded]
    rivals = [s for s in losers if s is losers[0] or s.current_share]
    return [
        *_exchange_rates(study, [*team, *rivals]),
        *_setting(study, "demand"),
        *_prices(study, plan, regular, UP),
        *_risks(study, team[0]),
        *_setting(study, "shortage_cost"),
        *_duties(study, regular),
        *_prices(study, plan, rivals, DOWN),
        *_terms(study, team, regular),
        *_other_costs(study),
    ]


def _exchange_rates(study: Study, suppliers: Sequence[Supplier]) -> Iterator[Doubt]:
    rates = study.settings.exchange_rates
    for code in dict.fromkeys(supplier.currency for supplier in suppliers):
        if code and code in rates and code != study.currency:
            yield from _moved(study, Key(RATE, name=code), rates[code], assumed=False)


def _prices(study: Study, plan: Portfolio, suppliers: Sequence[Supplier], ways: Sequence[int]) -> Iterator[Doubt]:
    for supplier in suppliers:
        key = Key("unit_price", scaled=True, scope="supplier", name=supplier.name)  # so its price breaks move too
        yield from _moved(study, key, earned_price(study, plan, supplier), not supplier.is_quoted, ways)


def _duties(study: Study, suppliers: Sequence[Supplier]) -> Iterator[Doubt]:
    """Yield a rise in duty for each source that pays some. One that pays none may be in the buyer's own market."""
    found = {}
    for supplier in suppliers:
        if now := supplier.tariff:
            key = Key("tariff", scope="country", name=(supplier.country or "").strip())
            if not key.name or key.value_in(study) is None:
                key = Key("tariff", scope="supplier", name=supplier.name)
            found[key] = Doubt(key, now, now + _MORE_DUTY, assumed=False, moves=_DUTY_MOVES)
    yield from found.values()


def _risks(study: Study, largest: Supplier) -> Iterator[Doubt]:
    if not study.scenarios:
        yield from _of_all(study, "disruption_rate")
        if len(study.suppliers) > 1 and largest.disruption_probability is None:
            yield from _of_one(study, largest, "disruption_rate", UP)
    yield from _of_all(study, "recovery_time")
    if study.settings.over_time:
        yield from _setting(study, "recovery_spread")


def _terms(study: Study, team: Sequence[Supplier], regular: Sequence[Supplier]) -> Iterator[Doubt]:
    """Yield the ways in which the plan's own suppliers could disappoint."""
    for supplier in regular:
        yield from _of_one(study, supplier, "capacity", DOWN)
    for supplier in team:
        if not supplier.current_share:
            yield from _of_one(study, supplier, "connection_cost", UP)
    if study.settings.period:
        for supplier in team[1:]:  # a lead time counts only for a source that steps in
            yield from _of_one(study, supplier, "lead_time", UP)


def _other_costs(study: Study) -> Iterator[Doubt]:
    settings = study.settings
    yield from _of_all(study, "freight")
    yield from _of_all(study, "disruption_cost")
    in_use = {
        "holding_cost": settings.max_extra_stock,
        "transport_cost": settings.transport_cost,
        "defect_cost": any(supplier.defect_rate for supplier in study.suppliers),
        "threshold": settings.excess_weight,
    }
    for field in filter(in_use.get, in_use):
        yield from _setting(study, field)
    if not study.scenarios:
        yield from _of_all(study, "remaining_capacity")


def _setting(study: Study, field: str) -> Iterator[Doubt]:
    return _moved(study, Key(field), getattr(study.settings, field), field in study.settings.assumed)


def _of_one(study: Study, supplier: Supplier, field: str, ways: Sequence[int]) -> Iterator[Doubt]:
    key = Key(field, scope="supplier", name=supplier.name)
    return _moved(study, key, getattr(supplier, field), field in supplier.assumed, ways)


def _of_all(study: Study, field: str) -> Iterator[Doubt]:
    """Move one field of all the suppliers together."""
    values = {getattr(supplier, field) for supplier in study.candidates}
    assumed = all(field in supplier.assumed for supplier in study.candidates)
    if field == "disruption_rate" and any(s.disruption_probability is not None for s in study.candidates):
        values = {0, 1}  # a given probability stands in for the rate, and is scaled with it
    if len(values) > 1:
        yield from (replace(each, relative=True) for each in _moved(study, Key(field, scaled=True), 1.0, assumed))
    elif (now := values.pop()) or field == "remaining_capacity":
        yield from _moved(study, Key(field, scaled=bool(now)), now, assumed)


def _moved(study: Study, key: Key, now: float | None, assumed: bool, ways: Sequence[int] = BOTH) -> Iterator[Doubt]:
    """Yield a doubt for each direction in which the input can move."""
    if not now:
        if now is not None and assumed and (far := _in_place_of_zero(study, key.field)):
            yield Doubt(key, 0.0, far, assumed)
        return
    if (factor := _FACTORS[key.field][assumed]) is None:
        return
    highest = key.spec.high
    if key.spec.dimension.is_duration and not study.settings.over_time:  # at once, it must end within the horizon
        highest = max(now, most_periods(study.settings) - 1)
    for way in ways:
        if (far := min(now * factor**way, highest)) != now:
            yield Doubt(key, now, far, assumed)


def _in_place_of_zero(study: Study, field: str) -> float | None:
    """Return a large but plausible value for an input that was not given, and so counts as 0."""
    settings = study.settings
    month = (settings.periods_a_year or 12) / 12
    return {
        "lead_time": 3 * month,
        "remaining_capacity": 0.3,
        "connection_cost": 0.05 * usual_landed_cost(study) * yearly(study, settings.demand),
    }.get(field)
