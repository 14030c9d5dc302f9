"""Tasks and their answers as plain data, so that the two sides of a cluster may import this package by other names."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from ..study import InputError, Problem
from .worker import Channel

CORE = __name__.removesuffix(".workers.tasks")


@dataclass(frozen=True)
class Task:
    """The call `function(channel, text, order)`, which returns plain data or raises InputError."""

    function: str  # its place under `core`, such as "package.module.function"
    text: str  # the bulky part, such as a study as JSON; a cluster gets each distinct text once
    order: Any = None  # JSON data; tuples may arrive as lists


@dataclass(frozen=True)
class Answer:
    """What a task returned, or else the `problems` that say why it did not."""

    value: Any = None
    problems: tuple[Problem, ...] = ()
    failed: bool = False  # the fault was the worker's or the code's, and not the input's

    @classmethod
    def of(cls, reply: dict[str, Any]) -> "Answer":
        return cls(reply.get("value"), tuple(Problem(*problem) for problem in reply.get("problems", ())))


def perform(channel: Channel, function: str, text: str, order: Any) -> dict[str, Any]:
    """The worker's side. `Answer.of` reads the reply."""
    module, _, name = function.rpartition(".")
    try:
        return {"value": getattr(import_module(f"{CORE}.{module}"), name)(channel, text, order)}
    except InputError as error:
        return {"problems": [(problem.place, problem.message) for problem in error.problems]}


def perform_on_cluster(should_stop: Callable[[], bool], function: str, text: str, order: Any) -> dict[str, Any]:
    return perform(Channel(lambda progress: None, should_stop), function, text, order)
