"""What each rule costs."""

from dataclasses import replace

import streamlit as st

from core.output.words.amounts import recurring
from core.output.words.numbers import distance, money, percent
from core.output.words.whatif import status_text
from core.output.words.wording import cost_text, listing
from core.study import Problem
from core.study.rules import rules_of
from core.whatif.reports import Report, rule_work
from core.whatif.rule_costs import Saving, saving
from core.whatif.runs import Run

from .. import state
from ..tables import text_table
from ..text import heading, plain, show_problems
from ..whatif import reports

_TOPIC = "rule costs"


def rule_costs_section() -> None:
    """Name the rules in force, and offer to price them."""
    study = state.study()
    if not (rules := [rule.label for rule in rules_of(study)]):
        return
    heading("What each rule costs")
    st.caption(f"In force: {plain(listing(rules, 10))}.")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Price the rules",
            icon=":material/play_arrow:",
            disabled=reports.under_way(_TOPIC),
            on_click=reports.start,
            args=(_TOPIC, rule_work(study, state.options().time_limit)),
        )
        st.caption("The study is solved again with one rule lifted at a time. Your rules stay as they are.")
    if report := reports.report(_TOPIC, of_choice=False):
        _show(report)


def _show(report: Report) -> None:
    study, (ruled, *lifted) = state.study(), report.runs
    chosen = reports.current_choice() if report.fingerprint == state.study().fingerprint else report.chosen
    aims = {"Its cost, cheapest plan": 0.0}
    if apart := replace(report, chosen=chosen).segregation:
        aims["Its cost, at your segregation"] = apart
    if cheapest := ruled.cheapest():
        text = f"Under all the rules the cheapest plan costs {recurring(study, cheapest.total_cost)}."
        if apart and (spread := ruled.cheapest(apart)):
            far = distance(apart, report.planar)
            text += f" At your chosen plan's segregation of {far}, it takes {recurring(study, spread.total_cost)}."
        st.markdown(plain(text))
    show_problems(ruled.problems)
    rows = []
    for run in sorted(
        lifted, key=lambda run: [-(saving(ruled, run, aim) or Saving(0, 0)).amount for aim in aims.values()]
    ):
        best = run.cheapest()
        rows.append(
            {"Rule": run.settings["lifted"]}
            | {title: _cost(ruled, run, aim) for title, aim in aims.items()}
            | {
                "Cheapest without it": ", ".join(best.suppliers) if best else status_text(run),
                "Which costs": cost_text(best) if best else "",
            }
        )
    text_table(rows, ("Rule", "Cheapest without it"))
    if ruled.status != "infeasible":
        failed = (Problem(run.settings["lifted"], str(problem)) for run in lifted for problem in run.problems)
        show_problems(failed, "warning")
    st.caption(
        "A rule's cost is what you would save by lifting it alone. The costs do not add up: two rules that forbid the "
        "same thing may each cost nothing."
    )


def _cost(ruled: Run, lifted: Run, segregation: float) -> str:
    if (saved := saving(ruled, lifted, segregation)) is None:
        return "it blocks every plan" if ruled.status == "infeasible" and lifted.portfolios else ""
    proved = ruled.status == lifted.status == "complete"
    if not saved.amount:
        return "nothing" if proved else "nothing found (not proved)"
    return f"{money(saved.amount)} ({percent(saved.share)}{'' if proved else ', not proved'})"
