"""The chosen plan against simpler models: independent failures, and no failures."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from core.analysis.highlights import cheapest_reaching
from core.analysis.recommendation import same_plan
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
from core.output.words.amounts import recurring
from core.output.words.numbers import counted, money, percent, quantity
from core.output.words.wording import listing
from core.study import Study
from core.workers.jobs import Job

from .. import state
from ..answer import show_table
from ..navigation import link
from ..server import services, tab_is_open, this_tab
from ..text import plain, show_problems

Simplify = Callable[[Study], Study]
_UNASKED_SECONDS = 8  # a study that was solved this quickly is solved under a simpler model without asking
_SAME = 1e-5  # costs are solved to about this part


def independence_tab(result: state.Result, portfolio: Portfolio) -> None:
    study = result.study
    if not (study.hazards or study.scenarios or study.history.on):
        st.info("This study already assumes that suppliers fail independently. Add hazards to see what that hides.")
        link("risks", "Add hazards")
        return
    real, believed = exposure(study, portfolio), exposure_if_independent(study, portfolio)
    measures: dict[str, tuple[Callable[[Exposure], float], Callable[[float], str]]] = {
        "Two or more suppliers down": (lambda e: e.several_down, percent),
        "All suppliers down": (lambda e: e.all_down, percent),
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
    if not study.scenarios:
        _replanned(result, portfolio, as_independent, "independent failures")


def calm_tab(result: state.Result, portfolio: Portfolio) -> None:
    st.markdown(
        "A planner who expects no disruption picks suppliers and investments by normal costs alone. Here those plans "
        "meet the disruptions of this study."
    )
    _replanned(result, portfolio, as_calm, "no disruption")


def _verdict(real: float, believed: float) -> str:
    if abs(real - believed) <= 1e-9 * max(real, believed):
        return "Gets it right"
    if not real:
        return "Overstates it"
    return f"{'Understates' if believed < real else 'Overstates'} it by {percent(abs(real - believed) / real)}"


def _replanned(result: state.Result, portfolio: Portfolio, simplify: Simplify, words: str) -> None:
    """Like with like: the simpler model's cheapest plan, and for a dearer choice the cheapest that is as dispersed."""
    study = result.study
    if (front := _front_under(result, simplify, words)) is None:
        return
    dispersed = not same_plan(portfolio, result.fronts.cheapest) and front.against != "tail"
    match = cheapest_reaching(front.portfolios, portfolio.segregation if dispersed else None)
    plans = {f"Planned for {words}{', as dispersed' * dispersed}": match} if match else {}
    if match is not front.portfolios[0]:
        plans[f"Planned for {words}, cheapest"] = front.portfolios[0]
    rivals = {name: rival(study, plan) for name, plan in plans.items()}
    own = Rival(portfolio, exposure(study, portfolio), 0, False)
    if match:
        st.markdown(_headline(study, own, next(iter(rivals.values())), words + ", at least as dispersed," * dispersed))
    shown = {"This plan": own} | rivals
    if match is not front.portfolios[0] and (cheapest := result.fronts.cheapest) != portfolio:
        shown["Cheapest on your front"] = Rival(cheapest, exposure(study, cheapest), 0, False)
    headers = ["Plan", "Suppliers", "Promised cost", "Real cost", names.BAD_YEAR, names.SHORTAGE_CHANCE]
    rows = [
        [name, ", ".join(each.plan.suppliers), *map(money, costs), percent(each.real.risk.shortage_chance)]
        for name, each in shown.items()
        for costs in [(each.plan.total_cost, each.real.expected_cost, each.real.tail_cost)]
    ]
    show_table(Table(headers, rows, 2, hints=names.hints(study)))
    notes = ["The real cost is the expected cost under this study's risks, with each plan kept as it was made."]
    if added := max(each.added_recovery for each in rivals.values()):
        notes.append(
            f"A plan that could not recover by the last period was given what it lacked (up to "
            f"{counted(added, 'recovery resource')}) at the usual price, since every plan must."
        )
    if any(each.over_budget for each in rivals.values()):
        notes.append("That takes it past the budget, which your own plan keeps.")
    st.caption(" ".join(notes))
    if front.status != "complete" or result.fronts.status != "complete" or own.real.risk.sampled:
        st.warning("These plans are the best that were found, not proved, so the difference is only an estimate.")


def _headline(study: Study, own: Rival, other: Rival, words: str) -> str:
    extra = other.real.expected_cost - own.real.expected_cost
    same = other.plan.suppliers == own.plan.suppliers
    choice = "the same suppliers" if same else plain(listing(other.plan.suppliers))
    opening = f"Planning for {words} picks {choice}."
    if abs(extra) <= _SAME * own.real.expected_cost:
        return f"{opening} **It would have cost the same.**"
    part = f" ({percent(abs(extra) / own.real.expected_cost)})" if own.real.expected_cost else ""
    why = ", through its award, stock and investments" * same
    return (
        f"{opening} **It would have cost {recurring(study, abs(extra))}{part} {'more' if extra > 0 else 'less'}**{why}."
    )


def _front_under(result: state.Result, simplify: Simplify, words: str) -> Front | None:
    """The front under a simpler model once a worker has found it. Until then, its progress or the way to start it."""
    jobs: dict[str, tuple[str, Job]] = st.session_state.setdefault("simpler_model_jobs", {})
    fingerprint, job = jobs.get(words, ("", None))
    if job and fingerprint != result.study.fingerprint:
        job.cancel()
        job = None

    def start() -> None:
        arguments = (simplify(result.study), state.options().time_limit)
        started = services().queue.submit(Job(front_task, arguments, wanted=partial(tab_is_open, this_tab())))
        jobs[words] = result.study.fingerprint, started

    if job is None and not result.solving and result.seconds <= _UNASKED_SECONDS:
        start()
        job = jobs[words][1]
    if job and not job.ended:
        _progress(job, words)
        return None
    if job and job.state == "done" and job.value.portfolios:
        return job.value
    if job and job.problems:
        show_problems(job.problems)
    elif job:
        st.info("That solve was stopped before it had an answer.")
    st.button(f"Solve for {words} and compare", key=f"solve {words}", icon=":material/play_arrow:", on_click=start)
    return None


@st.fragment(run_every=0.4)
def _progress(job: Job, words: str) -> None:
    if job.ended:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        waiting = services().queue.ahead_of(job)
        st.info("Waiting for a free core." if waiting else f"Solving for {words}, {job.seconds:.0f} s.")
        st.button("Cancel", key="cancel_simpler_model", on_click=job.cancel, disabled=job.cancelling)
