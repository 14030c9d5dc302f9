"""A sweep's results: the fronts, where the best plan changes, who is chosen, and the least regret."""

import math
from typing import Any

import pandas as pd
import streamlit as st

from core.output.charts import whatif as sweep_charts
from core.output.charts.style import supplier_colours
from core.output.exports.spreadsheet import csv_bytes, file_name
from core.output.words import whatif as words
from core.output.words.amounts import fill_rate_text
from core.output.words.names import BAD_YEAR, DISTANCE, EXPECTED_COST
from core.output.words.numbers import counted, distance, money, percent
from core.output.words.wording import cost_text, listing, tail_text
from core.study import Study
from core.whatif.keys import PRIMARY, Key
from core.whatif.regret import least_regret, regret_of
from core.whatif.reports import Report
from core.whatif.runs import Run, presence, switches

from .. import state
from ..answer import show_chart
from ..tables import text_table
from ..tabs import ADVANCED
from ..text import plain, show_problems

_LISTED = 12


def show_sweep(report: Report) -> None:
    """Draw a sweep's results, with a download of every front."""
    study, runs = state.study(), report.runs
    if not any(run.portfolios for run in runs):
        show_failures(runs)
        return
    summary = st.container(gap="xsmall")
    advanced = st.expander(f"{ADVANCED}: who is chosen, and the least regret", key="sweep_more", on_change="rerun")
    with summary:
        headline = st.container(gap="xsmall")
        segregation = _goal(report)
        with headline:
            _changes(report, segregation)
        _fronts(report, segregation)
    if advanced.open:
        with advanced:
            _suppliers(report, segregation)
            _regret(report, segregation)
    show_failures(runs)
    st.download_button(
        "Download every run's front",
        lambda: csv_bytes(_every_front(study, runs)),
        file_name(f"{state.study().name} what if", ".csv"),
        "text/csv",
        icon=":material/download:",
        on_click="ignore",
    )


def show_failures(runs: list[Run]) -> None:
    """Say which runs have no answer, and which have one that is not proved."""
    if unproved := sum(run.status != "complete" for run in runs if run.portfolios or run.notes):
        st.info(
            f"Not proved for {counted(unproved, 'run')}: cheaper plans may exist there. "
            "A run stops at the time limit in Settings, and plans of more than 8 suppliers are approximate."
        )
    show_problems(words.run_problems(state.study(), runs), "warning")


def own_cost_text(run: Run, cost: float | None) -> str:
    """Write the least expected cost of the user's suppliers in a run."""
    if cost is not None:
        return money(cost)
    return "not allowed" if run.portfolios else ""


def _best_word(report: Report, segregation: float) -> str:
    """Return what the best plan of a run is."""
    return "recommended" if report.attitude and not segregation else "cheapest"


def _goal(report: Report) -> float:
    """Offer to keep the chosen plan's segregation. Return what a run's best plan must then reach, or 0."""
    chosen = report.chosen
    if chosen is None or not report.segregation or "segregation" in report.runs[0].settings:
        return 0.0
    keep = st.toggle(
        f"Keep my segregation of {distance(report.segregation, report.planar)}",
        key="sweep_goal",
        help=f"Off, each run shows its {_best_word(report, 0)} plan. On, it shows the cheapest that is at least as "
        f"dispersed as your chosen one ({plain(listing(chosen.suppliers))}), or the most dispersed if none is.",
    )
    return report.segregation if keep else 0.0


def _fronts(report: Report, segregation: float) -> None:
    runs, colours = report.runs, supplier_colours(state.study())
    show_chart(sweep_charts.fronts_chart(state.study(), runs, colours, segregation), "sweep")
    solved = next(run for run in runs if run.portfolios)
    aim = words.second_aim(solved, solved.portfolios[0], report.planar)[0]
    better = "lower is safer" if solved.against == "tail" else "higher is more dispersed"
    word = _best_word(report, segregation)
    st.caption(f"Each line is a run's Pareto front. Left is cheaper, and {better}. The large mark is its {word} plan.")
    mine, rows, plan = report.chosen_priced, [], f"{word.capitalize()} plan"
    for position, run in enumerate(runs):
        best = run.best(segregation)
        row = {words.key_label(key): words.value_text(state.study(), key, value) for key, value in _keyed(run)}
        row[plan] = ", ".join(best.suppliers) if best else ""
        row[EXPECTED_COST] = cost_text(best) if best else ""
        if report.attitude:
            row[BAD_YEAR] = tail_text(best) if best else ""
        row[aim] = words.second_aim(run, best, report.planar)[1] if best else ""
        row["Demand met"] = fill_rate_text(state.study(), best) if best else ""
        if mine:
            row["Least with your suppliers"] = own_cost_text(run, mine.costs[position])
        rows.append(row | {"Result": words.status_text(run)})
    text_table(rows, (plan, "Result", "Primary supplier"))


def _changes(report: Report, segregation: float) -> None:
    runs, word = report.runs, _best_word(report, segregation)
    bests = [(run, best) for run in runs if (best := run.best(segregation))]
    found = [switch for switch in switches(runs, segregation) if switch.key != PRIMARY]
    if PRIMARY in runs[0].settings:
        run, best = min(bests, key=lambda pair: (pair[1].dispersion < segregation * (1 - 1e-9), pair[1].total_cost))
        values, names = words.run_label(state.study(), run), listing(best.suppliers, 20)
        st.markdown(f"The lowest expected cost is with **{plain(values)}**: {plain(f'{names} at {cost_text(best)}')}.")
    if len({best.suppliers for _, best in bests}) == 1:
        names = plain(listing(bests[0][1].suppliers, 20))
        st.markdown(f"**The {word} plan has the same suppliers in every solved run:** {names}.")
        return
    if sum(len({run.settings[key] for run in runs}) > 1 for key in runs[0].settings) == 2:
        figure, legend = sweep_charts.grid_chart(state.study(), runs, segregation)
        left, right = st.columns([3, 2])
        with left:
            show_chart(figure, "sweep_grid")
        with right:
            text_table([{"Tile": str(n), "Suppliers": ", ".join(names)} for n, names in legend.items()], ["Suppliers"])
    elif found:
        run, best = bests[0]
        st.markdown(
            plain(f"With {words.run_label(state.study(), run)}, the {word} plan uses {listing(best.suppliers, 20)}.")
        )
    if found:
        st.markdown(
            "\n".join(
                f"- {plain(words.switch_sentence(state.study(), switch, segregation))}" for switch in found[:_LISTED]
            )
        )
        if len(found) > _LISTED:
            st.caption(f"{len(found) - _LISTED:,} more changes are not listed.")


def _suppliers(report: Report, segregation: float) -> None:
    rows, solved = presence(report.runs, segregation), sum(bool(run.portfolios) for run in report.runs)
    headers = ("Supplier", "On the front", f"In the {_best_word(report, segregation)} plan", "Share of the front")
    cells = [(r.supplier, f"{r.on_front} of {solved}", f"{r.in_best} of {solved}", percent(r.share)) for r in rows]
    text_table([dict(zip(headers, row, strict=True)) for row in cells])
    st.caption(
        "Share of the front says how many of the plans on a run's front include the supplier, on average. "
        "Suppliers that are never chosen are left out."
    )


def _regret(report: Report, segregation: float) -> None:
    if PRIMARY in report.runs[0].settings:
        st.info(
            "You choose the primary yourself, so there is no wrong guess to regret. Sweep an uncertain input instead."
        )
        return
    if not report.finished:
        st.info("Regret needs the whole sweep, since each plan is priced in every run.")
        return
    ranking = least_regret(report.priced, report.runs, segregation)
    if not ranking:
        st.info("No plan of these fronts is allowed in every run. Sweep values that leave the rules closer together.")
        return
    st.success(f"**Least worst-case regret.** {plain(words.regret_sentence(state.study(), ranking[0]))}")
    mine = report.chosen_priced
    if mine and not any(regret.portfolio is mine for regret in ranking):
        ranking.append(regret_of(mine, report.runs, segregation))
    rows = [
        {
            "Plan": ", ".join(regret.portfolio.suppliers) + (" (yours)" if regret.portfolio is mine else ""),
            "Worst regret": money(regret.worst) if regret.worst < math.inf else "not allowed",
            "In the run": words.values_text(state.study(), regret.worst_run) if regret.worst else "",
            "Average regret": money(regret.mean) if regret.mean < math.inf else "",
        }
        | ({} if (apart := regret.portfolio.segregation) is None else {DISTANCE: distance(apart, report.planar)})
        for regret in ranking
    ]
    text_table(rows)
    st.caption(
        "A plan's regret in a run is how much more it is expected to cost than that run's cheapest plan. Each plan "
        "keeps its suppliers, while its award, stock and investments adapt to the run."
    )


def _keyed(run: Run) -> list[tuple[Key, Any]]:
    return [(Key.parse(key), value) for key, value in run.settings.items()]


def _column(study: Study, key: Key, value: Any) -> tuple[str, Any]:
    """Return the header and the value of a key in the CSV file, in the unit that people read."""
    header, unit = words.key_label(key, header=True), words.key_unit(study, key)
    if key.scaled:
        header += ", factor"
    return (f"{header}, {unit.name}", unit.shown(value)) if study.settings.period and unit.name else (header, value)


def _every_front(study: Study, runs: list[Run]) -> pd.DataFrame:
    rows: list[dict[str, Any]] = []
    for run in runs:
        head = dict(_column(study, key, value) for key, value in _keyed(run))
        head["Result"] = words.status_text(run)
        rows += [
            head
            | {
                "Portfolio": number,
                "Suppliers": "; ".join(p.suppliers),
                "Expected total cost": p.total_cost,
                "Segregation": p.segregation,
                "Fill rate": p.fill_rate,
                BAD_YEAR: p.tail_cost,
            }
            for number, p in enumerate(run.portfolios, start=1)
        ] or [head]
    return pd.DataFrame(rows)
