"""Which site, country or hazard stops the most, today and after the moves."""

from collections import defaultdict
from dataclasses import dataclass
from math import fsum

from .causes import Cause, causes
from .ranking import Ranking
from .results import Standing


@dataclass(frozen=True)
class Blow:
    """What one cause does to all parts. They are struck by the same event, so these figures do add up."""

    touched: int  # parts that have a site within its reach
    short: tuple[str, ...]  # those that run short, the costliest first
    cost: float


@dataclass(frozen=True)
class Exposure:
    cause: Cause
    before: Blow
    after: Blow


def exposures(ranking: Ranking) -> list[Exposure]:
    """If every site within each cause's reach is disrupted at once. The costliest today comes first."""
    before = _Awards({move.part.name: move.before for move in ranking.current})
    after = _Awards({move.part.name: move.after for move in ranking.current})
    found = [Exposure(cause, before.struck(cause), after.struck(cause)) for cause in causes(ranking.parts.site_study)]
    found = [exposure for exposure in found if exposure.before.touched or exposure.after.touched]
    return sorted(found, key=lambda exposure: (-exposure.before.cost, -exposure.after.cost))


def distinct(found: list[Exposure], most: int) -> list[Exposure]:
    """The first few, without those that only repeat another, as a country with one site does."""
    firsts = {(exposure.before, exposure.after): exposure for exposure in reversed(found)}
    return [exposure for exposure in found if firsts[exposure.before, exposure.after] is exposure][:most]


class _Awards:
    def __init__(self, by_part: dict[str, Standing]) -> None:
        self._by_part = by_part
        self._parts_at: dict[str, list[str]] = defaultdict(list)
        for name, standing in by_part.items():
            for site in standing.portfolio.suppliers:
                self._parts_at[site].append(name)

    def struck(self, cause: Cause) -> Blow:
        touched = {name: self._by_part[name] for site in sorted(cause.sites) for name in self._parts_at.get(site, ())}
        losses = {name: s.losses[cause.sites.intersection(s.portfolio.suppliers)] for name, s in touched.items()}
        short = sorted((name for name, loss in losses.items() if loss.weeks_short > 0), key=lambda n: -losses[n].cost)
        return Blow(len(losses), tuple(short), fsum(loss.cost for loss in losses.values()))
