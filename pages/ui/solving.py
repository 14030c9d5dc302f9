"""Starting a solve, following it, and saying what to do next when there is no current result."""

import time
from dataclasses import dataclass

import streamlit as st

from core.storage.solves import EARLIER_MODEL, Solve, missing
from core.study import advice

from . import state
from .background_work import poll
from .navigation import link
from .server import services, this_tab, uninterrupted
from .text import show_problems

_REDRAW_SECONDS = 1.5  # the least time between redraws of a page for newly found points
_BADGES = {
    "complete": ":green-badge[:material/check: Solved exactly]",
    "approximate": ":blue-badge[Solved approximately]",
    "partial": ":orange-badge[Stopped early]",
}


@dataclass
class _Drawn:
    """What the page on the screen shows, so that a poll can tell when it needs to be drawn again."""

    points: list[object] | None = None  # those of its fronts, or None if the page shows no result
    at: float = 0.0  # when it was drawn
    awaited: Solve | None = None  # the solve that was under way then


@uninterrupted()
def start() -> None:
    """Solve the open study, or say what it still lacks."""
    state.refuse(obstacles := advice.obstacles(state.study(), "tail"))
    state.tab().wants_result = not obstacles
    if not obstacles:
        services().solves.start(state.study_id(), state.study(), state.options(), this_tab())


def solve_button(key: str, label: str = "Solve") -> None:
    """Draw a button that starts a solve. It stands out only if a solve would add something."""
    found = state.result()
    needed = not _under_way() and (found is None or found.stale or missing(found.study, found.fronts))
    st.button(label, key=key, icon=":material/play_arrow:", type="primary" if needed else "secondary", on_click=start)


def before_page() -> None:
    """Start any solve that is due, so that the page is drawn knowing of it."""
    _solve_unasked()
    st.session_state.drawn = _Drawn(awaited=_under_way())


def require_result() -> state.Result | None:
    """Return the result to show, if any. If it is missing, unfinished or out of date, say so and offer a next step."""
    found, solve = state.result(), _present_solve()
    drawn = st.session_state.setdefault("drawn", _Drawn())
    drawn.points = _points(found)
    with st.container():  # always one element, so that what follows keeps its place and its state
        if _under_way():
            if found is None:
                st.info("Solving. Plans appear here as they are found.", icon=":material/hourglass_top:")
            elif found.stale:
                st.info("Solving. Until then you see the earlier result.")
            elif found.solving and found.front.status == "partial":
                st.info("Still solving. These are the best plans so far; Cancel keeps them.")
        elif found is None or found.stale:
            _next_step(solve, found)
        elif solve and solve.job.problems:
            show_problems(solve.job.problems)
    return found


def status() -> None:
    """Draw the status in the top bar: progress with Cancel, or a badge that says how the result stands."""
    _solve_unasked()
    drawn = st.session_state.drawn
    drawn.at = time.monotonic()
    drawn.awaited = _under_way() or drawn.awaited
    with st.container(key="status", width="content"):
        poll(_progress, _page_is_outdated, active=drawn.awaited is not None)
    solve = _present_solve()
    if solve and solve.job.problems and drawn.points is None and st.session_state.get("reported") is not solve:
        st.session_state.reported = solve
        state.refuse(solve.job.problems)


def _next_step(solve: Solve | None, earlier: state.Result | None) -> None:
    """Say why there is no current result, and what to do about it."""
    if earlier:
        with st.container(horizontal=True, vertical_alignment="center"):
            if earlier.earlier_model:
                st.warning(f"{EARLIER_MODEL} Update it before you rely on it.")
            else:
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
            link("settings", "Review the settings and rules")
            link("suppliers", "Review the suppliers")
    elif solve:
        st.info("The solve was stopped before it found a plan. Solve again, or raise the time limit.")
        link("settings", "It is in Settings, under Advanced")
    elif earlier is None:
        st.info("This study is ready. Solve it to see the plans that are worth considering.")
        solve_button("solve_first", "Find the plans")


def _badge() -> str:
    found, solve = state.result(), _present_solve()
    if found and not found.stale:
        return _BADGES[found.fronts.status]
    if solve and solve.job.problems:
        return ":red-badge[Could not be solved]"
    return ":orange-badge[:material/update: Out of date]" if found else ":gray-badge[Not solved yet]"


def _page_is_outdated() -> bool:
    """True once the awaited solve has ended, or has found plans that the page should show."""
    drawn = st.session_state.drawn
    if drawn.awaited is None:
        return False
    if drawn.awaited.ended:
        return True
    due = drawn.points is not None and time.monotonic() - drawn.at > _REDRAW_SECONDS
    return due and drawn.points != _points(state.result())


def _progress() -> None:
    solve = st.session_state.drawn.awaited
    if solve is None:
        st.markdown(_badge())
        return
    front = solve.at_work
    settled = (front.settled or 0.0) if front else 0.0
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, width="content"):
        st.progress(min(settled, 1.0), _progress_text(solve, settled), width=310)
        st.button("Cancel", key="cancel", on_click=solve.cancel, disabled=solve.cancelling)


def _progress_text(solve: Solve, settled: float) -> str:
    if solve.cancelling:
        return "Stopping"
    if place := solve.job.place_in_queue:
        return f"Waiting for a free core: number {place} in the queue"
    if solve.fronts and solve.fronts.finished().segregation:
        pieces = [f"Solving for a bad year, {solve.job.seconds:.0f} s"]
    else:
        pieces = [f"Solving, {solve.job.seconds:.0f} s"]
        if (front := solve.at_work) and front.portfolios:
            pieces.append(f"{len(front.portfolios)} found")
    if settled:
        pieces.append(f"{int(100 * settled)}% settled")
    return " · ".join(pieces)


@uninterrupted()
def _solve_unasked() -> None:
    """Solve a study that was just opened, or just changed if the user asked for that, or given a new appetite."""
    tab, options, solve = state.tab(), state.options(), _present_solve()
    fresh = solve is None and (tab.solve_at_once or options.automatic)
    tab.solve_at_once = False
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
    """Return the latest solve, running or ended, if it is for the present inputs."""
    solve = state.latest_solve()
    return solve if solve and solve.inputs == state.options().digest(state.study()) else None


def _points(found: state.Result | None) -> list[object]:
    """Return a summary of the current fronts, which changes when a solve has something new to show."""
    fronts = found.fronts.solved if found and not found.stale else []
    return [(front.status, [(p.suppliers, p.total_cost) for p in front.portfolios]) for front in fronts]
