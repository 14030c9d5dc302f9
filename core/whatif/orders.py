"""Sending the runs of a what-if question to a pool. tasks.py carries them out in the workers."""

import json
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import TypeAdapter

from ..analysis.recommendation import RISK_WEIGHT
from ..front.result import Against
from ..model.portfolio import Portfolio
from ..study import Study
from ..workers.pool import Pool, Stop
from ..workers.tasks import Task
from .runs import Run


@dataclass(frozen=True)
class Attitude:
    """How the recommended plan is chosen: a cap on the bad-year cost, and what it is worth to take 1 off that cost."""

    appetite: float | None = None
    risk_weight: float = RISK_WEIGHT


@dataclass(frozen=True)
class Order:
    """What to work out for one changed copy of a study.

    Attributes:
        settings: The changes, by the keys of a sweep.
        wanted: The "front", only the "recommended" plan, or the "prices" of the given `portfolios`.
        time_limit: Seconds for each solve.
        against: The front's second objective. None takes the study's usual one.
        attitude: How to recommend a plan. If it is given for a front, the run has both.
        portfolios: The suppliers' names of each portfolio to price.
        kept: With the recommended plan, a plan to price as it is, with its award and stock unchanged.
    """

    settings: dict[str, Any] = field(default_factory=dict)
    wanted: Literal["front", "recommended", "prices"] = "front"
    time_limit: float | None = None
    against: Against | None = None
    attitude: Attitude | None = None
    portfolios: tuple[tuple[str, ...], ...] = ()
    kept: Portfolio | None = None

    def to_dict(self) -> dict[str, Any]:
        return _AS_JSON.dump_python(self, mode="json")

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Order":
        return _AS_JSON.validate_python(data)


_AS_JSON = TypeAdapter(Order)


def carry_out(
    orders: Sequence[tuple[Study, Order]], pool: Pool, should_stop: Stop
) -> Generator[tuple[int, Run], None, None]:
    """Yield each order's position and run as it finishes. Stopping, or closing the generator, cancels the rest."""
    studies = {id(study): study for study, _ in orders}
    texts = {key: json.dumps(study.to_dict()) for key, study in studies.items()}
    tasks = [Task("whatif.tasks.perform", texts[id(study)], order.to_dict()) for study, order in orders]
    with closing(pool.run(tasks, should_stop)) as answers:
        for position, answer in answers:
            if answer.problems:
                yield position, Run(orders[position][1].settings, "failed", problems=answer.problems)
            else:
                yield position, Run.from_dict(answer.value)
