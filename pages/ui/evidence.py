"""Evidence: what is supposed to have happened, what follows from it, and the reminder that it is on."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from core.analysis.causes import event_probabilities
from core.analysis.risk import disruption_probabilities, suppositions, without_evidence
from core.output.words.wording import listing
from core.study import Study, edit

from . import state
from .fields import bound
from .risks.edits import apply_checked
from .risks.wording import ALL_TOGETHER
from .tables import CHANCE, TEXT, table
from .text import plain

_CHOICES = {
    ("hazards", True): "Hazards that have happened",
    ("suppliers", True): "Suppliers that are down",
    ("hazards", False): "Hazards that have not",
    ("suppliers", False): "Suppliers that are running",
}


def evidence_banner() -> None:
    """While the study has evidence, say so and offer to drop it."""
    if clauses := suppositions(state.study()):
        with st.container(key="evidence", horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(
                f"**Supposing that {plain(listing(clauses, 3))}.** Probabilities and new results take this as fact.",
                icon=":material/help:",
            )
            st.button("Stop supposing", on_click=_stop)


def evidence_section() -> None:
    """Draw the choice of what to suppose, and the chances that it changes."""
    study = state.study()
    names = {"hazards": [hazard.name for hazard in study.hazards], "suppliers": list(study.positions)}
    choices = [(kind, value) for kind, value in _CHOICES if names[kind]]
    for column, (kind, value) in zip(st.columns(len(choices)), choices, strict=True):
        with column:
            known = [name for name, seen in getattr(study.evidence, kind).items() if seen == value]
            save = partial(_suppose, kind, value)
            options = {"options": names[kind], "placeholder": "None"}
            bound(st.multiselect, _CHOICES[kind, value], known, f"suppose_{kind}_{value}", save, **options)
    if study.settings.over_time:
        st.caption(f"While anything is supposed, {ALL_TOGETHER}.")
    if not suppositions(study):
        st.caption("Pick a hazard or a supplier. Its causes and effects become more or less likely until you stop.")
        return
    usual = without_evidence(study)
    events, suppliers = event_probabilities(study), disruption_probabilities(study)
    left, right = st.columns(2)
    with left:
        _changes("Supplier", names["suppliers"], disruption_probabilities(usual).tolist(), suppliers.tolist())
    if events:
        with right:
            before = list(event_probabilities(usual).values())
            _changes("Scenario" if study.scenarios else "Hazard", list(events), before, list(events.values()))


def _stop() -> None:
    state.apply(lambda study: edit.revise(study, evidence={}))


def _suppose(kind: str, value: bool, names: list[str]) -> None:
    """Make exactly these "hazards" or "suppliers" known to have this value: True for happened or down."""

    def change(study: Study) -> Study:
        evidence = study.evidence.model_dump()
        others = {name: seen for name, seen in evidence[kind].items() if seen != value}
        evidence[kind] = others | dict.fromkeys(names, value)
        return edit.revise(study, evidence={key: known for key, known in evidence.items() if known})

    apply_checked(change)


def _changes(noun: str, names: Sequence[str], before: Sequence[float], after: Sequence[float]) -> None:
    """Show the chances that the evidence changes, the largest change first."""
    rows = [row for row in zip(names, before, after, strict=True) if abs(row[2] - row[1]) > 1e-12]
    rows.sort(key=lambda row: -abs(row[2] - row[1]))
    if rows:
        table({noun: TEXT, "Usual chance": CHANCE, "Chance now": CHANCE}, rows, most_rows=8)
    if len(rows) < len(names):
        st.caption(f"No other {noun.lower()} is affected." if rows else f"No {noun.lower()} is affected.")
