"""Pinning plans and variants of the study, and seeing them side by side."""

from dataclasses import replace

import streamlit as st

from core.analysis.pins import MOST_PINS, Appraisal, Pin, pack, unpack
from core.output.words.amounts import cost_unit
from core.output.words.comparison import differences_table, side_by_side
from core.study import Problem, Study, parse_study

from .. import state
from ..answer import show_table
from ..text import heading, plain

_KEY = "pins"


def pins_section(study: Study, plans: list[Appraisal]) -> list[Appraisal]:
    """Offer to pin one of the `plans`, and draw the pins side by side. Return those that fit this study's fronts."""
    by_label = {plan.label: plan for plan in plans}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = st.selectbox("Pin a plan, to compare it after a change of inputs", list(by_label), width=340)
        st.text_input("Name for the pin", key="pin_name", max_chars=60, placeholder="Optional, such as Demand +20%")
        st.button("Pin it", icon=":material/push_pin:", on_click=_add, args=(study, by_label[label]))
    with st.container():  # always one element, so that what follows keeps its place
        if pins := _pins():
            _show(pins)

    def axes(each: Study) -> tuple[object, ...]:
        return each.planar, each.settings.segregation, cost_unit(each)

    return [pin.appraisal for pin in pins if axes(pin.appraisal.study) == axes(study)]


def _add(study: Study, appraisal: Appraisal) -> None:
    pins = _pins()
    name = " ".join(st.session_state.get("pin_name", "").split()) or appraisal.label
    names = (name if count == 1 else f"{name}, variant {count}" for count in range(1, len(pins) + 2))
    free = next(each for each in names if all(each != pin.appraisal.label for pin in pins))
    new = Pin(replace(appraisal, label=free), study.fingerprint, study.to_dict())
    if twin := next((pin for pin in pins if pin.repeats(new)), None):
        st.toast(f"It is already pinned, as {plain(twin.appraisal.label)}.")
    elif len(pins) >= MOST_PINS:
        state.refuse([Problem("Pins", f"{MOST_PINS} fit side by side. Remove one, then pin this.")])
    else:
        state.keep(_KEY, pack([*pins, new]))
        st.session_state.pin_name = ""


def _show(pins: list[Pin]) -> None:
    heading("Pinned plans, each under its own inputs")
    show_table(side_by_side([pin.appraisal for pin in pins]))
    if len(pins) > 1 and (table := differences_table(pins)).rows:
        st.markdown("**Inputs that differ**")
        show_table(table)
    _manage(pins)


def _pins() -> list[Pin]:
    return _unpacked(state.stored(_KEY, {}))


@st.cache_resource(max_entries=8, show_spinner=False, hash_funcs={dict: repr})
def _unpacked(stored: dict[str, object]) -> list[Pin]:
    return unpack(stored)


def _manage(pins: list[Pin]) -> None:
    """Draw the buttons that remove a pin, and that go back to its inputs."""
    by_label = {pin.appraisal.label: pin for pin in pins}

    def remove(label: str) -> None:
        state.keep(_KEY, pack([pin for pin in _pins() if pin.appraisal.label != label]))

    def restore(pin: Pin) -> None:
        if state.apply(lambda study: parse_study(pin.inputs | {"name": study.name})):
            state.choose(pin.appraisal.portfolio)

    with st.container(horizontal=True, vertical_alignment="center"):
        label = st.selectbox("Pin", list(by_label), key="pin", label_visibility="collapsed", width=280)
        st.button("Remove this pin", key="unpin", on_click=remove, args=(label,))
        st.button(
            "Go back to its inputs",
            key="restore_pin",
            on_click=restore,
            args=(by_label[label],),
            disabled=by_label[label].fingerprint == state.study().fingerprint,
            help="Set the study to what it was when this was pinned. Undo brings back the present inputs.",
        )
