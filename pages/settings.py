"""Settings: the figures and rules that hold for the whole study, and how it is solved."""

import streamlit as st

from core.study.over_time import spread_text
from pages.ui import state
from pages.ui.advice import show_advice, show_part_of_set
from pages.ui.over_time import offer_over_time, spread_field, timing_field
from pages.ui.setting_fields import setting_fields, threshold_field, threshold_note
from pages.ui.settings.calendar import calendar_changes, calendar_field, currency_field, rate_fields
from pages.ui.settings.method import method_section, segregation_field
from pages.ui.settings.rules import rules_tab
from pages.ui.tabs import ADVANCED, show_tabs
from pages.ui.text import heading, plain

_MAIN = ("demand", "shortage_cost", threshold_field, "stock")
_STOCK_AND_DEFECTS = ("max_extra_stock", "holding_cost", "refill_cost", "defect_cost")
_OF_THE_MODEL = (
    *("excess_weight", "confidence", "tail_level", "transport_cost"),
    *("restoration_cost", "lost_capacity_cost", segregation_field, "as_published"),
)


def render() -> None:
    """Draw the page."""
    st.title("Settings", anchor=False)
    show_part_of_set()
    with st.container(border=True):
        setting_fields(_MAIN, across=2)
        st.caption(plain(threshold_note(state.study())))
    show_advice()
    offer_over_time()
    show_tabs({"Rules": rules_tab, "Time and money": _time_and_money, ADVANCED: _advanced}, "settings")


def _time_and_money() -> None:
    study = state.study()
    setting_fields([calendar_field, timing_field if study.settings.period else "periods", "horizon"])
    with st.container():  # always one element, so that what follows keeps its place
        calendar_changes()
        if study.settings.over_time:
            setting_fields([spread_field, "overlap"])
            st.caption(plain(spread_text(study)))
        elif study.settings.period:
            setting_fields(["periods"])
    heading("Money")
    setting_fields([currency_field, "investment_years", *rate_fields(), *_STOCK_AND_DEFECTS])


def _advanced() -> None:
    setting_fields(_OF_THE_MODEL)
    heading("How it is solved")
    method_section()


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
