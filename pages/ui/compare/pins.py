"""Pinning plans and variants of the study, and seeing them side by side."""

from dataclasses import replace

import streamlit as st

from core.analysis.pins import MOST_PINS, Appraisal, Pin, pack, unpack
from core.model.portfolio import Portfolio
from core.output.words.amounts import cost_unit
from core.output.words.comparison import differences_table, plan_column, side_by_side
from core.study import Problem, Study, parse_study

from .. import state
from ..answer import show_table
from ..fronts import show_fronts
from ..text import plain

_KEY = "pins"


def pin_button(study: Study, appraisal: Appraisal, key: str, label: str = "Pin it", name_key: str = "") -> None:
    """Draw a button that pins a plan. `name_key` is the key of a text box in which the user may have named it."""

    def add() -> None:
        pins = _pins()
        name = " ".join(st.session_state.get(name_key, "").split()) or appraisal.label
        names = (name if count == 1 else f"{name}, variant {count}" for count in range(1, len(pins) + 2))
        free = next(each for each in names if all(each != pin.appraisal.label for pin in pins))
        new = Pin(replace(appraisal, label=free), study.fingerprint, study.to_dict())
        if twin := next((pin for pin in pins if pin.repeats(new)), None):
            st.toast(f"It is already pinned, as {plain(twin.appraisal.label)}.")
        elif len(pins) >= MOST_PINS:
            state.refuse([Problem("Pins", f"{MOST_PINS} fit side by side. Remove one under Pinned, then pin this.")])
        else:
            state.keep(_KEY, pack([*pins, new]))
            st.toast(f"Pinned as {plain(free)}.")
            if name_key:
                st.session_state[name_key] = ""

    st.button(label, key=key, icon=":material/push_pin:", on_click=add)


def pinned(result: state.Result, chosen: Portfolio) -> None:
    """Draw the tab: the pins side by side, the inputs in which they differ, and their places on the fronts."""
    study, fronts, pins = result.study, result.fronts, _pins()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("Name for the pin", key="pin_name", max_chars=60, placeholder="Optional, such as Demand +20%")
        pin_button(study, plan_column(study, fronts, chosen), "pin_chosen", "Pin the chosen plan", "pin_name")
    if len(pins) < 2:
        st.info(
            "Pin two or more to see them side by side. To compare variants of the study, pin a plan, change the "
            "inputs, solve again and pin another: each pin keeps its own inputs."
        )
    if not pins:
        return
    show_table(side_by_side([pin.appraisal for pin in pins]))
    _manage(pins)
    if len(pins) > 1:
        st.markdown("**Inputs that differ**")
        if (table := differences_table(pins)).rows:
            show_table(table)
        else:
            st.caption("None: these were all priced under the same inputs.")

    def axes(each: Study) -> tuple[object, ...]:
        return each.planar, each.settings.segregation, cost_unit(each)

    comparable = {p.appraisal.label: p.appraisal.portfolio for p in pins if axes(p.appraisal.study) == axes(study)}
    show_fronts(result, None, comparable, "pins_front")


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
