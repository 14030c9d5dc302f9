"""Settings: what holds for the whole study, how it is solved, and its listed scenarios."""

import pandas as pd
import streamlit as st

from core.output.words.numbers import money, quantity
from core.study import FieldSpec, limits
from core.study.over_time import spread_text
from pages.ui import state
from pages.ui.advice import show_advice, show_part_of_set
from pages.ui.fields import bound, saving_field
from pages.ui.navigation import link
from pages.ui.over_time import offer_over_time, spread_field, timing_field
from pages.ui.setting_fields import setting_fields
from pages.ui.settings.calendar import calendar_changes, calendar_field, currency_field, rate_fields
from pages.ui.settings.scenario_editor import scenario_editor
from pages.ui.tabs import show_tabs
from pages.ui.text import plain

_MAIN = ("demand", "max_suppliers", "shortage_cost", "threshold", "confidence", "min_separation")
_MAIN_WITH_CALENDAR = ("demand", "shortage_cost", "stock", "max_suppliers", "threshold", "excess_weight")
_COSTS = (
    *("stock", "max_extra_stock", "holding_cost", "refill_cost", "defect_cost", "transport_cost"),
    *("restoration_cost", "lost_capacity_cost", "excess_weight", "confidence", "as_published"),
)
_METHODS = {
    "search": ("Search (recommended)", "The whole exact front, usually in seconds."),
    "augmecon": ("The paper's method (AUGMECON)", "Augmented ε-constraint. Far slower; sampled for long lists."),
}
_INTERVALS = FieldSpec(
    "Intervals of the ε grid",
    "Equal steps of segregation between the two ends of the front. A grid can miss portfolios. Left empty, the method "
    "steps from each portfolio to the next and finds them all.",
    "whole",
    symbol="q",
    low=1,
    high=limits.INTERVALS,
)
_TIME_LIMIT = FieldSpec(
    "Time limit",
    "It holds for each of the two fronts. What has been found by then is kept. Left empty, there is no limit.",
    unit="seconds",
    above_low=True,
)
_AUTOMATIC = FieldSpec("Solve again on each change", "Best for studies that take about a second.", "flag")


def render() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("Settings", anchor=False)
        link("portfolios", "Next: portfolios")
    show_part_of_set()
    setting_fields(_main_settings())
    show_advice()
    offer_over_time()
    tabs = {
        "Time and money": _time_and_money,
        "Other costs": _costs,
        "Method": _method,
        "Listed scenarios": scenario_editor,
    }
    show_tabs(tabs, "part")


def _main_settings() -> tuple[str, ...]:
    """Return the settings that stand above the tabs."""
    return _MAIN_WITH_CALENDAR if state.study().settings.period else _MAIN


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
    setting_fields([currency_field, "investment_years", "tail_level"])
    rate_fields()


def _costs() -> None:
    setting_fields([key for key in _COSTS if key not in _main_settings()])
    st.caption("Use one unit of quantity throughout. An empty field takes an assumed value, or is off.")


def _method() -> None:
    options, found = state.options(), state.result()
    left, right = st.columns(2, gap="large")
    with left:
        bound(
            st.radio,
            "Method",
            options.method,
            "method",
            lambda method: state.change_options(method=method),
            options=list(_METHODS),
            format_func=lambda method: _METHODS[method][0],
            captions=[caption for _, caption in _METHODS.values()],
        )
        if options.method == "augmecon":
            saving_field(_INTERVALS, options.intervals, "intervals", lambda new: state.change_options(intervals=new))
        saving_field(_TIME_LIMIT, options.time_limit, "time_limit", lambda new: state.change_options(time_limit=new))
        saving_field(_AUTOMATIC, options.automatic, "automatic", lambda new: state.change_options(automatic=new))
        if found and not found.solving:
            st.caption(f"The last solve took {found.seconds:,.1f} s.")
    if options.method == "augmecon":
        with right:
            _payoff(found)


def _payoff(found: state.Result | None) -> None:
    """Show the two ends of the front that AUGMECON found, and its ε grid."""
    st.markdown("**Payoff table**")
    if found is None or found.stale or not found.front.payoff:
        st.caption("Solve to see the two ends of the front, between which the ε grid is laid.")
        return
    ends = zip(("Cheapest", "Most dispersed"), found.front.payoff, strict=False)
    rows = [(end, money(cost), quantity(segregation)) for end, (cost, segregation) in ends]
    st.dataframe(pd.DataFrame(rows, columns=["End", "Expected total cost (TC)", "Segregation (GS)"]), hide_index=True)
    if found.front.grid:
        st.markdown("**ε grid**: the least segregation that was asked for at each step")
        steps = pd.DataFrame({"ε": [quantity(value) for value in found.front.grid]}).rename_axis("Step")
        st.dataframe(steps, height=min(180, 38 + 35 * len(steps)))


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
