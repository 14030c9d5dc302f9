"""What if: how the answer moves when the inputs are different."""

import math

import streamlit as st

from core.output.charts.style import CHART_CONFIG
from core.output.charts.whatif import tornado_chart
from core.output.words.amounts import recurring
from core.output.words.numbers import counted, money, percent
from core.output.words.whatif import key_label
from core.output.words.wording import listing
from core.study import InputError, Problem, advice
from core.whatif import presets
from core.whatif.keys import MOST_RUNS, PRIMARY
from core.whatif.reports import sweep_work, tornado_work
from core.whatif.tornado import swings
from core.whatif.variants import combinations
from pages.ui import background_work, state
from pages.ui.navigation import link
from pages.ui.solving import require_result
from pages.ui.tabs import show_tabs
from pages.ui.text import plain, show_problems
from pages.ui.whatif import questions, reports, shock
from pages.ui.whatif.form import ask, remembered
from pages.ui.whatif.results import show_failures, show_sweep

_BARS = 16


def render() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("What if", anchor=False)
        if address := background_work.scheduler():
            st.caption(f"Runs on the cluster at {plain(address)}", width="content")
        link("compare", "Next: compare")
    if advice.obstacles(state.study(), "tail"):
        require_result()
        return
    parts = {
        "Questions of the day": questions.render,
        "Lose a region": shock.render,
        "What matters most": _tornado,
        "Quick sweeps": _quick_sweeps,
        "Your own sweep": _own_sweep,
    }
    first = "Questions of the day" if state.study().settings.period else "Quick sweeps"
    show_tabs(parts, "whatif_tab", default=st.session_state.get("whatif_open", first), on_change=_remember_tab)


def _remember_tab() -> None:
    st.session_state.whatif_open = st.session_state.whatif_tab


def _start(topic: str, vary: presets.Vary) -> None:
    study = state.study()
    try:
        settings = combinations(study, vary)
        reports.start(topic, sweep_work(study, settings, state.options().time_limit, reports.sweep_attitude()))
    except InputError as error:
        state.refuse(error.problems)


def _quick_sweeps() -> None:
    study, found = state.study(), state.result()
    front = found.front.portfolios if found else ()
    shortlist, everyone = presets.primaries(study, front), presets.primaries(study, front, MOST_RUNS)
    some, many = len(shortlist[PRIMARY]), len(everyone[PRIMARY])
    if some == many:
        plans = [("Each primary supplier", shortlist, "A front with each candidate in turn as the primary.")]
    else:
        which = "today's suppliers, those on the front, and the cheapest"
        plans = [
            (f"{some} likely primaries", shortlist, f"A front with one primary at a time: {which}."),
            (f"{many:,} primaries", everyone, "This may take long. Cancel keeps the finished runs."),
        ]
    plans.append(("Several demands (D)", presets.demands(study), "A front for 60% to 140% of your demand."))
    if study.settings.excess_weight:  # without a penalty, Δ changes nothing
        explanation = "A front for a seventh to nearly twice your Δ."
        plans.append(("Several thresholds (Δ)", presets.thresholds(study), explanation))
    with st.container(horizontal=True):
        for label, vary, explanation in plans:
            busy = reports.under_way("quick")
            st.button(
                label,
                help=explanation,
                icon=":material/play_arrow:",
                disabled=busy,
                on_click=_start,
                args=("quick", vary),
            )
    if report := reports.report("quick"):
        show_sweep(report, "quick")
    elif not reports.under_way("quick"):
        st.info("Each button tries several values of one input and overlays the fronts. Your study is not changed.")


def _own_sweep() -> None:
    study = state.study()
    first, second = ask(study, 1), ask(study, 2)
    runs = 0
    if first is not None and second is not None:
        if first.keys() & second.keys():
            show_problems([Problem("And also", "it is the same as the first. Choose something else.")])
        else:
            runs = math.prod(map(len, (first | second).values()))
    st.button(
        f"Start {counted(runs, 'run')}" if runs else "Start",
        key="whatif_start",
        type="primary",
        disabled=not runs or reports.under_way("custom"),
        on_click=_start,
        args=("custom", (first or {}) | (second or {})),
    )
    if report := reports.report("custom"):
        show_sweep(report, "custom")


def _tornado() -> None:
    require_result()
    if chosen := reports.current_choice():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("Change each input alone by", width="content")
            step = st.segmented_control(
                "Change",
                (0.1, 0.2, 0.5),
                default=0.2,
                required=True,
                format_func=lambda step: f"±{percent(step)}",
                label_visibility="collapsed",
                **remembered("step"),
            )
            st.button(
                "Draw the tornado chart",
                type="primary",
                disabled=reports.under_way("tornado"),
                on_click=reports.start,
                args=("tornado", tornado_work(state.study(), chosen.suppliers, step or 0.2)),
            )
            link("portfolios", "Choose another plan")
    report = reports.report("tornado")
    if report is None or report.chosen is None:
        if chosen:
            st.caption(plain(f"See which inputs move the cost of {listing(chosen.suppliers)} most."))
        return
    if bars := [swing for swing in swings(report.runs) if swing.size or None in (swing.lower, swing.higher)]:
        (raised,) = report.runs[2].settings.values()
        reach = max(abs(bars[0].lower or 0), abs(bars[0].higher or 0))
        cost = recurring(state.study(), report.runs[0].portfolios[0].total_cost)
        st.markdown(
            f"{plain(listing(report.chosen.suppliers, 20))}: their least expected cost, {plain(cost)}, "
            f"depends most on **{plain(key_label(bars[0].key))}**, which moves it by up to {plain(money(reach))}."
        )
        st.plotly_chart(tornado_chart(state.study(), bars[:_BARS], raised - 1), config=CHART_CONFIG)
        others = counted(len(swings(report.runs)) - len(bars[:_BARS]), "other input")
        st.caption(
            f"{others} moved it less, or not at all. The suppliers stay the same; their award, stock and investments "
            "are the cheapest for each change."
        )
    elif report.finished:
        st.info("No input moves this portfolio's cost.")
    show_failures([run for run in report.runs if run.status == "failed"])


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
