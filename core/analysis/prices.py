"""Landed costs at the prices that a plan earns, which differ from the quoted ones where there are price breaks."""

from collections.abc import Sequence

from ..model.portfolio import Portfolio
from ..model.tiers import price_at, price_steps
from ..study import Study, Supplier
from ..study.landed import Landed, landed_costs


def earned_price(study: Study, plan: Portfolio, supplier: Supplier) -> float:
    """Return a supplier's unit price under a plan, in its own currency.

    One of the plan's has the price that its award reaches. Any other has the best that its capacity could reach.
    """
    if not (supplier.breaks and (rate := study.exchange_rate(supplier))):
        return supplier.unit_price
    share = plan.normal_share.get(supplier.name, min(1.0, supplier.capacity / study.settings.demand))
    return price_at(price_steps(study, supplier), share) / rate


def earned_costs(study: Study, plan: Portfolio, suppliers: Sequence[Supplier]) -> list[Landed | None]:
    """Return each supplier's landed cost at its `earned_price`, or None where its exchange rate is missing."""
    priced = [s.model_copy(update={"unit_price": earned_price(study, plan, s)}) if s.breaks else s for s in suppliers]
    return landed_costs(study, priced)
