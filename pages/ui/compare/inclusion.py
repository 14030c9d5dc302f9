"""The tab "Why not this supplier?", which solves the study again with that supplier required."""

from dataclasses import replace

import streamlit as st

from core.analysis.fronts import Fronts
from core.analysis.highlights import cheapest_reaching, number_on
from core.analysis.picking import requiring
from core.analysis.pins import Appraisal
from core.analysis.roles import members
from core.model.portfolio import Portfolio
from core.output.words import plans, verdicts, wording
from core.output.words.comparison import plan_column, side_by_side
from core.storage.solves import Solve

from .. import background_work, state
from ..answer import show_table
from ..fronts import show_fronts
from ..server import services, this_tab
from ..text import plain, show_problems
from .pins import pin_button


def why_not(result: state.Result, chosen: Portfolio) -> None:
    """Draw the tab: the choice of a supplier that was left out, and the best plans with it."""
    study = result.study
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            "Supplier to include",
            [supplier.name for supplier in study.suppliers if supplier.name not in chosen.suppliers],
            index=None,
            key="why_not",
            placeholder="Choose a supplier that was left out",
            persist_state="session",
        )
    if name is None:
        everyone = len(chosen.suppliers) == len(study.suppliers)
        st.caption(
            "The chosen plan has every supplier of the study."
            if everyone
            else "See the cheapest plan that includes it under the same rules, and how much more that costs."
        )
        return
    solve = _solve(result, name)
    if not solve.job.ended:
        background_work.job_progress(solve.job, "Searching", "why_not", lambda: _share_done(solve))
        return
    if solve.job.problems:
        st.markdown(f"No answer with {plain(name)} required, which counts below as a primary:")
        show_problems(solve.job.problems, "warning")
    elif solve.fronts is None:
        st.info("The search was stopped before it found a plan.")
    else:
        _answer(result, chosen, name, solve.fronts)
    if solve.job.state != "done":
        st.button("Search again", key="why_not_again", on_click=st.session_state.pop, args=("inclusion", None))


def _solve(result: state.Result, name: str) -> Solve:
    """Return the solve in which this supplier is required, and start it if need be.

    It runs under an id of its own, so that it neither cancels the study's solve nor is saved as its result.
    """
    question = (result.study.fingerprint, name)
    if st.session_state.get("inclusion", (None,))[0] != question:
        options = replace(state.options(), method="search", appetite=None)
        solve = services().solves.start(
            f"why not {this_tab()}", requiring(result.study, name), options, this_tab(), both=False
        )
        st.session_state.inclusion = question, solve
    return st.session_state.inclusion[1]


def _share_done(solve: Solve) -> float:
    front = solve.at_work
    return (front.settled or 0.0) if front else 0.0


def _answer(result: state.Result, chosen: Portfolio, name: str, including: Fronts) -> None:
    study, fronts, cheapest = result.study, result.fronts, including.cheapest
    st.markdown(plain(" ".join(verdicts.why_not(study, fronts, chosen, name, including))))
    if including.status != "complete":
        st.warning(plain(" ".join(wording.status_sentences(including))))
    offers = {"Cheapest with it": cheapest}
    rival = cheapest_reaching(including.portfolios, chosen.segregation)
    if rival and rival is not cheapest and (number_on(fronts.portfolios, chosen) or 1) > 1:
        offers["As dispersed, with it"] = rival
    basis = f"Best with it ({wording.STATUS_LABELS[including.status].lower()})"
    columns = [Appraisal.of(study, portfolio, label, basis) for label, portfolio in offers.items()]
    show_table(side_by_side([plan_column(study, fronts, chosen), *columns]))
    member = next(member for member in members(study, cheapest) if member.supplier == name)
    st.caption(plain(f"In the cheapest plan with it, {name} {plans.duty(member)}."))
    pin_button(study, replace(columns[-1], label=f"With {name}"), "pin_included", "Pin the last column")
    show_fronts(result, chosen, offers, "why_not_front")
