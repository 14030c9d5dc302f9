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
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jobs, "machine_cores", lambda: 2)
        with closing(JobQueue()) as two_cores:
            yield two_cores


def test_a_lone_job_has_every_core_and_gives_way_to_a_second(queue):
    first = queue.submit(Job(tasks.report_cores))
    until(lambda: first.progress == 2)
    second = queue.submit(Job(tasks.report_cores))
    until(lambda: (first.progress, second.progress) == (1, 1))
    second.cancel()
    until(lambda: first.progress == 2)
    first.cancel()
    first.wait()


def test_a_background_job_has_one_core_even_alone(queue):
    job = queue.submit(Job(tasks.cores, background=True))
    job.wait()
    assert job.value == 1


def test_a_task_that_breaks_is_marked_as_failed_and_blocks_no_other(queue):
    broken = [Task("study.absent", "text"), Task("study.missing", "text")]
    answers = dict(LocalPool(queue).run(broken, lambda: False))
    assert [answers[0].failed, answers[1].failed] == [True, True]
    assert "missing" in answers[1].problems[0].message


def test_a_refusal_is_an_answer_and_no_failure(monkeypatch):
    def refuse(channel, text, order):
        raise refusal(text, order)

    monkeypatch.setattr(jobs, "refuse", refuse, raising=False)
    reply = perform(Channel(print, lambda: False), "workers.jobs.refuse", "Demand", "it is missing.")
    assert Answer.of(reply) == Answer(problems=(Problem("Demand", "it is missing."),), failed=False)
