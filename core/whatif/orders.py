"""What a pool's workers are asked for each run of a sweep, and their answers as runs."""

import json
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from ..study import Study
from ..workers.pool import Pool, Stop
from ..workers.tasks import Task
from .runs import Run


@dataclass(frozen=True)
class Order:
    """Find the front of a study under some settings or, with `price`, price those portfolios in it.

    With `cheapest`, find only the cheapest plan, and what the plan `kept` would cost as it is.
    """

    study_json: str
    settings: dict[str, Any] = field(default_factory=dict)
    time_limit: float | None = None
    price: Sequence[Sequence[str]] | None = None
    against: str | None = None  # None takes the study's usual front
    cheapest: bool = False
    kept: dict[str, Any] | None = None

    @property
    def task(self) -> Task:
        order = {name: value for name, value in vars(self).items() if name != "study_json"}
        return Task("whatif.tasks.perform", self.study_json, order)


def as_text(study: Study) -> str:
    """A study as orders carry it."""
    return json.dumps(study.to_dict())


def carry_out(orders: Sequence[Order], pool: Pool, should_stop: Stop) -> Generator[tuple[int, Run], None, None]:
    """Each order's position and run, as they finish. Stopping or closing early cancels the rest."""
    with closing(pool.run([order.task for order in orders], should_stop)) as answers:
        for position, answer in answers:
            if answer.problems:
                yield position, Run(orders[position].settings, "failed", problems=answer.problems)
            else:
                yield position, Run.from_dict(answer.value)
