"""The further solves behind a brief, run once in a worker for the page and for the downloads."""

from dataclasses import dataclass

from core.model.portfolio import Portfolio
from core.output.exports.groundwork import SECONDS_EACH, Groundwork, groundwork_task
from core.workers.jobs import Job

from . import background_work, state

_PATIENCE = 3 * SECONDS_EACH  # seconds that a download waits, with the wait for a free core


@dataclass(frozen=True)
class GroundworkRequest:
    """All that is needed to start the solves, since a download is made outside any run of a page."""

    topic: background_work.Topic
    arguments: tuple[object, ...]

    def follow(self, words: str) -> Groundwork | None:
        """Return the groundwork once it has ended. Until then, show its progress and return None."""
        job = self.topic.latest(self.arguments) or self._start()
        if job.ended:
            return _so_far(job)
        background_work.job_progress(job, words, "groundwork")
        return None

    def wait(self) -> Groundwork:
        """Wait for the groundwork, and return as much as there is by then. A job that was cut short is run again."""
        job = self.topic.latest(self.arguments)
        if job is None or job.state in ("cancelled", "failed"):
            job = self._start()
        job.wait(_PATIENCE)
        return _so_far(job)

    def _start(self) -> Job:
        return self.topic.start_job(self.arguments, Job(groundwork_task, self.arguments, time_limit=_PATIENCE))


def groundwork_for(result: state.Result, chosen: Portfolio) -> GroundworkRequest:
    """Prepare the solves for one plan. None starts until it is asked for."""
    arguments = (result.study, chosen, result.fronts.cap, result.fronts.risk_weight)
    return GroundworkRequest(background_work.topic("groundwork"), arguments)


def _so_far(job: Job) -> Groundwork:
    return job.value or job.progress or Groundwork()
