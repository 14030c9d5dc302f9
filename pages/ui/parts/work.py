"""Solving each part alone behind the page, for a set at once. Results are saved as they arrive, and shared by tabs."""

from functools import partial

import streamlit as st

from core.many_parts.ranking import Ranking
from core.many_parts.solving import Answers, Inputs, solve_wanted
from core.output.words.numbers import counted
from core.output.words.parts_caveats import failures
from core.study.parts import PartSet

from .. import background_work, state
from ..server import services
from ..text import show_problems

_TOPIC = "parts"


def ranking(parts: PartSet) -> Ranking:
    """Return the ranking as far as it is known. Start solving the parts that an edit touched, and draw the progress."""
    inputs = st.session_state.get("parts inputs")
    if inputs is None or inputs.parts is not parts:
        inputs = st.session_state["parts inputs"] = Inputs(parts)
    answers, topic = _answers(state.study_id()), background_work.topic(_TOPIC)
    if topic.latest(inputs.digests) is None:
        _start(inputs)
    running = topic.latest(inputs.digests)
    is_running = running is not None and not running.ended  # asked first, so that no last result is missed
    found = Ranking.of(parts, answers.results(inputs))
    with st.container():  # always one element, so that what follows keeps its place
        if is_running:
            background_work.progress(running, key="parts")
        elif left := [result for result in found.results if not result.final]:
            show_problems([*(running.problems if running else ()), *failures(found)])
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning(f"{counted(len(left), 'part')} had not finished. The others are kept.")
                st.button("Solve the rest", type="primary", on_click=_start, args=(inputs,))
    return found


def under_way() -> bool:
    """Return whether the open set's parts are being solved."""
    return background_work.topic(_TOPIC).is_running()


@st.cache_resource(max_entries=16, show_spinner=False)
def _answers(study_id: str) -> Answers:
    """Return the set's results, which are read from the database once and then kept in memory."""
    return Answers(services().store.part_results(study_id))


def _start(inputs: Inputs) -> None:
    """Solve the parts that have no final result, in place of any earlier work on the set."""
    study_id, store, topic = state.study_id(), services().store, background_work.topic(_TOPIC)
    answers = _answers(study_id)
    saved = {digest for digest, result in dict(answers.known).items() if result.final}

    def save(_: Answers) -> None:
        fresh = {key: result for key, result in dict(answers.known).items() if result.final and key not in saved}
        store.record_parts(study_id, fresh)
        saved.update(fresh)

    if answers.wanted(inputs):
        topic.start_on_pool(inputs.digests, answers, partial(solve_wanted, inputs, state.options().time_limit), save)
    elif topic.is_running():
        topic.latest().cancel()
