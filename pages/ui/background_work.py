"""Starting what-if work, following it, and keeping its report with the study. Each `topic` has one report."""

import os
import secrets
import threading
import time
from dataclasses import dataclass
from typing import Any

import streamlit as st

from core.model.portfolio import Portfolio
from core.study import advice
from core.whatif.reports import Report, Work
from core.workers.background import BackgroundWork

from . import state
from .server import services, tab_is_open, this_tab
from .text import show_problems

_POLL_SECONDS = 0.4
_REDRAW_SECONDS = 2.5


@dataclass(frozen=True)
class _Watched:
    running: BackgroundWork[Report]
    tabs: set[str]


_LOCK = threading.Lock()
_LATEST: dict[tuple[str, str], _Watched] = {}  # by study and topic, for all sessions


def scheduler() -> str | None:
    """The operator's Dask scheduler. A visitor cannot name one."""
    return os.environ.get("SECONDSOURCE_SCHEDULER", "").strip() or None


def current_choice() -> Portfolio | None:
    """The chosen plan, if it was found for the present inputs."""
    found = state.result()
    return state.chosen() if found and not (found.stale or found.solving) else None


def under_way(topic: str) -> bool:
    running = _latest(topic)
    return running is not None and not running.ended


def start(topic: str, work: Work) -> None:
    """Begin, unless this topic's work is under way already, as after a double click."""
    study, study_id, store = state.study(), state.study_id(), services().store
    state.refuse(obstacles := advice.obstacles(study, "tail"))
    tabs = {this_tab()}
    running = BackgroundWork(Report.of(study, current_choice()), lambda: any_open(tabs))

    def save(report: Report) -> None:
        store.keep(study_id, f"what if: {topic}", report.to_dict())
        store.keep(study_id, f"what if: {topic}: version", secrets.token_hex(8))

    with _LOCK:
        if obstacles or under_way(topic):
            return
        for key, other in list(_LATEST.items()):
            if other.running.ended and not any_open(other.tabs):
                del _LATEST[key]
        _LATEST[study_id, topic] = _Watched(running, tabs)
        running.start(work, services().queue, scheduler(), save)


def report(topic: str, *, of_choice: bool = True) -> Report | None:
    """The topic's report, if it has a finished run. Its progress, or what keeps it from being current, is drawn."""
    running = _latest(topic)
    with st.container():  # always one element, so that what follows keeps its place
        if running and not running.ended:
            progress(running)
            return running.report if running.step.done else None
        show_problems(running.problems if running else ())
        version = state.stored(f"what if: {topic}: version")
        if version is None:
            return None
        found = _saved(state.study_id(), topic, version)
        if not found.reads_in(state.study()):
            st.warning("**Out of date.** The calendar or the currency has changed since. Run it again.")
            return None
        if found.fingerprint != state.study().fingerprint:
            st.warning("**Out of date.** The inputs have changed since this was worked out. Run it again.")
        elif of_choice and (chosen := current_choice()) and found.chosen and chosen.suppliers != found.chosen.suppliers:
            st.warning("**Out of date.** You have chosen another plan since this was worked out. Run it again.")
        if not found.finished:
            st.info("This was stopped before the end. The runs that had finished are kept.")
        return found


def progress(running: BackgroundWork[Any], key: str = "whatif") -> None:
    """The bar with Cancel. It redraws the page now and then, and when the work ends."""
    _progress(running, key, running.step.words, time.monotonic())


def any_open(tabs: set[str]) -> bool:
    return any(map(tab_is_open, tuple(tabs)))


def _latest(topic: str) -> BackgroundWork[Report] | None:
    if watched := _LATEST.get((state.study_id(), topic)):
        watched.tabs.add(this_tab())
    return watched.running if watched else None


@st.cache_resource(max_entries=12, show_spinner=False)
def _saved(study_id: str, topic: str, version: str) -> Report:
    return Report.from_dict(services().store.extra(study_id, f"what if: {topic}"))


@st.fragment(run_every=_POLL_SECONDS)
def _progress(running: BackgroundWork[Any], key: str, drawn_words: str, drawn_at: float) -> None:
    step, age = running.step, time.monotonic() - drawn_at
    if age > _POLL_SECONDS / 2 and (running.ended or (age > _REDRAW_SECONDS and step.words != drawn_words)):
        st.rerun()
    words = "Stopping" if running.cancelling else step.words + " · waiting for a free worker" * running.waiting
    with st.container(key=f"{key}_progress", horizontal=True, vertical_alignment="center", wrap=False):
        st.progress(step.done / step.total, words)
        st.button("Cancel", key=f"{key}_cancel", on_click=running.cancel, disabled=running.cancelling)
