"""Which site, vendor, country or hazard stops the most, before and after the moves."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum

from ..analysis.concentration import NEARLY_ALL
from .causes import Cause, causes, own_causes
from .ranking import Ranking
from .results import Standing


@dataclass(frozen=True)
class Impact:
    """What one cause does to all parts. The same event strikes them all, so their costs add up.

    Attributes:
        touched: The number of parts that have a site within its reach.
        short: The parts that run short, the costliest first. Where lengths vary, that is in a long disruption.
        cost: The cost on top of a normal year. Where lengths vary, it is the mean over all lengths.
        spend_share: The fraction of all spend that is on volume from sites within its reach.
    """

    touched: int
    short: tuple[str, ...]
    cost: float
    spend_share: float


@dataclass(frozen=True)
class Exposure:
    """A cause with its impact before and after the moves."""

    cause: Cause
    before: Impact
    after: Impact


def exposures(ranking: Ranking) -> list[Exposure]:
    """Return the impact of each cause if every site that it reaches is disrupted at once, the costliest first."""
    return _exposures(ranking, causes(ranking.parts.site_study))


def concentrations(ranking: Ranking) -> list[Exposure]:
    """Return the sites, vendors, countries and hazards that reach nearly all the spend after the moves."""
    found = _exposures(ranking, own_causes(ranking.parts.site_study))
    return distinct([exposure for exposure in found if exposure.after.spend_share >= NEARLY_ALL])


def _exposures(ranking: Ranking, suspects: Sequence[Cause]) -> list[Exposure]:
    before = _Awards({move.part.name: move.before for move in ranking.current})
    after = _Awards({move.part.name: move.after for move in ranking.current})
    found = [Exposure(cause, before.impact(cause), after.impact(cause)) for cause in suspects]
    found = [exposure for exposure in found if exposure.before.touched or exposure.after.touched]
    return sorted(found, key=lambda exposure: (-exposure.before.cost, -exposure.after.cost))


def distinct(found: Sequence[Exposure]) -> list[Exposure]:
    """Return the exposures without those that only repeat an earlier one, as a country with one site does."""
    firsts: dict[tuple[Impact, Impact], Exposure] = {}
    for exposure in found:
        firsts.setdefault((exposure.before, exposure.after), exposure)
    return list(firsts.values())


class _Awards:
    """One award for each part, indexed by site."""

    def __init__(self, by_part: dict[str, Standing]) -> None:
        self._by_part = by_part
        self._spend = fsum(standing.spend for standing in by_part.values())
        self._parts_at: dict[str, list[str]] = defaultdict(list)
        for name, standing in by_part.items():
            for site in standing.portfolio.suppliers:
                self._parts_at[site].append(name)

    def impact(self, cause: Cause) -> Impact:
        touched = {name: self._by_part[name] for site in sorted(cause.sites) for name in self._parts_at.get(site, ())}
        losses = {name: standing.loss_if_stopped(cause.sites) for name, standing in touched.items()}
        short = sorted((name for name in losses if losses[name].weeks_short > 0), key=lambda name: -losses[name].cost)
        spend = fsum(standing.spend * standing.share_from(cause.sites) for standing in touched.values())
        cost = fsum(loss.cost for loss in losses.values())
        return Impact(len(losses), tuple(short), cost, spend / self._spend if self._spend else 0.0)
