"""The further solves behind a brief, run once in a worker for the page and for the downloads."""

import threading
from dataclasses import dataclass, field

import streamlit as st

from core.model.portfolio import Portfolio
from core.output.exports.groundwork import SECONDS_EACH, Groundwork, groundwork_task
from core.workers.jobs import Job, JobQueue

from . import state
from .server import services

_PATIENCE = 3 * SECONDS_EACH  # for a download, with its wait for a free core


@dataclass
class Request:
    """A download is made outside any run of a page, so this holds all that it needs."""

    queue: JobQueue
    arguments: tuple[object, ...]
    _job: Job | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def start(self, *, again: bool = False) -> Job:
        """`again` replaces a job that was cut short."""
        with self._lock:
            if self._job is None or (again and self._job.state in ("cancelled", "failed")):
                self._job = self.queue.submit(Job(groundwork_task, self.arguments, time_limit=_PATIENCE))
            return self._job

    def so_far(self) -> Groundwork:
        job = self.start()
        return job.value or job.progress or Groundwork()

    def wait(self) -> Groundwork:
        self.start(again=True).wait(_PATIENCE)
        return self.so_far()


def groundwork_for(result: state.Result, chosen: Portfolio) -> Request:
    """Nothing is solved until it is asked for."""
    study, fronts = result.study, result.fronts
    assumed = [list(part.assumed) for part in (study.settings, *study.suppliers, *study.hazards)]
    key = repr((study.fingerprint, assumed, chosen, fronts.cap, fronts.risk_weight))
    return _request(key, (study, chosen, fronts.cap, fronts.risk_weight))


@st.cache_resource(max_entries=16, show_spinner=False)
def _request(key: str, _arguments: tuple[object, ...]) -> Request:
    return Request(services().queue, _arguments)


def follow(request: Request, words: str) -> Groundwork | None:
    """The groundwork once it has ended. Until then, say so, and draw the page again when it has."""
    job = request.start()
    if job.ended:
        return request.so_far()
    _waiting(job, words)
    return None


@st.fragment(run_every=0.4)
def _waiting(job: Job, words: str) -> None:
    if job.ended:
        st.rerun()
    st.info(f"{words}, {job.seconds:.0f} s.", icon=":material/hourglass_top:")
