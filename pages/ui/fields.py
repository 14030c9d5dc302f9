"""Inputs built from a FieldSpec: its label, symbol, unit, range and help, with numbers that are read safely."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from core.study import FieldSpec, InputError, Problem, Study

from . import state, typed
from .text import plain, show_problems


def label(spec: FieldSpec) -> str:
    """The field's title and unit, as plain text. On a plane, distances have no unit."""
    unit = spec.unit.replace("km", "distance") if "km" in spec.unit and state.study().planar else spec.unit
    return f"{spec.title}, {unit}" if unit else spec.title


def explanation(spec: FieldSpec) -> str:
    """The field's help, as Markdown."""
    sentences = [spec.help]
    if spec.kind == "fraction":
        sentences.append("Write 25% or 0.25.")
    if spec.kind == "per_period":
        sentences.append("Separate periods with semicolons.")
    if spec.assumption:
        sentences.append(f"Left empty, it is assumed: {spec.assumption}.")
    return plain(" ".join(sentences))


def field(spec: FieldSpec, value: Any, key: str, edit: Callable[[Study, Any], Study], *, assumed: bool = False) -> None:
    """An input for one value of the study. `edit(study, new_value)` is applied on each change; empty gives None."""
    saving_field(spec, value, key, lambda new: state.apply(lambda study: edit(study, new)), assumed=assumed)


def saving_field(
    spec: FieldSpec, value: Any, key: str, save: Callable[[Any], object], *, assumed: bool = False
) -> None:
    """An input that always shows `value`, and hands each valid change to `save`."""
    shown: Any = bool(value) if spec.kind == "flag" else "" if assumed else typed.write(spec, value)

    def changed() -> None:
        entry = st.session_state[key]
        doubts: list[Problem] = []
        st.session_state[f"{key} shown"] = None
        try:
            new = entry if spec.kind == "flag" else typed.read(spec, entry, doubts=doubts)
        except InputError as error:
            state.refuse(error.problems)
        else:
            state.dismiss()
            save(new)
            state.note(*doubts)

    show(key, shown)
    if spec.kind == "flag":
        st.checkbox(plain(label(spec)), key=key, help=explanation(spec), on_change=changed)
    else:
        hint = f"{typed.ASSUMED} {typed.write(spec, value)} (assumed)" if assumed else None
        st.text_input(
            plain(label(spec)), key=key, help=explanation(spec), placeholder=hint, on_change=changed, autocomplete="off"
        )


def show(key: str, value: Any) -> None:
    """Make the widget with this key show a stored value. Half-typed text is left alone unless that value changed."""
    if st.session_state.get(key, ...) != value or st.session_state.get(f"{key} shown") != (value,):
        st.session_state[key] = value
        st.session_state[f"{key} shown"] = (value,)


def number_input(spec: FieldSpec, default: Any, key: str) -> Any:
    """An input whose value the page uses itself. Returns None while it is empty or wrong, and says what is wrong."""
    text = st.text_input(
        plain(label(spec)), typed.write(spec, default), key=key, help=explanation(spec), autocomplete="off"
    )
    if text == typed.write(spec, default):
        return default
    doubts: list[Problem] = []
    try:
        value = typed.read(spec, text, doubts=doubts)
    except InputError as error:
        show_problems(error.problems)
        return None
    show_problems(doubts, "warning")
    return value
