"""Split the loss of a set's bad years over the parts and sites that cause it."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from ..scenarios.source import Floats
from .episodes import Episodes
from .playing import Played, play
from .supply import Supply
from .years import Years


def contributions(
    supplies: Mapping[str, Supply], years: Years, weights: Floats
) -> tuple[dict[str, float], dict[str, float]]:
    """Return the weighted loss by site and by part, largest first, leaving out those that lose nothing.

    `supplies` is by part, and `weights` has an entry for each year. The years with a weight are played again here,
    which takes far less memory than to keep every part's loss in every year.
    """
    by_site: dict[str, float] = defaultdict(float)
    by_part: dict[str, float] = defaultdict(float)
    weighted = weights > 0
    for part, supply in supplies.items():
        for batch in Episodes.of(supply, years, weighted).batches(len(supply.suppliers)):
            played = play(supply, batch)
            amounts = (_site_shares(supply, batch, played) * played.loss * weights[batch.year]).sum(axis=1)
            for supplier, amount in zip(supply.suppliers, amounts.tolist(), strict=True):
                by_site[supplier.name] += amount
                by_part[part] += amount
    return _ranked(by_site), _ranked(by_part)


def _site_shares(supply: Supply, episodes: Episodes, played: Played) -> Floats:
    """Return each supplier's share of each episode's loss, as [supplier, episode].

    It follows the units of its award that the supplier failed to deliver or, where none failed, its stoppages.
    """
    failed = episodes.totals(np.maximum(supply.award[:, None] - played.capacity, 0))
    stoppages = np.zeros(failed.shape)
    np.add.at(stoppages, (episodes.outages.supplier, episodes.episode), 1)
    blame = np.where(failed.any(axis=0), failed, stoppages)
    return blame / blame.sum(axis=0)


def _ranked(amounts: Mapping[str, float]) -> dict[str, float]:
    return {name: amount for name, amount in sorted(amounts.items(), key=lambda pair: -pair[1]) if amount > 0}
