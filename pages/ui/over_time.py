"""Disruptions over time on the pages: the offer to turn a study over time, and the inputs for its timing and spread."""

from collections.abc import Callable

import streamlit as st

from core.study import InputError, Study, edit
from core.study.over_time import long_disruption_text, set_over_time, spread_text
from core.study.units import spec_of

from . import state, typed
from .explained_edits import apply_explained, explain_edit
from .fields import bound
from .text import plain

ASSUMED_SPREAD = "assumed"  # the option that leaves the spread assumed
_SPREAD_WORDS = {0.0: "Not at all", 0.5: "A little", 1.0: "Widely", 2.0: "Very widely"}
_TIMINGS = {"over_time": "Over time: any start, any length", "at_once": "At once, as in the paper"}
_EDIT = "timing"
_OFFER = (
    "**This study may understate its risk.** Every disruption lasts exactly its recovery time, so stock cut to the "
    "day seems to remove all risk. Real ones can start at any time, and some last far longer."
)


def offer_over_time(then: Callable[[], object] | None = None) -> None:
    """Offer to turn the open study over time, if it has a calendar and is at once. It is always one element.

    Straight after a change of timing, it shows what changed and offers Undo instead. `then` is called once the offer
    has been taken, for instance to solve again.
    """

    def accept() -> None:
        if apply_explained(_EDIT, set_over_time) and then:
            then()

    settings = state.study().settings
    with st.container(key="over_time"):
        if not explain_edit(_EDIT, _change_text) and settings.period and not settings.over_time:
            words, button = st.container(border=True).columns([3, 1], vertical_alignment="center")
            words.markdown(_OFFER)
            button.button("Count disruptions over time", on_click=accept, width="stretch")


def timing_field() -> None:
    """Draw the choice between disruptions over time and at once. `offer_over_time` explains a change of it."""

    def save(timing: str) -> None:
        apply_explained(_EDIT, lambda study: set_over_time(study, timing == "over_time"))

    spec, timing = spec_of("disruptions"), state.study().settings.disruptions
    details = {"options": list(_TIMINGS), "format_func": _TIMINGS.__getitem__, "help": spec.help}
    bound(st.selectbox, spec.heading, timing, "setting_disruptions", save, **details)


def spread_options(study: Study) -> dict[str | float, str]:
    """Return the spreads to choose from, each with its meaning in words. ASSUMED_SPREAD comes first."""
    usual, own = spec_of("recovery_spread").default, study.settings.recovery_spread
    words = {own: f"{own:g}"} | _SPREAD_WORDS
    options: dict[str | float, str] = {ASSUMED_SPREAD: f"Assumed: {long_disruption_text(study, usual)}"}
    return options | {spread: f"{words[spread]}: {long_disruption_text(study, spread)}" for spread in sorted(words)}


def spread_field() -> None:
    """Draw the open study's spread as a choice in a buyer's words. A number may be typed instead."""
    study, spec = state.study(), spec_of("recovery_spread")
    options = spread_options(study)

    def save(choice: str | float | None) -> None:
        try:
            if isinstance(choice, str):
                choice = None if choice == ASSUMED_SPREAD else typed.read(spec, choice)
        except InputError as error:
            state.refuse(error.problems)
        else:
            state.apply(lambda study: edit.change_settings(study, {"recovery_spread": choice}))

    bound(
        st.selectbox,
        plain(spec.heading),
        ASSUMED_SPREAD if "recovery_spread" in study.settings.assumed else study.settings.recovery_spread,
        # New wording needs a new widget: the browser would send the old wording back, as if it had been typed.
        f"setting_recovery_spread {options[ASSUMED_SPREAD]}",
        save,
        options=list(options),
        format_func=lambda option: options.get(option, option),
        accept_new_options=True,
        help=f"{spec.help} You may type a number. The choices stand for 0, 0.5, 1 and 2.",
    )


def _change_text(_: Study, after: Study) -> str:
    if after.settings.over_time:
        return f"Disruptions can now start at any time, and their length varies. {spread_text(after)}"
    return "Disruptions now strike at once, and each lasts exactly its recovery time. That may understate the risk."
