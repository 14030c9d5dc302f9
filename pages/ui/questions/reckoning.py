"""Help with the cost of a unit short, from a lost sale or a stopped line."""

from typing import NamedTuple

import streamlit as st

from core.study import FieldSpec, Problem, Study
from core.study.calendar import usual_landed_cost
from core.study.questions import short_by_lost_sale, short_by_stopped_line
from core.study.units import figure

from .boxes import Boxes

_PARTS = FieldSpec("Units in each product", "How many of this part one product holds.", above_low=True)
_DAYS = FieldSpec("Working days a year", "The days on which that line runs.", above_low=True, high=366)


class Reckoned(NamedTuple):
    """The cost of a unit short, and the sum that gives it, in words."""

    cost: float
    working: str


def draw(boxes: Boxes, currency: str, *, yearly: bool) -> bool:
    """Draw the boxes, with those for a stopped line if demand is `yearly`. Returns True if its button was pressed."""
    with st.expander("Help me reckon the cost of a unit short"):
        sale, line = st.columns(2)
        with sale:
            st.markdown("**If a sale is lost**")
            help_text = "Its price less its variable costs, plus any penalty for not delivering it."
            boxes.draw("margin", FieldSpec("Margin on one product", help_text, unit=currency))
            boxes.draw("parts", _PARTS, value="1")
        if yearly:
            with line:
                st.markdown("**If a line stops**")
                help_text = "Idle labour, overtime to catch up, penalties, and margin that never comes back."
                boxes.draw("day", FieldSpec("Cost of a stopped day", help_text, unit=currency))
                boxes.draw("days", _DAYS, value="250")
        return st.form_submit_button("Work it out")


def is_used(boxes: Boxes) -> bool:
    """Return True if a margin or the cost of a stopped day was typed."""
    return bool(boxes.text("margin") or boxes.text("day"))


def reckoned(boxes: Boxes, study: Study, demand_a_year: float | None) -> Reckoned | None:
    """Work out the cost of a unit short. If that cannot be done, add why to the boxes' problems and return None."""
    place = "Cost of a unit short"
    if bool(boxes.text("margin")) == bool(boxes.text("day")):
        boxes.problems.append(Problem(place, "to reckon it, give one of the two: a margin, or a stopped day's cost."))
        return None
    quoted = any(supplier.is_quoted for supplier in study.suppliers)
    price = usual_landed_cost(study) if quoted else 0.0
    plus_price = f" + {figure(price)} for the unit itself, whose purchase is counted as saved" if price else ""
    if boxes.text("margin"):
        margin, parts = boxes.number("margin", large=True), boxes.number("parts", needed="Enter 1 or more.")
        if margin is None or parts is None:
            return None
        return Reckoned(short_by_lost_sale(margin, parts, price), f"{figure(margin)} ÷ {figure(parts)}{plus_price}")
    day, days = boxes.number("day", large=True), boxes.number("days", needed="Enter a number such as 250.")
    if demand_a_year is None:
        boxes.problems.append(
            Problem(place, "a stopped day is spread over the units that it uses. Enter demand first.")
        )
    if day is None or days is None or demand_a_year is None:
        return None
    cost = short_by_stopped_line(day, days, demand_a_year, price)
    return Reckoned(cost, f"{figure(day)} ÷ {figure(demand_a_year / days)} units a day{plus_price}")
