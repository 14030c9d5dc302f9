"""Ready-made sweeps, fitted to the scale of a study."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from ..model.portfolio import Portfolio
from ..study import Study
from ..study.durations import median_recovery_time
from ..study.landed import landed_costs
from ..study.units import unit_of
from .keys import PRIMARY, Key, countries

Vary = dict[str, list[Any]]
_SHORTLIST = 15
_DEMAND_SCALE = str(Key("demand", scaled=True))
_PAPER_THRESHOLDS, _PAPER_OWN = (100, 300, 500, 700, 1000, 1300), 700


def primaries(study: Study, front: Sequence[Portfolio] = (), most: int = _SHORTLIST) -> Vary:
    """Try up to `most` candidates as the only primary: today's first, then those on the front, then the cheapest."""
    uses = Counter(name for portfolio in front for name in portfolio.suppliers)
    landed = zip(study.positions, landed_costs(study, study.suppliers), strict=True)
    prices = {name: cost.purchase if cost else math.inf for name, cost in landed}
    ranked = sorted(
        (supplier for supplier in study.suppliers if not supplier.excluded),
        key=lambda s: (not s.primary, not s.current_share, -uses[s.name], prices[s.name]),
    )
    return {PRIMARY: sorted((supplier.name for supplier in ranked[:most]), key=study.positions.__getitem__)}


def demands(study: Study) -> Vary:
    """Try 60% to 140% of the demand."""
    return {"demand": around(study.settings.demand, (0.6, 0.8, 1, 1.2, 1.4), unit_of(study, "demand").factor)}


def thresholds(study: Study) -> Vary:
    """Try the paper's six values of Δ, scaled so that its 700 is the study's own."""
    settings = study.settings
    periods = median_recovery_time(study) if settings.over_time else settings.periods
    own = settings.threshold or _rounded(settings.demand * periods * settings.shortage_cost / 20) or 1
    return {"threshold": around(own, [value / _PAPER_OWN for value in _PAPER_THRESHOLDS])}


def usual_target(study: Study, plan: Portfolio | None, field: str) -> Key | None:
    """Return whose field a buyer most likely wants to vary: that of the plan's largest supplier, or else today's.

    A tariff is that of the supplier's country. None means all suppliers.
    """
    shares = plan.normal_share if plan else {}
    ranked = sorted(study.candidates, key=lambda s: (-shares.get(s.name, -1), -(s.current_share or 0), not s.primary))
    if field == "tariff":
        country_of = {position: name for name, members in countries(study).items() for position in members}
        found = [country_of[at] for supplier in ranked if (at := study.positions[supplier.name]) in country_of]
        return Key(field, scope="country", name=found[0]) if found else None
    return (
        Key(field, scope="supplier", name=ranked[0].name) if ranked and field in ("unit_price", "lead_time") else None
    )


def around(value: float, factors: Sequence[float], shown: float = 1) -> list[float]:
    """Return multiples of a stored value, rounded as people see them: times `shown`. The value itself stays exact."""
    return list(dict.fromkeys(value if by == 1 else _rounded(value * by * shown) / shown for by in factors))


def shock(study: Study, regions: Sequence[Key], capacity_left: float, demand: float) -> list[dict[str, Any]]:
    """Return the settings of up to four runs: no change, the regions hit, demand changed, and both together.

    `capacity_left` and `demand` are factors. A supplier that is named beside its country is hit only once.
    """
    in_countries = {i for key in regions if key.scope == "country" for i in key.targets(study)}
    hit = [str(key) for key in regions if key.scope == "country" or key.targets(study)[0] not in in_countries]
    return [
        dict.fromkeys(hit, left) | {_DEMAND_SCALE: factor}
        for factor in dict.fromkeys([1, demand])
        for left in dict.fromkeys([1, capacity_left if hit else 1])
    ]


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
