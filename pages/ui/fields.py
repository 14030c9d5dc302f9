"""Inputs built from a FieldSpec: its label, symbol, unit, range and help, with numbers that are read safely."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from core.output.words.amounts import with_unit
from core.study import FieldSpec, InputError, Problem, Study
from core.study.units import DisplayUnit, unit_of

from . import state, typed
from .text import plain, show_problems


def unit(spec: FieldSpec) -> DisplayUnit:
    """Return the unit in which people type and read this field in the open study."""
    return unit_of(state.study(), spec)


def label(spec: FieldSpec) -> str:
    """Return the field's heading and unit, as plain text."""
    return with_unit(spec.heading, unit(spec).name)


def assumption(spec: FieldSpec) -> str:
    """Return what the open study assumes when the field is left empty, in words."""
    return state.study().settings.assumption_for(spec)


def explanation(spec: FieldSpec) -> str:
    """Return the field's help, as Markdown."""
    sentences = [spec.help]
    if spec.kind == "fraction":
        sentences.append("Write 25% or 0.25.")
    if spec.kind == "per_period":
        sentences.append("Separate periods with semicolons.")
    if spec.kind == "breaks":
        sentences.append(typed.BREAKS_FORMAT)
    if assumed := assumption(spec):
        sentences.append(f"Left empty: {assumed}.")
    return plain(" ".join(sentences))


def field(spec: FieldSpec, value: Any, key: str, edit: Callable[[Study, Any], Study], **details: Any) -> None:
    """Draw an input for one value of the study.

    `edit(study, new_value)` is applied on each change, with None for an emptied box. `details` go to `saving_field`.
    """
    saving_field(spec, value, key, lambda new: state.apply(lambda study: edit(study, new)), **details)


def saving_field(
    spec: FieldSpec,
    value: Any,
    key: str,
    save: Callable[[Any], object],
    *,
    assumed: bool = False,
    title: str = "",
    as_text: Callable[[str], bool] = lambda _: False,
) -> None:
    """Draw an input that always shows the stored value, and hands each valid change to `save`.

    Args:
        spec: The field's declaration.
        value: Its stored value.
        key: The widget's key.
        save: Called with the new value as it is stored, or with None for an emptied box.
        assumed: Show the value as a placeholder, marked as assumed.
        title: A label in place of the declared one.
        as_text: Says which typed texts, such as "3 weeks", go to `save` as they are rather than as a number.
    """
    title = plain(title or label(spec))
    if spec.kind == "flag":
        bound(st.checkbox, title, bool(value), key, save, help=explanation(spec))
        return

    def changed(text: str) -> None:
        doubts: list[Problem] = []
        try:
            new = text if as_text(text) else typed.read(spec, text, doubts=doubts, unit=unit(spec))
        except InputError as error:
            state.refuse(error.problems)
        else:
            state.dismiss()
            save(new)
            if "," not in written:  # else the user has followed the field's own use of the comma
                state.note(*doubts)

    written = typed.write(spec, value, unit(spec))
    shown, hint = ("", f"{typed.write_assumed(spec, value, unit(spec))} (assumed)") if assumed else (written, None)
    bound(st.text_input, title, shown, key, changed, help=explanation(spec), placeholder=hint, autocomplete="off")


@dataclass
class _Binding:
    """What `bound` remembers of one widget from run to run."""

    shown: Any  # the value that it showed
    page: str | None  # the page that drew it
    generation: int = 0  # how often it has been replaced by a new widget
    just_used: bool = False  # True if the last change came from this widget


def bound(
    widget: Callable[..., Any], label: str, value: Any, key: str, save: Callable[[Any], object], **details: Any
) -> None:
    """Draw any Streamlit input so that it always shows the stored `value`, and hands each change to `save`."""
    page = st.session_state.get("page_title")
    binding = st.session_state.setdefault(f"{key} binding", _Binding(value, page))
    # After a change from elsewhere, such as Undo, the widget is replaced, or else the browser could send its old value
    # back as an edit. It is also replaced on another page, where it would otherwise start empty.
    if (binding.shown != value and not binding.just_used) or binding.page != page:
        binding.generation += 1
    binding.shown, binding.page, binding.just_used = value, page, False
    name = f"{key}-{binding.generation}" if binding.generation else key
    known = value

    def changed() -> None:
        nonlocal known
        # A browser that is a run behind sends the value of a widget that is gone, which Streamlit takes for a change.
        if st.session_state[name] != known:
            known, binding.just_used = st.session_state[name], True
            save(known)

    if st.session_state.get(name, ...) != value:  # setting it on every run would wipe half-typed text
        st.session_state[name] = value
    # The value is its default too. A browser that skips a run never sees it being set, and would save the default.
    widget(label, key=name, on_change=changed, **details, **_default(widget, value, details.get("options", [])))


def _default(widget: Callable[..., Any], value: Any, options: list[Any]) -> dict[str, Any]:
    """Return the keyword argument by which this kind of widget takes its default value."""
    if widget in (st.selectbox, st.radio):
        return {"index": options.index(value) if value in options else None}
    return {"default" if widget in (st.multiselect, st.segmented_control) else "value": value}


def number_input(spec: FieldSpec, default: Any, key: str) -> Any:
    """Draw an input that is not saved, and return its value: None while it is empty or wrong, with the error shown."""
    written = typed.write(spec, default, unit(spec))
    text = st.text_input(plain(label(spec)), written, key=key, help=explanation(spec), autocomplete="off")
    if text == written:
        return default
    doubts: list[Problem] = []
    try:
        value = typed.read(spec, text, doubts=doubts, unit=unit(spec))
    except InputError as error:
        show_problems(error.problems)
        return None
    show_problems(doubts, "warning")
    return value
