"""The result of a simulation, as plain data."""

from dataclasses import dataclass, field
from typing import Any, Literal

from ..model.portfolio import Portfolio
from ..study import Problem
from .figures import Losses

PlanKind = Literal["today", "recommended", "chosen", "stock_alone", "lowest_quotes"]


@dataclass(frozen=True)
class Modelled:
    """The model's figures for the same plan. For a set of parts it has only the first."""

    expected_loss: float
    tail_loss: float | None = None
    shortage_chance: float | None = None


@dataclass(frozen=True)
class SimulatedPlan:
    """One plan, or a plan for each part of a set, over the simulated years. Losses are on top of a normal year."""

    plan: PlanKind
    losses: Losses
    model: Modelled | None  # None under evidence, where the model describes another kind of year
    portfolio: Portfolio | None = None  # for a study
    # For a set: what each site and each part contributes to `tail_loss`, largest first. Each adds up to it.
    sites: dict[str, float] = field(default_factory=dict)
    parts: dict[str, float] = field(default_factory=dict)
    part_shortage_chances: dict[str, float] = field(default_factory=dict)  # for a set, by part

    @property
    def expected_loss(self) -> float:
        return self.losses.mean.value

    @property
    def tail_loss(self) -> float:
        return self.losses.bad_year.value

    @property
    def shortage_chance(self) -> float:
        return self.losses.shortage_chance.value

    def to_dict(self) -> dict[str, Any]:
        estimates = {
            "expected_loss": self.losses.mean,
            "tail_loss": self.losses.bad_year,
            "shortage_chance": self.losses.shortage_chance,
        }
        data: dict[str, Any] = {"plan": self.plan} | {key: each.value for key, each in estimates.items()}
        if self.portfolio:
            data |= {"normal_share": self.portfolio.normal_share, "extra_stock": self.portfolio.extra_stock}
        else:
            data |= {"tail_loss_by_site": self.sites, "tail_loss_by_part": self.parts}
        data["intervals"] = {key: [each.low, each.high] for key, each in estimates.items()}
        return data | {"model": dict(vars(self.model)) if self.model else None}


@dataclass(frozen=True)
class Simulation:
    """Plans that were played through the same `years`. `problems` names what was left out or is not proved."""

    years: int
    seed: int
    plans: tuple[SimulatedPlan, ...]
    problems: tuple[Problem, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return what `secondsource simulate --json` prints."""
        return {
            "years": self.years,
            "seed": self.seed,
            "plans": [plan.to_dict() for plan in self.plans],
            "problems": [str(problem) for problem in self.problems],
        }
