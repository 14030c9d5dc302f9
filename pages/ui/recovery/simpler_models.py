"""The chosen plan against simpler models: independent failures, and no failures."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from core.analysis.highlights import cheapest_reaching, number_on
from core.analysis.recommendation import same_plan
from core.analysis.shortage import simulated_shortage
from core.analysis.simpler_models import (
    Exposure,
    Rival,
    as_calm,
    as_independent,
    exposure,
    exposure_if_independent,
    front_task,
    rival,
)
from core.front.result import Front
from core.model.portfolio import Portfolio
from core.output.markup import Table
from core.output.words import names
from core.output.words.numbers import counted, money, percent, quantity
from core.output.words.tables import shortage_chance_text
from core.output.words.verdicts import difference
from core.output.words.wording import listing, sentence
from core.study import Study
from core.workers.jobs import Job

from .. import background_work, state
from ..answer import show_table
from ..navigation import link
from ..text import heading, plain, show_problems

Simplify = Callable[[Study], Study]
_UNASKED_SECONDS = 8  # a study that was solved this quickly is solved under a simpler model without asking


def simpler_models_tab(result: state.Result, plan: Portfolio) -> None:
    """Show what it would cost to plan as if suppliers failed independently, or never failed."""
    st.markdown("**If suppliers were taken to fail independently**")
    _independence(result, plan)
    heading("If no disruption were expected")
    _calm(result, plan)


def _independence(result: state.Result, portfolio: Portfolio) -> None:
    """Show what the plan's risk would seem to be, and what would be planned, if no cause were shared."""
    study = result.study
    if not (study.hazards or study.scenarios or study.history.on):
        st.info("This study already assumes that suppliers fail independently. Add hazards to see what that hides.")
        link("risks", "Add hazards")
        return
    real, believed = exposure(study, portfolio), exposure_if_independent(study, portfolio)
    measures: dict[str, tuple[Callable[[Exposure], float], Callable[[float], str]]] = {
        "Two or more suppliers down together": (lambda e: e.several_down, percent),
        "All suppliers down together": (lambda e: e.all_down, percent),
        names.SHORTAGE_CHANCE: (lambda e: e.risk.shortage_chance, percent),
        "Expected units short": (lambda e: e.units_lost, quantity),
        names.EXPECTED_COST: (lambda e: e.expected_cost, money),
        names.BAD_YEAR: (lambda e: e.tail_cost, money),
    }
    rows = [
        (name, write(of(real)), write(of(believed)), _verdict(of(real), of(believed)))
        for name, (of, write) in measures.items()
    ]
    st.markdown("The same plan, with each supplier just as likely to fail, but as if none shared a cause with another.")
    show_table(Table(["This plan", "In this study", "If independent", "Independence"], rows, words=(3,)))
    if real.risk.sampled or believed.risk.sampled:
        st.caption("There are too many scenarios to count, so these are estimates from a sample.")
    if real.risk.shortage_chance == 0 and (simulated := simulated_shortage(study, portfolio)):
        st.caption(f"The model finds no shortage, but {percent(simulated)} of simulated years have one.")
    if not study.scenarios:
        _replanned(result, portfolio, as_independent, "independent failures")


def _calm(result: state.Result, portfolio: Portfolio) -> None:
    """Show what a plan that ignores disruption really costs."""
    st.markdown(
        "A planner who expects no disruption picks suppliers and investments by normal costs alone. Here those plans "
        "meet the disruptions of this study."
    )
    _replanned(result, portfolio, as_calm, "no disruption")


def _verdict(real: float, believed: float) -> str:
    """Say how far the simpler model's figure is from the real one."""
    if abs(real - believed) <= 1e-9 * max(real, believed):
        return "Gets it right"
    if not real:
        return "Overstates it"
    return f"{'Understates' if believed < real else 'Overstates'} it by {percent(abs(real - believed) / real)}"


def _replanned(result: state.Result, portfolio: Portfolio, simplify: Simplify, words: str) -> None:
    """Compare the chosen plan with those of a simpler model. `words` say what that model plans for.

    Like is compared with like: the cheapest plans of the two models or, for a plan that was chosen for distance, the
    simpler model's cheapest that is as dispersed.
    """
    study, fronts = result.study, result.fronts
    if (front := _front_under(result, simplify, words)) is None:
        return
    plans = {f"Planned for {words}": front.portfolios[0]}
    chosen_for_distance = (number_on(fronts.portfolios, portfolio) or 1) > 1 and front.against != "tail"
    as_dispersed = cheapest_reaching(front.portfolios, portfolio.segregation) if chosen_for_distance else None
    if as_dispersed and as_dispersed is not front.portfolios[0]:
        plans = {f"Planned for {words}, as dispersed": as_dispersed} | plans
    rivals = {name: rival(study, plan) for name, plan in plans.items()}
    shown = {"This plan": rival(study, portfolio)} | rivals
    if not same_plan(fronts.cheapest, portfolio):
        shown["Cheapest on your front"] = rival(study, fronts.cheapest)
    simpler = next(iter(rivals.values()))
    if len(plans) > 1:
        st.markdown(_headline(study, f"{words}, at least as dispersed,", simpler, "this plan", shown["This plan"]))
    else:
        st.markdown(_headline(study, words, simpler, "your cheapest plan", rival(study, fronts.cheapest)))
    show_table(_rivals_table(study, shown))
    notes = ["The real cost is the expected cost under this study's risks, with each plan kept as it was made."]
    if added := max(each.added_recovery for each in rivals.values()):
        notes.append(
            f"A plan that could not recover by the last period was given what it lacked (up to "
            f"{counted(added, 'recovery resource')}) at the usual price, since every plan must."
        )
    if any(each.over_budget for each in rivals.values()):
        notes.append("That takes it past the budget, which your own plan keeps.")
    st.caption(" ".join(notes))
    if front.status != "complete" or fronts.status != "complete" or shown["This plan"].real.risk.sampled:
        st.warning("These plans are the best that were found, not proved, so the difference is only an estimate.")


def _rivals_table(study: Study, rivals: dict[str, Rival]) -> Table:
    headers = ["Plan", "Suppliers", "Promised cost", "Real cost", names.BAD_YEAR, names.SHORTAGE_CHANCE]
    rows = [
        [
            name,
            ", ".join(each.plan.suppliers),
            money(each.plan.total_cost),
            money(each.real.expected_cost),
            money(each.real.tail_cost),
            shortage_chance_text(study, each.equipped),
        ]
        for name, each in rivals.items()
    ]
    return Table(headers, rows, 2, hints=names.hints(study))


def _headline(study: Study, aim: str, other: Rival, own_name: str, own: Rival) -> str:
    """Say, as Markdown, whom the simpler model picks and what that would have cost."""
    real, simpler = (
        replace(each.plan, total_cost=each.real.expected_cost, tail_cost=each.real.tail_cost) for each in (own, other)
    )
    picks = sentence(f"planning for {aim} picks {listing(other.plan.suppliers)}")
    return f"{plain(picks)} **Against {own_name}, that {plain(difference(study, real, simpler))}.**"


def _front_under(result: state.Result, simplify: Simplify, words: str) -> Front | None:
    """Return the front under a simpler model once a worker has found it. Until then, show progress or a button."""
    topic, inputs = background_work.topic(f"planned for {words}"), result.study.fingerprint

    def start() -> None:
        topic.start_job(inputs, Job(front_task, (simplify(result.study), state.options().time_limit)))

    if topic.latest(inputs) is None and not result.solving and result.seconds <= _UNASKED_SECONDS:
        start()
    job = topic.latest(inputs)
    if job and not job.ended:
        background_work.job_progress(job, f"Solving for {words}", f"solving for {words}")
        return None
    if job and job.state == "done" and job.value.portfolios:
        return job.value
    if job and job.problems:
        show_problems(job.problems)
    elif job:
        st.info("That solve was stopped before it had an answer.")
    st.button(f"Solve for {words} and compare", key=f"solve {words}", icon=":material/play_arrow:", on_click=start)
    return None
