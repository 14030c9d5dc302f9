"""How the study is solved: the measure of segregation, the method, its limits, and AUGMECON's payoff table."""

import pandas as pd
import streamlit as st

from core.output.words.numbers import money, quantity
from core.study import FieldSpec, Settings, edit, limits, specs

from .. import state
from ..fields import bound, saving_field

_METHODS = {
    "search": ("Search (recommended)", "The whole exact front, usually in seconds."),
    "augmecon": ("The paper's method (AUGMECON)", "Augmented ε-constraint. Far slower; sampled for long lists."),
}
_MEASURES = {"sum": "Sum of all distances", "minimum": "Smallest distance"}
_INTERVALS = FieldSpec(
    "Intervals of the ε grid",
    "Equal steps of segregation between the two ends of the front. A grid can miss plans. Left empty, the method "
    "steps from each plan to the next and finds them all.",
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


def method_section() -> None:
    """Draw the choice of method and its options."""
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


def segregation_field() -> None:
    """Draw the choice of how segregation is measured."""

    def save(measure: str) -> None:
        state.apply(lambda study: edit.change_settings(study, {"segregation": measure}))

    spec, measure = specs(Settings)["segregation"], state.study().settings.segregation
    details = {"options": list(_MEASURES), "format_func": _MEASURES.__getitem__, "help": spec.help}
    bound(st.selectbox, spec.heading, measure, "segregation", save, **details)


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
