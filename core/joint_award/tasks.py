"""Searching many parts at some prices, in this process or on a pool."""

import json
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ..model.solver import Stop, StoppedError
from ..scenarios.source import Floats
from ..study import InputError, parse_study
from ..study.parts import MOST_PARTS
from ..workers.pool import Pool
from ..workers.tasks import Task
from ..workers.worker import Channel
from .part_model import Key, PartModel
from .part_search import PartSearch

_SEARCH_PARTS = "joint_award.tasks.search_parts"
_WORTH_A_POOL = 40  # parts
_TASKS = 16  # in a round, if that makes them no smaller than below
_PARTS_IN_A_TASK = (5, 50)
_PLANS_SENT = 4


@dataclass(frozen=True)
class Order:
    """One part to search, with its study as JSON. `PartSearch` explains the rest."""

    part: PartModel
    study: str
    prices: Floats
    tolerance: float
    margin: float


@dataclass(frozen=True)
class Searched:
    """What a search found: its best few plans as `Mixture.add` takes them, and the bounds of `Found`."""

    plans: list[tuple[Key, Floats, float, Floats]]
    bounds: dict[Key, float]
    floor: float

    @property
    def bound(self) -> float:
        """No plan of the part costs less at the prices."""
        return min([self.floor, *self.bounds.values()])


def search_all(orders: Sequence[Order], sections: str, pool: Pool | None, stop: Stop) -> Iterator[tuple[int, Searched]]:
    """Yield each order's position and what was found. The parts keep the cuts that were made.

    Args:
        sections: The large sections that all the studies share, as JSON.

    Raises:
        StoppedError: If `stop()` became true first.
        InputError: If a worker failed, or the cluster was lost.
    """
    if pool is None or len(orders) < _WORTH_A_POOL:
        for number, order in enumerate(orders):
            yield number, _search(order.part, order.prices, order.tolerance, order.margin, stop)
        return
    size = int(np.clip(len(orders) // _TASKS, *_PARTS_IN_A_TASK))
    starts = range(0, len(orders), size)
    tasks = [Task(_SEARCH_PARTS, sections, [_packed(order) for order in orders[n : n + size]]) for n in starts]
    done = 0
    with closing(pool.run(tasks, stop)) as answers:
        for position, answer in answers:
            if answer.problems:
                raise InputError(answer.problems)
            for number, found in enumerate(answer.value or (), starts[position]):
                orders[number].part.cuts.update((tuple(key), np.array(cuts)) for key, cuts in found["cuts"])
                plans = [(tuple(key), np.array(x), cost, np.array(uses)) for key, x, cost, uses in found["plans"]]
                yield number, Searched(plans, {tuple(key): bound for key, bound in found["bounds"]}, found["floor"])
                done += 1
    if done < len(orders):
        raise StoppedError


def search_parts(channel: Channel, sections: str, orders: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The worker's side of `search_all`. If it is stopped, it returns the parts that it had finished."""
    answers = []
    for order in orders:
        part = _part_model(order["study"], sections, tuple(order["shared"]))
        sent = {tuple(key): np.array(cuts) for key, cuts in order["cuts"]}
        part.cuts = dict(sent)
        try:
            found = _search(part, np.array(order["prices"]), order["tolerance"], order["margin"], channel.should_stop)
        except StoppedError:
            break
        answers.append(
            {
                "plans": [[key, columns.tolist(), cost, uses.tolist()] for key, columns, cost, uses in found.plans],
                "bounds": list(found.bounds.items()),
                "floor": found.floor,
                "cuts": [[key, cuts.tolist()] for key, cuts in part.cuts.items() if cuts is not sent.get(key)],
            }
        )
        part.cuts = {}
    return answers


def _search(part: PartModel, prices: Floats, tolerance: float, margin: float, stop: Stop) -> Searched:
    found = PartSearch(part, prices, tolerance, margin, stop).run()
    plans = []
    for key, (_, columns) in sorted(found.plans.items(), key=lambda entry: entry[1][0])[:_PLANS_SENT]:
        piece = part.block(key).piece
        plans.append((key, columns, float(piece.cost @ columns), piece.uses_of(columns, part.uses.end)))
    return Searched(plans, found.bounds, float(found.floor))


def _packed(order: Order) -> dict[str, Any]:
    return {
        "study": order.study,
        "shared": order.part.shared.tolist(),
        "cuts": [[key, cuts.tolist()] for key, cuts in order.part.cuts.items()],
        "prices": order.prices.tolist(),
        "tolerance": order.tolerance,
        "margin": order.margin,
    }


@lru_cache(maxsize=MOST_PARTS // 2)
def _part_model(study: str, sections: str, shared: tuple[bool, ...]) -> PartModel:
    return PartModel(parse_study(json.loads(study) | json.loads(sections)), shared)
