"""What is decided before any disruption."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ..scenarios.source import Floats
from .instance import Instance
from .matrices import Matrices
from .portfolio import Portfolio

if TYPE_CHECKING:
    from .compiler import CompiledModel


@dataclass(frozen=True)
class Plan:
    """The decisions for some suppliers, given by their positions in the study. Arrays follow `members`."""

    members: list[int]
    expansion: Floats  # ω, in units per period
    recovery: Floats  # U, in resources per period
    award: Floats | None = None  # a; None takes whatever is cheapest when nobody is disrupted
    extra_stock: float = 0.0  # units
    reserved: dict[int, float] = field(default_factory=dict)  # by position: K, where it is held below E + ω

    @classmethod
    def of(cls, instance: Instance, portfolio: Portfolio) -> "Plan":
        """Return the decisions of a priced portfolio."""

        def column(values: dict[str, float] | dict[str, int]) -> Floats:
            return np.array([values[name] for name in portfolio.suppliers], dtype=float)

        return cls(
            instance.positions(portfolio.suppliers),
            column(portfolio.extra_capacity),
            column(portfolio.extra_recovery),
            column(portfolio.normal_share) if portfolio.normal_share else None,
            portfolio.extra_stock,
            {instance.study.positions[name]: units for name, units in portfolio.reserved_capacity.items()},
        )

    def full_capacity(self, instance: Instance) -> Floats:
        """Return K for each member, in units per period."""
        reserved = [self.reserved.get(i, np.inf) for i in self.members]
        return np.minimum(instance.capacity[self.members] + self.expansion, reserved)

    def fix(self, model: "CompiledModel", matrices: Matrices) -> None:
        """Fix the model's variables for these decisions, in place."""
        decided: dict[str, Floats | float] = {
            "expansion": self.expansion,
            "recovery": self.recovery,
            "extra_stock": self.extra_stock,
        }
        if self.award is not None:
            decided |= {"award": self.award, "unawarded": max(0.0, 1 - self.award.sum())}
        for name in decided.keys() & model.columns.keys():
            matrices.fix(model.columns[name], decided[name])

    def preference(self, instance: Instance) -> Floats:
        """Return each member's rank among equally cheap sources: by its award, then the primaries, then as listed."""
        award = self.award if instance.has_award and self.award is not None else np.zeros(len(self.members))
        return np.argsort(np.lexsort((~instance.primary[self.members], -award))).astype(float)
