import pytest

from core.many_parts.ranking import Ranking
from core.many_parts.solving import Answers, Inputs, solve_wanted
from core.workers.tasks import Answer, perform
from core.workers.worker import Channel


class InThisProcess:
    """A pool that spares the tests a worker's start, and counts its tasks."""

    waiting = False

    def __init__(self):
        self.solved = 0

    def run(self, tasks, should_stop):
        for position, task in enumerate(tasks):
            if should_stop():
                return
            self.solved += 1
            yield position, Answer.of(perform(Channel(print, lambda: False), task.function, task.text, task.order))


@pytest.fixture(scope="session")
def rank():
    """`rank(parts)` solves them. Answers are shared by all tests, unless it is given its own."""
    shared = Answers()

    def ranked(parts, answers=shared, should_stop=lambda pool: False):
        inputs, pool = Inputs(parts), InThisProcess()
        list(solve_wanted(inputs, None, answers, pool, lambda: should_stop(pool)))
        ranked.solved = pool.solved
        return Ranking.of(parts, answers.results(inputs))

    return ranked
