"""The Recovery page: the chosen plan in one scenario, under a stress test, and in simulated years."""

from functools import partial

from core.simulation.years import can_simulate
from pages.ui.answer import open_answer
from pages.ui.recovery.curves import curves_tab
from pages.ui.recovery.overall import overall_tab
from pages.ui.recovery.simpler_models import simpler_models_tab
from pages.ui.recovery.stress import stress_tab
from pages.ui.tabs import ADVANCED, show_tabs


def render() -> None:
    """Draw the page."""
    if (answer := open_answer("Recovery")) is None:
        return
    result, plan = answer
    tabs = {
        "Capacity curves": partial(curves_tab, result.study, plan),
        "Stress test": partial(stress_tab, result.study, plan),
        "Simulated years" if can_simulate(result.study) else "All scenarios": partial(overall_tab, result.study, plan),
        ADVANCED: partial(simpler_models_tab, result, plan),
    }
    show_tabs(tabs, "recovery")


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
