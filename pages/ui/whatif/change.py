"""The one form for trying a change of the inputs, and the answer under it."""

import math
from collections.abc import Callable
from functools import partial

import streamlit as st

from core.output.words.numbers import counted
from core.study import InputError, Problem, Settings, Study, specs
from core.whatif import presets
from core.whatif.break_even import Range
from core.whatif.keys import PRIMARY, Key
from core.whatif.reports import Report, Work, break_even_work, sweep_work
from core.whatif.variants import combinations

from .. import state
from ..fields import bound
from ..text import show_problems
from . import form, reports
from .break_even import show_break_even
from .results import show_sweep
from .shock import ask_for_shock, show_shock

# By the topic that its report is saved under: each kind of answer, and what draws it. "quick" is only ever read.
_ANSWERS: dict[str, tuple[str, Callable[[Report], None]]] = {
    "custom": ("The sweep", show_sweep),
    "break even": ("Where the decision changes", show_break_even),
    "shock": ("The loss of a country or supplier", show_shock),
    "quick": ("An earlier sweep", show_sweep),
}
_SHOWN = "what if shown"


def change_tab() -> None:
    """Draw the form, and the answer that was last asked for."""
    study = state.study()
    with st.container(border=True):
        if (first := form.ask(study, 1)) == form.SHOCK:
            _shock_form(study)
        else:
            _sweep_form(study, first, form.ask(study, 2))
    _answer()


def _shock_form(study: Study) -> None:
    settings = ask_for_shock(study)

    def work() -> Work:
        return sweep_work(study, settings, state.options().time_limit, reports.sweep_attitude(), regret=False)

    _button("Run", "shock", work, ready=len(settings) > 1, type="primary")


def _sweep_form(study: Study, first: presets.Vary | None, second: presets.Vary | None) -> None:
    """Draw the buttons that run the two rows of the form. A row is None while it is wrong."""
    vary = {} if first is None or second is None else first | second
    if first and second and first.keys() & second.keys():
        show_problems([Problem("And also", "it is the same as the first. Choose something else.")])
        vary = {}
    if "threshold" in vary and not study.settings.excess_weight:  # without a penalty, Δ changes nothing
        vary.setdefault("excess_weight", [specs(Settings)["excess_weight"].default])

    def sweep() -> Work:
        return sweep_work(study, combinations(study, vary), state.options().time_limit, reports.sweep_attitude())

    def search(span: Range) -> Work:
        combinations(study, {str(span.key): [span.low, span.high]})  # raises InputError for a value out of range
        return break_even_work(study, span, state.options().time_limit, reports.attitude())

    with st.container(horizontal=True, vertical_alignment="center"):
        _button("Run", "custom", sweep, ready=bool(vary), type="primary")
        if span := _range(vary):
            explanation = "Search between the lowest and the highest value for those at which another plan is best."
            _button("Find where the decision changes", "break even", partial(search, span), help=explanation)
        if vary:
            runs = counted(math.prod(map(len, vary.values())), "solve")
            st.caption(f"{runs}. Your study is not changed.", width="content")


def _range(vary: presets.Vary) -> Range | None:
    """Return the range in which to look for a change of decision, if the form has one quantity with several values."""
    if len(vary) != 1:
        return None
    ((name, values),) = vary.items()
    key = Key.parse(name)
    if key.scaled or key.field == PRIMARY or key.spec.kind not in ("number", "fraction") or len(values) < 2:
        return None
    return Range(key, min(values), max(values))


def _button(label: str, topic: str, work: Callable[[], Work], *, ready: bool = True, **look: object) -> None:
    """Draw a button that starts a topic's work, and makes its answer the one that is shown."""

    def start() -> None:
        try:
            reports.start(topic, work())
        except InputError as error:
            state.refuse(error.problems)
        else:
            state.keep(_SHOWN, topic)

    disabled = not ready or reports.under_way(topic)
    st.button(label, key=f"whatif {topic}", on_click=start, disabled=disabled, **look)  # type: ignore[arg-type]


def _answer() -> None:
    topics = [topic for topic in _ANSWERS if reports.exists(topic)]
    if not topics:
        return
    topic = shown if (shown := state.stored(_SHOWN)) in topics else topics[0]
    with st.container():  # always one element, so that what follows keeps its place
        if len(topics) > 1:
            details = {"options": topics, "format_func": lambda each: _ANSWERS[each][0], "width": 320}
            bound(st.selectbox, "Answer shown", topic, "answer_shown", partial(state.keep, _SHOWN), **details)
    if report := reports.report(topic):
        _ANSWERS[topic][1](report)
