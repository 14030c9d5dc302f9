"""The buyer's attitude to a bad year, which decides the plan that is recommended."""

import streamlit as st

from core.analysis.fronts import Fronts
from core.output.words.amounts import with_unit
from core.study import FieldSpec, Study
from core.study.dimensions import MONEY
from core.study.units import horizon_text

from .. import state
from ..fields import saving_field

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


def attitude_fields(study: Study, fronts: Fronts) -> None:
    """Say how to read the fronts, and draw the price of safety and the limit on a bad year."""
    note, price, limit = st.columns([2, 1, 1], vertical_alignment="center")
    note.caption(
        "No plan on a Pareto front can be improved in one aim without losing in the other. Grey points are other "
        "plans. Click any point to choose its plan."
    )
    with price:
        _risk_price(study, fronts)
    with limit:
        _appetite(study, fronts)


def _risk_price(study: Study, fronts: Fronts) -> None:
    """Draw the 10 of "worth 1 a year to take 10 off a bad year", which is one over the weight on the bad-year cost."""

    def save(amount: float | None) -> None:
        state.change_options(risk_weight=1 / amount if amount else 0.0)
        state.choose(None)

    amount = float(f"{1 / fronts.risk_weight:.12g}") if fronts.risk_weight else None
    title = f"Pay 1 {horizon_text(study) or 'on average'} to cut a bad year by"
    saving_field(_RISK_PRICE, amount, "risk_price", save, title=title)


def _appetite(study: Study, fronts: Fronts) -> None:
    def save(amount: float | None) -> None:
        state.change_options(appetite=amount)
        state.choose(None)

    saving_field(_APPETITE, fronts.appetite, "appetite", save, title=with_unit(_APPETITE.label, study.currency))
