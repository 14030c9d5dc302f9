"""A set of parts in simulated years: its bad year, and the sites and parts that cause it."""

import streamlit as st

from core.many_parts.ranking import Ranking
from core.many_parts.simulating import simulate_in_worker
from core.output.words import years as words
from core.output.words.years_parts import bad_year_sentences, causes_table
from core.simulation.result import Simulation
from core.study import Study
from core.workers.jobs import Job

from .. import background_work
from ..answer import show_table
from ..text import plain, show_problems
from .study import show_comparison, show_differences


def bad_year_section(ranking: Ranking) -> None:
    """Simulate the set in the background, once for each set of plans, and show the result when it is there."""
    if not ranking.current:
        st.info("This shows once a part has a plan.")
        return
    topic = background_work.topic("simulated years")
    inputs = ranking.parts, [(move.before.portfolio, move.after.portfolio) for move in ranking.current]

    def start() -> None:
        topic.start_job(inputs, Job(simulate_in_worker, (ranking,)))

    if topic.latest(inputs) is None:
        start()
    job = topic.latest()
    if not job.ended:
        background_work.job_progress(job, "Simulating years", "years", share_done=lambda: job.progress or 0.0)
    elif job.value:
        _show(ranking.parts.site_study, job.value)
    else:
        show_problems(job.problems)
        st.button("Simulate the years again", on_click=start)


def _show(sites: Study, simulation: Simulation) -> None:
    st.markdown(plain(" ".join(bad_year_sentences(sites, simulation))))
    show_differences(sites, simulation)
    with st.expander(f"What each site and part adds to a bad {words.year_word(sites)}, and how often it comes"):
        if any(plan.sites for plan in simulation.plans):
            left, right = st.columns(2, gap="large")
            with left:
                show_table(causes_table(simulation, "Site"))
            with right:
                show_table(causes_table(simulation, "Part"))
        show_comparison(sites, simulation)
    show_problems([problem for problem in simulation.problems if problem.code == "part_left_out"], "warning")
