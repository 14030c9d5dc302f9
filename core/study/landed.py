"""What one unit costs at the buyer's door, in the study's currency."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..places.distance import distances
from .schema import Study
from .sections import Supplier


@dataclass(frozen=True)
class Landed:
    """The parts of one unit's landed cost."""

    price: float  # the unit price times the exchange rate
    purchase: float  # with duty
    freight: float  # as quoted, or else ε × distance

    @property
    def duty(self) -> float:
        return self.purchase - self.price

    @property
    def total(self) -> float:
        return self.purchase + self.freight


def landed_costs(study: Study, suppliers: Sequence[Supplier]) -> list[Landed | None]:
    """Return each supplier's landed cost, or None where its exchange rate is missing.

    A missing place counts as no distance here. Solving refuses it where transport goes by distance.
    """
    firm, found = study.firm.point, []
    points = [supplier.point or firm or (0.0, 0.0) for supplier in suppliers]
    away = distances([firm], points, planar=study.planar)[0].tolist() if firm and points else [0.0] * len(points)
    for supplier, distance in zip(suppliers, away, strict=True):
        rate = study.exchange_rate(supplier)
        price = supplier.unit_price * (rate or 0)
        freight = (study.settings.transport_cost or 0) * distance if supplier.freight is None else supplier.freight
        found.append(None if rate is None else Landed(price, price * (1 + (supplier.tariff or 0)), freight))
    return found
