"""Starting what-if work and showing how its report stands. Each topic of a study has one saved report."""

from functools import partial

import streamlit as st

from core.model.portfolio import Portfolio
from core.model.version import MODEL_VERSION
from core.storage.solves import EARLIER_MODEL
from core.study import advice
from core.whatif.orders import Attitude
from core.whatif.reports import Report, Work

from .. import background_work, state
from ..server import services
from ..text import show_problems


def current_choice() -> Portfolio | None:
    """Return the chosen plan, if it was found for the present inputs."""
    found = state.result()
    return state.chosen(found) if found and not (found.stale or found.solving) else None


def attitude() -> Attitude:
    """Return how the user wants a plan to be recommended."""
    options = state.options()
    return Attitude(options.appetite, options.risk_weight)


def sweep_attitude() -> Attitude | None:
    """Return the attitude for a sweep's runs. Without a calendar they stay with the paper's cheapest plan."""
    return attitude() if state.study().settings.period else None


def under_way(topic: str) -> bool:
    return _topic(topic).is_running()


def exists(topic: str) -> bool:
    """True if the topic's work was started, or has left a report."""
    return _topic(topic).latest() is not None or services().store.report(state.study_id(), topic) is not None


def start(topic: str, work: Work) -> None:
    """Start the work, unless the topic's is running already, as after a double click."""
    study = state.study()
    obstacles = advice.obstacles(study, "tail")
    state.refuse(obstacles)
    if not obstacles:
        save = partial(services().store.keep_report, state.study_id(), topic)
        _topic(topic).start_on_pool(topic, Report.of(study, current_choice()), work, save)


def report(topic: str, *, of_choice: bool = True) -> Report | None:
    """Draw the topic's progress, or why its report is not current, and return the report if it has a finished run.

    `of_choice` says that the report is about the chosen plan, so that choosing another puts it out of date.
    """
    running = _topic(topic).latest()
    with st.container():  # always one element, so that what follows keeps its place
        if running and not running.ended:
            background_work.progress(running, "whatif")
            return running.report if running.step.done else None
        show_problems(running.problems if running else ())
        found = services().store.report(state.study_id(), topic)
        if found is None:
            return None
        if not found.reads_in(state.study()):
            st.warning("**Out of date.** The calendar or the currency has changed since. Run it again.")
            return None
        if cause := _why_outdated(found, current_choice() if of_choice else None):
            st.warning(f"**Out of date.** {cause} Run it again.")
        if not found.finished:
            st.info("This was stopped before the end. The runs that had finished are kept.")
        return found


def _why_outdated(found: Report, chosen: Portfolio | None) -> str | None:
    if found.fingerprint != state.study().fingerprint:
        return "The inputs have changed since this was worked out."
    if found.model_version != MODEL_VERSION:
        return EARLIER_MODEL
    if found.attitude not in (None, attitude()):
        return "You have changed how a plan is recommended since this was worked out."
    if chosen and found.chosen and chosen.suppliers != found.chosen.suppliers:
        return "You have chosen another plan since this was worked out."
    return None


def _topic(name: str) -> background_work.Topic:
    return background_work.topic(f"what if: {name}")
