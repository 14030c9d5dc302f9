"""The answer to "Why not this supplier?", from solving the study again with that supplier required."""

from dataclasses import replace

import streamlit as st

from core.analysis.fronts import Fronts
from core.analysis.highlights import cheapest_reaching, number_on
from core.analysis.picking import requiring
from core.analysis.pins import Appraisal
from core.analysis.roles import members
from core.model.portfolio import Portfolio
from core.output.words import plans, verdicts, wording
from core.storage.solves import Solve

from .. import background_work, state
from ..server import services, this_tab
from ..text import plain, show_problems


def with_supplier(result: state.Result, chosen: Portfolio, name: str) -> list[Appraisal]:
    """Say what it costs to include a supplier, and return the best plans with it, once they are found."""
    solve = _solve(result, name)
    if not solve.job.ended:
        background_work.job_progress(solve.job, "Searching", "why_not", lambda: _share_done(solve))
        return []
    if solve.job.problems:
        st.markdown(f"No answer with {plain(name)} required, which counts below as a primary:")
        show_problems(solve.job.problems, "warning")
    elif solve.fronts is None:
        st.info("The search was stopped before it found a plan.")
    if solve.job.state != "done":
        st.button("Search again", key="why_not_again", on_click=st.session_state.pop, args=("inclusion", None))
    return _answer(result, chosen, name, solve.fronts) if solve.fronts and not solve.job.problems else []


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


def _answer(result: state.Result, chosen: Portfolio, name: str, including: Fronts) -> list[Appraisal]:
    study, fronts, cheapest = result.study, result.fronts, including.cheapest
    member = next(member for member in members(study, cheapest) if member.supplier == name)
    sentences = verdicts.why_not(study, fronts, chosen, name, including)
    sentences.insert(1, f"In that plan it {plans.duty(member)}.")
    st.markdown(f"**With {plain(name)}.** {plain(' '.join(sentences))}")
    if including.status != "complete":
        st.warning(plain(" ".join(wording.status_sentences(including))))
    offers = {f"Cheapest with {name}": cheapest}
    rival = cheapest_reaching(including.portfolios, chosen.segregation)
    if rival and rival is not cheapest and (number_on(fronts.portfolios, chosen) or 1) > 1:
        offers[f"As dispersed, with {name}"] = rival
    basis = f"Best with it ({wording.STATUS_LABELS[including.status].lower()})"
    return [Appraisal.of(study, plan, label, basis) for label, plan in offers.items()]
