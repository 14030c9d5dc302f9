"""A pool's tasks and their answers.

Both travel as plain data and never as pickled classes, because this package is `core` in a checkout and
`secondsource.core` when installed, and a cluster's workers may have the other name.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from ..study import InputError, Problem
from .worker import Channel

CORE = __name__.removesuffix(".workers.tasks")


@dataclass(frozen=True)
class Task:
    """The call `function(channel, text, order)`, which returns plain data or raises InputError.

    Attributes:
        function: Its name under `core`, such as "whatif.tasks.perform".
        text: The large input that many tasks share, such as a study as JSON. A cluster is sent each text only once.
        order: The task's own input, as JSON data. Tuples may arrive as lists.
    """

    function: str
    text: str
    order: Any = None


@dataclass(frozen=True)
class Answer:
    """The `value` that a task returned, or else the `problems` that say why it did not.

    `failed` is true if a worker, the cluster or the code was at fault, and false if the input was refused.
    """

    value: Any = None
    problems: tuple[Problem, ...] = ()
    failed: bool = False

    @classmethod
    def of(cls, reply: dict[str, Any]) -> "Answer":
        """Read what `perform` returned."""
        return cls(reply.get("value"), tuple(map(Problem.from_stored, reply.get("problems", ()))))


def perform(channel: Channel, function: str, text: str, order: Any) -> dict[str, Any]:
    """Run a task in a worker, and return its value or its problems as plain data."""
    module, _, name = function.rpartition(".")
    try:
        return {"value": getattr(import_module(f"{CORE}.{module}"), name)(channel, text, order)}
    except InputError as error:
        return {"problems": [problem.to_dict() for problem in error.problems]}


def perform_on_cluster(should_stop: Callable[[], bool], function: str, text: str, order: Any) -> dict[str, Any]:
    """Run a task in a Dask worker, which has no way to report progress."""
    return perform(Channel(lambda progress: None, should_stop), function, text, order)
