"""Starting a solve, following it, and saying what to do next when there is no current result."""

import time
from dataclasses import dataclass

import streamlit as st

from core.storage.solves import Solve, missing
from core.study import advice

from . import state
from .navigation import link
from .server import services, this_tab, uninterrupted
from .text import show_problems

_POLL_SECONDS = 0.4
_REDRAW_SECONDS = 1.5  # the least time between redraws of a page for newly found points
_BADGES = {
    "complete": ":green-badge[:material/check: Solved exactly]",
    "approximate": ":blue-badge[Solved approximately]",
    "partial": ":orange-badge[Stopped early]",
}


@dataclass
class _Drawn:
    """What the page on the screen shows."""

    points: list[object] | None = None  # None if it shows no result
    at: float = 0.0
    awaited: Solve | None = None  # the solve that was under way when the page began


@uninterrupted()
def start() -> None:
    """Solve the open study, or say what it still lacks."""
    state.refuse(obstacles := advice.obstacles(state.study(), "tail"))
    if not obstacles:
        services().solves.start(state.study_id(), state.study(), state.options(), this_tab())


def solve_button(key: str, label: str = "Solve") -> None:
    found = state.result()
    needed = not _under_way() and (found is None or found.stale or missing(found.study, found.fronts))
    st.button(label, key=key, icon=":material/play_arrow:", type="primary" if needed else "secondary", on_click=start)


def before_page() -> None:
    _solve_unasked()
    st.session_state.drawn = _Drawn(awaited=_under_way())


def require_result() -> state.Result | None:
    """The result to show, if any. Whatever keeps it from being current and whole is drawn, with the next step."""
    found, solve = state.result(), _present_solve()
    drawn = st.session_state.setdefault("drawn", _Drawn())
    drawn.points = _points(found)
    with st.container():  # always one element, so that what follows keeps its place and its state
        if _under_way():
            if found is None:
                st.info("Solving. Plans appear here as they are found.", icon=":material/hourglass_top:")
            elif found.stale:
                st.info("Solving. Until then you see the result for the earlier inputs.")
            elif found.solving and found.front.status == "partial":
                st.info("Still solving. These are the best plans so far; Cancel keeps them.")
        elif found is None or found.stale:
            _next_step(solve, has_earlier=found is not None)
        elif solve and solve.job.problems:
            show_problems(solve.job.problems)
    return found


def status() -> None:
    """The mark in the bar: progress with Cancel, or how the result stands."""
    _solve_unasked()
    drawn = st.session_state.drawn
    drawn.at = time.monotonic()
    drawn.awaited = _under_way() or drawn.awaited
    with st.container(key="status", width="content"):
        # A fragment even when idle: a poll that is still on its way must find its place on the page.
        st.fragment(_progress, run_every=_POLL_SECONDS if drawn.awaited else None)()
    solve = _present_solve()
    if solve and solve.job.problems and drawn.points is None and st.session_state.get("reported") is not solve:
        st.session_state.reported = solve
        state.refuse(solve.job.problems)


def _next_step(solve: Solve | None, *, has_earlier: bool) -> None:
    if has_earlier:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning("The inputs have changed. What you see is the result for the earlier ones.")
            solve_button("solve_again", "Update the result")
    if obstacles := advice.obstacles(state.study(), "tail"):
        st.markdown("Before this study can be solved:")
        show_problems(obstacles, "info")
        with st.container(horizontal=True):
            link("suppliers", "Add and place suppliers")
            link("upload", "Upload a supplier list")
    elif solve and solve.job.problems:
        st.markdown("This study could not be solved:")
        show_problems(solve.job.problems)
        with st.container(horizontal=True):
            link("rules", "Review the rules")
            link("settings", "Review the settings")
    elif solve:
        st.info("The solve was stopped before it found a plan. Solve again, or allow more time in Settings.")
        link("settings", "Change the time limit")
    elif not has_earlier:
        st.info("This study is ready. Solve it to see the plans that are worth considering.")
        solve_button("solve_first", "Find the plans")


def _standing() -> str:
    found, solve = state.result(), _present_solve()
    if found and not found.stale:
        return _BADGES[found.fronts.status]
    if solve and solve.job.problems:
        return ":red-badge[Could not be solved]"
    return ":orange-badge[:material/update: Out of date]" if found else ":gray-badge[Not solved yet]"


def _progress() -> None:
    drawn = st.session_state.drawn
    solve, age = drawn.awaited, time.monotonic() - drawn.at
    if solve is None:
        st.markdown(_standing())
        return
    job = solve.job
    # On the pass that draws the page, a rerun would drop the page's own messages; the next poll does it.
    if age > _POLL_SECONDS / 2 and (
        job.ended or (age > _REDRAW_SECONDS and drawn.points is not None and drawn.points != _points(state.result()))
    ):
        st.rerun()
    front = solve.at_work
    settled = (front.settled or 0.0) if front else 0.0
    if job.cancelling:
        words = "Stopping"
    elif ahead := services().queue.ahead_of(job):
        words = f"Waiting for a free core: number {ahead} in the queue"
    else:
        second = solve.fronts and solve.fronts.finished().segregation
        words = f"Solving{' for a bad year' * bool(second)}, {job.seconds:.0f} s"
        words += f" · {len(front.portfolios)} found" if front and front.portfolios and not second else ""
        words += f" · {int(100 * settled)}% settled" if settled else ""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, width="content"):
        st.progress(min(settled, 1.0), words, width=310)
        st.button("Cancel", key="cancel", on_click=job.cancel, disabled=job.cancelling)


@uninterrupted()
def _solve_unasked() -> None:
    """Solve a study that was just opened, or just changed if the user asked for that, or given a new appetite."""
    tab, options, solve = state.tab(), state.options(), _present_solve()
    fresh, tab.solve_at_once = (tab.solve_at_once or options.automatic) and solve is None, False
    new_limit = options.appetite is not None and not _under_way() and not (solve and solve.options == options)
    if not (fresh or new_limit) or advice.obstacles(state.study(), "tail"):
        return
    found = state.result()
    fronts = found.fronts if found and not found.stale else None
    if (fresh and not (fronts and fronts.tail)) or (fronts and fronts.awaits_cap):
        services().solves.start(state.study_id(), state.study(), options, this_tab())


def _under_way() -> Solve | None:
    solve = state.latest_solve()
    return solve if solve and not solve.job.ended else None


def _present_solve() -> Solve | None:
    solve = state.latest_solve()
    return solve if solve and solve.inputs == state.options().digest(state.study()) else None


def _points(found: state.Result | None) -> list[object]:
    """What changes when a solve has something new to show."""
    fronts = found.fronts.solved if found and not found.stale else []
    return [(front.status, [(p.suppliers, p.total_cost) for p in front.portfolios]) for front in fronts]
