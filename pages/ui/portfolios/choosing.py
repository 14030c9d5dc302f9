"""The ways to another plan: by its name, by an appetite for risk, or along the steps of one choice."""

import streamlit as st

from core.analysis.fronts import Fronts
from core.analysis.highlights import highlights, number_on
from core.analysis.recommendation import same_plan
from core.model.portfolio import Portfolio
from core.output.words import names, verdicts
from core.output.words.amounts import with_unit
from core.output.words.plans import OTHER_SUPPLIERS, SAFEST, choice_name
from core.study import FieldSpec, Study

from .. import state
from ..fields import bound, saving_field
from ..plan_picker import pick
from ..text import plain

_APPETITE = FieldSpec(
    "A bad year may cost at most",
    "The cheapest plan whose bad-year cost is within this is recommended. Left empty, the cheapest of all is.",
    unit="money",
    above_low=True,
)


def shortcuts(study: Study, fronts: Fronts, chosen: Portfolio) -> None:
    named = {names.RECOMMENDED: fronts.recommended}
    candidates = {SAFEST: fronts.safest if fronts.tail else None, OTHER_SUPPLIERS: fronts.fallback}
    for label, plan in (candidates | highlights(fronts.portfolios)).items():
        if plan and not same_plan(plan, fronts.recommended):
            named[label] = plan
    fitting = [label for label, plan in named.items() if same_plan(plan, chosen)]
    pressed = st.session_state.get("shortcut pressed")

    def go_to(label: str) -> None:
        st.session_state["shortcut pressed"] = label
        pick(fronts, named.get(label, chosen))

    def limit(amount: float | None) -> None:
        state.change_options(appetite=amount)
        state.choose(None)

    with st.container(key="shortcuts", horizontal=True, vertical_alignment="bottom", horizontal_alignment="distribute"):
        now = pressed if pressed in fitting else next(iter(fitting), None)
        bound(st.segmented_control, "Go to", now, "highlight", go_to, options=list(named), label_visibility="collapsed")
        range_text = _steps(study, fronts, chosen)
        with st.container(width=240):
            title = with_unit(_APPETITE.label, study.currency)
            saving_field(_APPETITE, fronts.appetite, "appetite", limit, title=title)
    st.caption(plain(range_text))


def _steps(study: Study, fronts: Fronts, chosen: Portfolio) -> str:
    """Draw a slider along the chosen plan's choice, if that has a range, and say what the range is."""
    position = fronts.choice_of(chosen)
    with st.container(width=200):  # always one element, so that what follows keeps its place
        if position is None or len(rungs := fronts.choices[position]) < 2:
            return ""

        def save(number: int) -> None:
            pick(fronts, rungs[min(number, len(rungs)) - 1])

        label, now = f"{choice_name(position)}, cheaper to safer", number_on(rungs, chosen)
        bound(st.slider, label, now, "step", save, min_value=1, max_value=len(rungs), format="step %d")
    return verdicts.range_text(study, rungs)
