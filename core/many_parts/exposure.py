"""The exposure of a ranking: the stress test of core/products, before and after the moves."""

from collections import defaultdict
from collections.abc import Iterable
from math import fsum
from typing import NamedTuple

from ..analysis.concentration import NEARLY_ALL
from ..products.causes import Cause, causes, own_causes
from ..products.exposure import Exposure, compared, distinct, stress_test
from .ranking import Move, Ranking
from .results import Standing

__all__ = ["Exposure", "ModelledLoss", "ModelledLosses", "concentrations", "distinct", "exposures"]


def exposures(ranking: Ranking, weeks: float | None = None) -> list[Exposure]:
    """Return the impact of each cause that reaches some part, the greatest loss first.

    The sites that it reaches make nothing for `weeks`, or recover at their mean pace if that is None.
    """
    return _tested(ranking, causes(ranking.parts.site_study), weeks) if ranking.current else []


def concentrations(ranking: Ranking) -> list[Exposure]:
    """Return the sites, makers, vendors, countries and hazards that reach nearly all the spend after the moves."""
    after = ModelledLosses(ranking, after=True)
    wide = [cause for cause in own_causes(ranking.parts.site_study) if after.of(cause).spend_share >= NEARLY_ALL]
    return distinct(_tested(ranking, wide, None)) if wide else []


def _tested(ranking: Ranking, suspects: Iterable[Cause], weeks: float | None) -> list[Exposure]:
    before, after = (stress_test(plant, ranking.parts.site_study, weeks) for plant in ranking.plants)
    return [each for each in compared(suspects, before, after) if each.before.touched or each.after.touched]


class ModelledLoss(NamedTuple):
    """What one cause costs in the parts' own models. Each part counts by itself, so this suits no set with products.

    Attributes:
        short: The parts that run short, the costliest first. Where lengths vary, that is in a long disruption.
        cost: The cost on top of a normal year, with dearer backups. Where lengths vary, it is the mean over them.
        spend_share: The fraction of all spend that is on volume from the sources that it stops.
    """

    short: tuple[str, ...]
    cost: float
    spend_share: float


class ModelledLosses:
    """Looks up what the parts' models found for each cause, before the moves or `after` them."""

    def __init__(self, ranking: Ranking, *, after: bool) -> None:
        awards = [(move, move.after if after else move.before) for move in ranking.current]
        self._spend = fsum(standing.spend for _, standing in awards)
        self._at_site: dict[str, list[tuple[Move, Standing]]] = defaultdict(list)
        for move, standing in awards:
            for site in standing.portfolio.suppliers:
                self._at_site[site].append((move, standing))
        self._behind_maker: dict[str, list[tuple[Move, Standing]]] = defaultdict(list)
        for move, standing in awards if ranking.parts.site_study.makers else ():
            for key in move.makers_behind(standing):
                self._behind_maker[key].append((move, standing))

    def of(self, cause: Cause) -> ModelledLoss:
        reached = [award for site in sorted(cause.sites) for award in self._at_site.get(site, ())]
        reached += [award for key in sorted(cause.makers) for award in self._behind_maker.get(key, ())]
        losses, spend = {}, []
        for move, standing in reached:
            if move.part.name not in losses:
                sites = cause.stops(move.study.suppliers) if cause.makers else cause.sites
                losses[move.part.name] = standing.loss_if_stopped(sites)
                spend.append(standing.spend * standing.share_from(sites))
        short = sorted((name for name in losses if losses[name].weeks_short > 0), key=lambda name: -losses[name].cost)
        cost = fsum(loss.cost for loss in losses.values())
        return ModelledLoss(tuple(short), cost, fsum(spend) / self._spend if self._spend else 0.0)
