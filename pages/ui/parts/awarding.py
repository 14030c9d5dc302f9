"""Working out the open set's joint award behind the page. It is saved with the set, and shared by all tabs.

The stages of `Reviewing` follow each other without a click, but for `explore` on a set of many parts, and
not after a solve that was stopped.
"""

import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import streamlit as st

from core.joint_award.buyer.report import AwardReport
from core.joint_award.buyer.review import Review, digest_of
from core.joint_award.buyer.reviewing import Reviewing
from core.joint_award.solving import GAP, TIME_LIMIT, Memory
from core.study.parts import PartSet
from core.workers.background import BackgroundWork, Step
from core.workers.pool import Pool, Stop

from .. import background_work, state
from ..server import services
from ..text import show_problems
from .saved_award import digest, saved_report

Stage = Literal["solve", "compare", "explore"]
_NEEDED: tuple[Stage, ...] = ("solve", "compare")  # the stages without which the page has no answer
_TOPIC = "award"
_FEW_PARTS = 25  # an award of no more is explored without being asked


@dataclass
class SolverOptions:
    """How far this tab's next solves go: the gap as a part of the cost, and the time limit in seconds."""

    gap: float = GAP
    time_limit: float = TIME_LIMIT


@dataclass
class _Workshop:
    """What one set's solves leave for the next. They take turns, as a cancelled one may still be using it."""

    memory: Memory = field(default_factory=Memory)
    turn: threading.Lock = field(default_factory=threading.Lock)


def options() -> SolverOptions:
    return st.session_state.setdefault("award options", SolverOptions())


def follow(parts: PartSet) -> AwardReport | None:
    """Return the award as far as it is known. Start the next stage of the work, and draw its progress or its error."""
    # Asked before the store is read, so that what a stage saves at its end is not missed.
    running = next((stage for stage in _NEEDED if is_running(parts, stage)), None)
    report = saved_report(state.study_id(), parts)
    due = _due(report)
    if due and not running and _latest(parts, due) is None:
        start(parts, due)
        running = due
    with st.container():  # always one element, so that what follows keeps its place
        if running and running in _NEEDED:
            background_work.progress(_latest(parts, running), key="parts")
        elif due and due in _NEEDED:
            _offer_to_go_on(parts, due)
        elif report and report.review.award.status == "partial":
            with st.container(horizontal=True):
                st.button("Solve again", type="primary", on_click=start, args=(parts, "solve"))
                if not report.review.compared:
                    st.button("Keep it, and finish the comparisons", on_click=start, args=(parts, "compare"))
    return report


def exploring(parts: PartSet, report: AwardReport) -> None:
    """Draw the progress of trying other budgets and limits, or the button that starts it."""
    if is_running(parts, "explore"):
        background_work.progress(_latest(parts, "explore"), key="explore")
    elif not report.review.explored:
        show_problems(ended.problems if (ended := _latest(parts, "explore")) else ())
        st.button(
            "Work out what budget and limits buy",
            on_click=start,
            args=(parts, "explore"),
            disabled=not report.review.compared,
            help="It solves the award again for each step of budget, each limit and each full site.",
        )


def is_running(parts: PartSet, stage: Stage) -> bool:
    work = _latest(parts, stage)
    return work is not None and not work.ended


def start(parts: PartSet, stage: Stage) -> None:
    """Start a stage in place of any earlier work on the set's award."""
    study_id, store, inputs, how = state.study_id(), services().store, digest(parts), options()
    shop = _workshop(study_id)
    if len(shop.memory.parts) > 4 * len(parts.parts):  # most of it is then for earlier versions of the set
        shop.memory = Memory()
    saved = store.award(study_id, inputs)

    def review_of(other: PartSet) -> Review | None:
        return store.award(study_id, digest_of(other))

    reviewing = Reviewing(parts, saved, gap=how.gap, time_limit=how.time_limit, memory=shop.memory, saved=review_of)

    def work(_: Reviewing, pool: Pool, stop: Stop) -> Iterator[Step]:
        with shop.turn:
            yield from getattr(reviewing, stage)(pool, stop)

    def save(_: Reviewing) -> None:
        nonlocal saved
        if reviewing.review and reviewing.review is not saved:
            store.record_award(study_id, inputs, saved := reviewing.review)

    background_work.topic(_TOPIC).start_on_pool((inputs, stage), reviewing, work, save)


def _due(report: AwardReport | None) -> Stage | None:
    """Return the stage that should follow without a click."""
    if report is None:
        return "solve"
    review = report.review
    if review.award.status == "partial":  # it was stopped, so further solves are not wanted unasked
        return None
    if not review.compared:
        return "compare"
    return "explore" if not review.explored and len(review.after.parts) <= _FEW_PARTS else None


def _offer_to_go_on(parts: PartSet, stage: Stage) -> None:
    """Say why a stage ended unfinished. Only a change of the inputs mends limits that conflict."""
    ended = _latest(parts, stage)
    show_problems(ended.problems)
    if any(problem.code == "limits_conflict" for problem in ended.problems):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if not ended.problems:
            st.warning(
                "It stopped before there was an award." if stage == "solve" else "The comparisons are unfinished."
            )
        st.button("Solve again" if stage == "solve" else "Finish them", on_click=start, args=(parts, stage))


def _latest(parts: PartSet, stage: Stage) -> BackgroundWork[Reviewing]:
    return background_work.topic(_TOPIC).latest((digest(parts), stage))


@st.cache_resource(max_entries=2, show_spinner=False)
def _workshop(study_id: str) -> _Workshop:
    return _Workshop()
