"""The runs of a sweep, and what can be read from their fronts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field, PlainSerializer, TypeAdapter

from ..analysis.highlights import cheapest_reaching
from ..front.result import Front
from ..model.portfolio import Portfolio
from ..study import Problem

_Plan = Annotated[Portfolio, PlainSerializer(Portfolio.to_dict)]  # written just as `solve --json` writes it


@dataclass(frozen=True)
class Run:
    """One combination of a sweep's values, and its front.

    Attributes:
        settings: The values, by their keys.
        status: That of the front, or else "infeasible" or "failed". A run that was cancelled is "partial".
        portfolios: The points of the front, cheapest first.
        notes: Sentences on the front, such as why it is approximate.
        problems: Why the run is infeasible or has failed.
        against: The front's second objective, "segregation" or "tail".
        recommended: The recommended plan, where the dashboard asked for it. It need not be on this front.
        kept_cost: The expected cost of a given plan that was kept as it is, where the dashboard asked for it.
    """

    settings: dict[str, Any]
    status: str = "partial"
    portfolios: Annotated[tuple[_Plan, ...], Field(alias="front")] = ()
    notes: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()
    against: str = "segregation"
    recommended: _Plan | None = None
    kept_cost: float | None = None

    @classmethod
    def of(cls, settings: dict[str, Any], front: Front) -> "Run":
        return cls(settings, front.status, front.portfolios, front.notes, against=front.against)

    def best(self, segregation: float = 0.0) -> Portfolio | None:
        """Return the recommended plan if the run has one and no segregation is asked for, and else `cheapest`."""
        return self.recommended if self.recommended and not segregation else self.cheapest(segregation)

    def cheapest(self, segregation: float = 0.0) -> Portfolio | None:
        """Return the cheapest portfolio with at least this segregation, or the most dispersed if none reaches it."""
        if not (segregation and self.portfolios):
            return next(iter(self.portfolios), None)
        return cheapest_reaching(self.portfolios, segregation) or self.portfolios[-1]

    def to_dict(self) -> dict[str, Any]:
        """Return the run as `sweep --json` prints it, with the portfolios under "front"."""
        unused = {name for name in ("recommended", "kept_cost") if getattr(self, name) is None}
        return _AS_JSON.dump_python(self, mode="json", by_alias=True, exclude=unused)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Run":
        return _AS_JSON.validate_python(data)


_AS_JSON = TypeAdapter(Run)


@dataclass(frozen=True)
class Switch:
    """Two runs that are neighbours along one key, and whose best portfolios differ."""

    key: str
    before: Run
    after: Run


@dataclass(frozen=True)
class Presence:
    """How often a supplier is chosen, among the runs that have a front."""

    supplier: str
    on_front: int  # runs with it in some portfolio of the front
    in_best: int  # runs with it in the best portfolio
    share: float  # the part of a front's portfolios that have it, averaged over the runs


def switches(runs: Sequence[Run], segregation: float = 0.0) -> list[Switch]:
    """Return where the best plan's suppliers change as one key moves and the others stay."""
    found = []
    for key in runs[0].settings if runs else ():
        last: dict[tuple[Any, ...], tuple[Run, Portfolio]] = {}
        for run in runs:
            if (best := run.best(segregation)) is not None:
                others = tuple(value for other, value in run.settings.items() if other != key)
                if others in last and last[others][1].suppliers != best.suppliers:
                    found.append(Switch(key, last[others][0], run))
                last[others] = run, best
    return found


def presence(runs: Sequence[Run], segregation: float = 0.0) -> list[Presence]:
    """Count each supplier that is on some front or in some run's best plan, the most frequent first."""
    bests = [best for run in runs if (best := run.best(segregation))]
    in_best = Counter(name for best in bests for name in best.suppliers)
    shares: dict[str, list[float]] = {name: [] for name in in_best}
    for run in runs:
        for name, count in Counter(name for portfolio in run.portfolios for name in portfolio.suppliers).items():
            shares.setdefault(name, []).append(count / len(run.portfolios))
    rows = [Presence(name, len(parts), in_best[name], sum(parts) / len(bests)) for name, parts in shares.items()]
    return sorted(rows, key=lambda row: (-row.on_front, -row.in_best, -row.share, row.supplier))
