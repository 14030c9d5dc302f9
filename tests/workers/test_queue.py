from contextlib import closing

import pytest

from core.study import Problem, refusal
from core.workers import jobs
from core.workers.jobs import Job, JobQueue
from core.workers.pool import LocalPool
from core.workers.tasks import Answer, Task, perform
from core.workers.worker import Channel
from tests.browser import until
from tests.workers import tasks


@pytest.fixture(scope="module")
def queue():
    with closing(JobQueue(1)) as one_worker:
        yield one_worker


def test_a_waiting_job_is_cancelled_at_once_and_a_running_one_keeps_its_value(queue):
    running, second, third = (queue.submit(Job(tasks.wait_for_stop)) for _ in range(3))
    assert [job.place_in_queue for job in (running, second, third)] == [0, 1, 2]
    second.cancel()
    assert (second.ended, second.state, third.place_in_queue) == (True, "cancelled", 1)
    third.cancel()
    until(lambda: running.progress == "waiting")
    running.cancel()
    running.wait()
    assert (running.state, running.value) == ("cancelled", "stopped")


def test_a_task_that_breaks_is_marked_as_failed_and_blocks_no_other(queue):
    broken = [Task("study.absent", "text"), Task("study.missing", "text")]
    answers = dict(LocalPool(queue).run(broken, lambda: False))
    assert [answers[0].failed, answers[1].failed] == [True, True]
    assert "missing" in answers[1].problems[0].message


def test_a_refusal_is_an_answer_and_no_failure(monkeypatch):
    def refuse(channel, text, order):
        raise refusal(text, order, code="missing")

    monkeypatch.setattr(jobs, "refuse", refuse, raising=False)
    reply = perform(Channel(print, lambda: False), "workers.jobs.refuse", "Demand", "it is missing.")
    assert Answer.of(reply) == Answer(problems=(Problem("Demand", "it is missing.", code="missing"),), failed=False)
