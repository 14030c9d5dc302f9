"""Solving the open set's parts behind the page. Answers are saved as they come, and shared by all tabs."""

import threading
from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from core.many_parts.ranking import Ranking
from core.many_parts.solving import Answers, Inputs, solve_wanted
from core.output.words.numbers import counted
from core.study.parts import PartSet
from core.workers.background import BackgroundWork

from .. import state
from ..background_work import any_open, progress, scheduler
from ..server import services, this_tab
from ..text import show_problems


@dataclass
class _Work:
    answers: Answers
    saved: set[str]  # the digests whose answers are in the database
    inputs: Inputs | None = None  # of the latest run
    running: BackgroundWork[Answers] | None = None
    tabs: set[str] = field(default_factory=set)


_LOCK = threading.Lock()
_BY_STUDY: dict[str, _Work] = {}


def ranking(parts: PartSet) -> Ranking:
    """What is known so far. Parts that an edit has touched are solved again, and the progress is drawn."""
    inputs = st.session_state.get("parts inputs")
    if inputs is None or inputs.parts is not parts:
        inputs = st.session_state["parts inputs"] = Inputs(parts)
    work = _work()
    if work.inputs is None or work.inputs.digests != inputs.digests:
        _start(work, inputs)
    with st.container():  # always one element, so that what follows keeps its place
        if work.running and not work.running.ended:
            progress(work.running, key="parts")
        elif left := work.answers.wanted(inputs):
            show_problems(work.running.problems if work.running else ())
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning(f"{counted(len(left), 'part')} had not finished. The others are kept.")
                st.button("Solve the rest", type="primary", on_click=_start, args=(work, inputs))
    return Ranking.of(parts, work.answers.results(inputs))


def under_way() -> bool:
    running = _work().running
    return running is not None and not running.ended


def _work() -> _Work:
    with _LOCK:
        if (study_id := state.study_id()) not in _BY_STUDY:
            for key, other in list(_BY_STUDY.items()):
                if not any_open(other.tabs):
                    del _BY_STUDY[key]
            known = services().store.part_results(study_id)
            _BY_STUDY[study_id] = _Work(Answers(known), set(known))
        _BY_STUDY[study_id].tabs.add(this_tab())
        return _BY_STUDY[study_id]


def _start(work: _Work, inputs: Inputs) -> None:
    study_id, store, time_limit = state.study_id(), services().store, state.options().time_limit

    def save(answers: Answers) -> None:
        fresh = {key: result for key, result in dict(answers.known).items() if result.final and key not in work.saved}
        store.record_parts(study_id, fresh)
        work.saved |= fresh.keys()

    with _LOCK:
        if work.running and not (work.running.ended or work.running.cancelling):
            if work.inputs and work.inputs.digests == inputs.digests:  # as after a double click
                return
            work.running.cancel()
        work.inputs, work.running = inputs, None
        if work.answers.wanted(inputs):
            work.running = BackgroundWork(work.answers, lambda: any_open(work.tabs))
            work.running.start(partial(solve_wanted, inputs, time_limit), services().queue, scheduler(), save)
