"""Starting long work for the open study, finding it again on a later run of a page, and showing its progress."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from core.workers.background import BackgroundWork, R, Work
from core.workers.jobs import Job

from . import state
from .server import Services, services, this_tab

_POLL_SECONDS = 0.4
_REDRAW_SECONDS = 2.5  # the least time between redraws of a page for newly finished tasks


@dataclass(frozen=True)
class Topic:
    """One kind of work on one study, such as its tornado chart. Make one with `topic`; it can be used in any thread.

    A topic has one piece of work at a time, which all tabs on the study share. It is cancelled once they are closed.
    `inputs` is any value that is equal whenever the work would give the same answer.
    """

    shared: Services
    study_id: str
    name: str
    tab: str

    def latest(self, inputs: object = None) -> Any:
        """Return the latest Job or BackgroundWork, running or ended. None if there is none, or none for `inputs`."""
        return self.shared.registry.latest(self.study_id, self.name, self.tab, inputs)

    def is_running(self) -> bool:
        latest = self.latest()
        return latest is not None and not latest.ended

    def start_job(self, inputs: object, job: Job) -> Job:
        """Queue a job in place of the topic's earlier one. If that is running on the same inputs, return it instead."""
        return self._start(inputs, lambda: self.shared.queue.submit(job))

    def start_on_pool(self, inputs: object, report: R, work: Work[R], save: Callable[[R], None]) -> BackgroundWork[R]:
        """As `start_job`, for work that spreads many tasks over the local workers or the operator's cluster."""
        return self._start(inputs, lambda: BackgroundWork(report).start(work, self.shared.queue, scheduler(), save))

    def _start(self, inputs: object, begin: Callable[[], Any]) -> Any:
        return self.shared.registry.start(self.study_id, self.name, self.tab, inputs, begin)


def topic(name: str) -> Topic:
    """Return the topic of that name for the open study."""
    return Topic(services(), state.study_id(), name, this_tab())


def scheduler() -> str | None:
    """Return the address of the operator's Dask scheduler, if there is one. A visitor cannot name one."""
    return os.environ.get("SECONDSOURCE_SCHEDULER", "").strip() or None


def progress(running: BackgroundWork[Any], key: str) -> None:
    """Draw a bar with Cancel for work on a pool. The page is drawn again as tasks finish, and when the work ends."""
    drawn_words, drawn_at = running.step.words, time.monotonic()

    def page_is_outdated() -> bool:
        return running.ended or (running.step.words != drawn_words and time.monotonic() - drawn_at > _REDRAW_SECONDS)

    def draw() -> None:
        step = running.step
        words = f"{step.words} · waiting for a free worker" if running.waiting else step.words
        _bar(running, key, step.done / step.total, words)

    poll(draw, page_is_outdated)


def job_progress(job: Job, words: str, key: str, share_done: Callable[[], float] = lambda: 0.0) -> None:
    """Draw a bar with Cancel for a job, and draw the page again when it ends. `words` are such as "Searching"."""

    def draw() -> None:
        text = "Waiting for a free core" if job.place_in_queue else f"{words}, {job.seconds:.0f} s"
        _bar(job, key, share_done(), text)

    poll(draw, lambda: job.ended)


def poll(draw: Callable[[], object], page_is_outdated: Callable[[], bool], *, active: bool = True) -> None:
    """Call `draw` now and then a few times a second, and run the whole page again once `page_is_outdated()`.

    If it is not `active`, it is drawn only once, but keeps its place for a poll that is still on its way.
    """
    drawn_at = time.monotonic()

    def refresh() -> None:
        # A rerun on the pass that draws the page would drop the page's own messages, so the next poll does it.
        if time.monotonic() - drawn_at > _POLL_SECONDS / 2 and page_is_outdated():
            st.rerun()
        draw()

    st.fragment(refresh, run_every=_POLL_SECONDS if active else None)()


def _bar(work: Job | BackgroundWork[Any], key: str, share_done: float, words: str) -> None:
    with st.container(key=f"{key}_progress", horizontal=True, vertical_alignment="center", wrap=False):
        st.progress(min(share_done, 1.0), "Stopping" if work.cancelling else words)
        st.button("Cancel", key=f"{key}_cancel", on_click=work.cancel, disabled=work.cancelling)
