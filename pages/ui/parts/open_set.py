"""The set of parts that is open in this tab: opening it, editing it, and turning to one of its parts."""

from collections.abc import Callable

import streamlit as st

from core.many_parts.ranking import risk_weight_of
from core.storage.store import Saved
from core.study import InputError, Problem
from core.study.parts import PartSet

from .. import state
from ..server import services

LEAVING = "leave parts"  # set in the session state once a part was opened


def current() -> PartSet | None:
    """Return the open set, or None if a single study is open."""
    return state.tab().saved.parts


def titles(parts: PartSet) -> Callable[[str], str]:
    """Return a function that gives a part's name with its description, for a list to choose from."""
    return lambda name: f"{name} {parts.parts[name].description}".strip()


def open_new(parts: PartSet, *, listed: bool = True) -> bool:
    """Save a set as a new one, and open its first part that gives a valid study. Return whether any did."""
    problems: list[Problem] = []
    for name in parts.parts:
        try:
            state.open_saved(services().store.create_parts(parts, name, listed=listed))
            return True
        except InputError as error:
            problems += error.problems
    state.refuse(problems)
    return False


def apply(edit: Callable[[PartSet], PartSet]) -> bool:
    """Make and save an edit to the whole set that can be undone. Return False, and show why, if it is refused."""

    def step(saved: Saved) -> Saved:
        assert saved.parts
        edited = edit(saved.parts)
        return saved if edited == saved.parts else services().store.save_parts(saved, edited)

    return state.advance(step)


def turn_to(name: str) -> bool:
    """Make a part the open study, which every other page then shows. Return False if that is refused."""
    if not state.advance(lambda saved: saved if saved.part == name else services().store.open_part(saved, name)):
        return False
    parts = current()
    assert parts
    if state.options().risk_weight != risk_weight_of(parts):  # so that it recommends the plan of the part's move
        state.change_options(risk_weight=risk_weight_of(parts))
    state.note(*parts.obstacles(name))
    state.choose(None)
    state.tab().solve_at_once = True
    return True


def leave_for(name: str | None) -> None:
    """Open a part, and have the Parts page go on to its plan."""
    if name is not None:
        st.session_state[LEAVING] = turn_to(name)
