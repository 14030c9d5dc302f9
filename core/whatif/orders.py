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
    """Find the front of a study under some settings or, with `price`, price those portfolios in it."""

    study_json: str
    settings: dict[str, Any] = field(default_factory=dict)
    time_limit: float | None = None
    price: Sequence[Sequence[str]] | None = None

    @property
    def task(self) -> Task:
        order = {"settings": self.settings, "time_limit": self.time_limit, "price": self.price}
        return Task("whatif.tasks.perform", self.study_json, order)


def frozen(study: Study) -> str:
    """A study as orders carry it, with its assumed values fixed."""
    return json.dumps(study.to_dict(mark_assumed=False))


def carry_out(orders: Sequence[Order], pool: Pool, should_stop: Stop) -> Generator[tuple[int, Run], None, None]:
    """Each order's position and run, as they finish. Stopping or closing early cancels the rest."""
    with closing(pool.run([order.task for order in orders], should_stop)) as answers:
        for position, answer in answers:
            if answer.problems:
                yield position, Run(orders[position].settings, "failed", problems=answer.problems)
            else:
                yield position, Run.from_dict(answer.value)
