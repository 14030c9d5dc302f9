"""The controls under the fronts: named plans, the steps of one choice, and the buyer's attitude to a bad year."""

import streamlit as st

from core.analysis.fronts import Fronts
from core.analysis.highlights import CHEAPEST, highlights, number_on
from core.analysis.recommendation import same_plan
from core.model.portfolio import Portfolio
from core.output.words import names, verdicts
from core.output.words.amounts import with_unit
from core.output.words.plans import OTHER_SUPPLIERS, SAFEST, choice_name
from core.study import FieldSpec, Study
from core.study.dimensions import MONEY
from core.study.units import horizon_text

from .. import state
from ..fields import bound, saving_field
from ..plan_picker import pick
from ..text import plain

_APPETITE = FieldSpec(
    "A bad year may cost at most",
    "Only a plan whose bad-year cost is within this is recommended. Left empty, there is no limit.",
    dimension=MONEY,
    above_low=True,
)
_RISK_PRICE = FieldSpec(
    "The price of safety",
    "How much must come off a bad year's cost to be worth 1 more in expected cost. A smaller number buys more safety. "
    "Left empty, safety is worth nothing, and the cheapest plan is recommended.",
    low=0.001,
    high=1e6,
)


def shortcuts(study: Study, fronts: Fronts, chosen: Portfolio) -> None:
    """Draw the ways to another plan."""
    with st.container(key="shortcuts", horizontal=True, vertical_alignment="bottom", horizontal_alignment="distribute"):
        _named_plans(fronts, chosen)
        _risk_price(study, fronts)
        _appetite(study, fronts)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        _steps(study, fronts, chosen)


def _named_plans(fronts: Fronts, chosen: Portfolio) -> None:
    """Draw a button for the recommended plan, and for each other plan that has a name."""
    others = {CHEAPEST: fronts.cheapest, SAFEST: fronts.safest if fronts.tail else None}
    others |= {OTHER_SUPPLIERS: fronts.fallback} | highlights(fronts.portfolios)
    named = {names.RECOMMENDED: fronts.recommended}
    named |= {label: plan for label, plan in others.items() if plan and not same_plan(plan, fronts.recommended)}
    # One plan can have several names. The one that was pressed stays lit.
    fitting = [label for label, plan in named.items() if same_plan(plan, chosen)]
    pressed = st.session_state.get("shortcut pressed")
    lit = pressed if pressed in fitting else next(iter(fitting), None)

    def go_to(label: str) -> None:
        st.session_state["shortcut pressed"] = label
        pick(fronts, named.get(label, chosen))

    bound(st.segmented_control, "Go to", lit, "highlight", go_to, options=list(named), label_visibility="collapsed")


def _steps(study: Study, fronts: Fronts, chosen: Portfolio) -> None:
    """Draw a slider along the chosen plan's choice, if that has several steps, and say what changes along it."""
    position = fronts.choice_of(chosen)
    if position is None or len(rungs := fronts.choices[position]) < 2:
        return

    def save(number: int) -> None:
        pick(fronts, rungs[min(number, len(rungs)) - 1])

    label, now = f"{choice_name(position)}, cheaper to safer", number_on(rungs, chosen)
    bound(st.slider, label, now, "step", save, min_value=1, max_value=len(rungs), format="step %d", width=200)
    st.caption(plain(verdicts.range_text(study, rungs)))


def _risk_price(study: Study, fronts: Fronts) -> None:
    """Draw the 10 of "worth 1 a year to take 10 off a bad year", which is one over the weight on the bad-year cost."""

    def save(amount: float | None) -> None:
        state.change_options(risk_weight=1 / amount if amount else 0.0)
        state.choose(None)

    amount = float(f"{1 / fronts.risk_weight:.12g}") if fronts.risk_weight else None
    with st.container(width=275):
        title = f"Worth 1 {horizon_text(study) or 'on average'} to take this off a bad year"
        saving_field(_RISK_PRICE, amount, "risk_price", save, title=title)


def _appetite(study: Study, fronts: Fronts) -> None:
    def save(amount: float | None) -> None:
        state.change_options(appetite=amount)
        state.choose(None)

    with st.container(width=225):
        saving_field(_APPETITE, fronts.appetite, "appetite", save, title=with_unit(_APPETITE.label, study.currency))
