"""The switch for history, and the rates that it adds."""

from typing import Any

import streamlit as st

from core.analysis.history import shared_rates
from core.analysis.risk import rates, unplaced_notes
from core.output.words.history import ADDED, LIMITS, counted_text, once_in, rates_table, record_length_text
from core.output.words.numbers import percent
from core.study import InputError, Problem, Study, Supplier, edit
from core.study.history_checks import history_cautions

from .. import state
from ..fields import bound
from ..server import uninterrupted
from ..tables import TEXT, table
from ..text import plain, show_problems
from .edits import apply_checked
from .events import events_section

_SET_ASIDE = "history set aside"
_PAIRED = 150  # the most sites whose pairs are looked at
_HOW_TO_GET = """
1. In another tab, open `earthquake.usgs.gov/earthquakes/search`.
2. Set the magnitude to **Custom**, minimum **5.5**, and the region to **World**.
3. Set the dates to **Custom**, from `1973-01-01` to `2000-01-01`.
4. Under **Output Options** choose **CSV**, and search. The file is downloaded.
5. Do the same from `2000-01-01` to today, since one search gives at most 20,000 rows.
6. Drop both files here, as they are. They may overlap.
"""


def history_section() -> None:
    """Draw the switch for recorded events and, while it is on, each site's rates and worst events."""
    study = state.study()
    has_earthquakes = study.history.earthquakes or state.stored(_SET_ASIDE, {}).get("earthquakes")
    label = "Count recorded cyclones and earthquakes" if has_earthquakes else "Count recorded cyclones"
    bound(st.toggle, label, study.history.on, "history", _switch)
    if not study.history.on:
        st.caption(
            "Not sure how often a site is stopped? Past tropical cyclones are replayed over every site that has a "
            "place. Earthquakes count too once you add the USGS catalogue here. Nothing leaves this machine."
        )
        return
    st.markdown(f"{counted_text(study)} {ADDED}")
    show_problems([*unplaced_notes(study), *history_cautions(study)], "warning")
    by_peril = rates(study)
    total = {name: sum(each.get(name, 0) for each in by_peril.values()) for name in study.positions}
    exposed = sorted(total, key=lambda name: -total[name])
    left, right = st.columns([5, 2], gap="medium")
    with left:
        _rates(study, exposed)
    with right, st.container(gap="xsmall"):
        _catalogue(study)
    if placed := [name for name in exposed if study.supplier(name).point]:
        events_section(study, placed)
    left, right = st.columns(2, gap="medium")
    with left:
        _pairs(study, exposed)
    with right:
        st.markdown("**What these rates are not**")
        st.markdown("\n".join(f"- {limit}" for limit in LIMITS))


def _switch(on: bool) -> None:
    """Switch history on or off. The catalogue is kept aside while it is off, so that it needs no second upload."""
    history = state.stored(_SET_ASIDE, {}) | {"cyclones": True} if on else {}
    state.keep(_SET_ASIDE, {} if on else _section(state.study()))
    apply_checked(lambda study: edit.revise(study, history=history))


def _section(study: Study) -> dict[str, Any]:
    return study.history.model_dump(mode="json", exclude_unset=True)


def _rates(study: Study, exposed: list[str]) -> None:
    found = rates_table(study, exposed)
    headers = [header.removeprefix("Stopped by ").capitalize() for header in found.headers]
    rows = [(*row, _own_rate(study.supplier(row[0]))) for row in found.rows]
    table(dict.fromkeys([*headers, "Its own rate (λ)"], TEXT), rows, most_rows=8)
    st.caption("How often each site would be stopped, the most exposed first.")


def _own_rate(supplier: Supplier) -> str:
    if supplier.disruption_probability is not None:
        return f"a chance of {percent(supplier.disruption_probability)}"
    rate = once_in(supplier.disruption_rate) if supplier.disruption_rate else "never"
    return f"{rate}, assumed" if "disruption_rate" in supplier.assumed else rate


def _catalogue(study: Study) -> None:
    """Describe the study's earthquake catalogue, or offer to upload one."""
    key = f"catalogue_files_{st.session_state.get('catalogue_uploads', 0)}"
    if catalogue := study.history.earthquakes:
        st.markdown(
            f"**Earthquakes** are from {plain(', '.join(catalogue.files[:4]))}, and count as "
            f"{plain(record_length_text(catalogue))}. The study carries them, so it needs no file again, "
            "wherever a site moves."
        )
        st.button("Remove the earthquakes", on_click=_remove)
        return
    st.file_uploader("Add earthquakes: the USGS catalogue", accept_multiple_files=True, key=key)
    files = st.session_state.get(key) or []
    if files:
        st.button("Count these earthquakes", type="primary", on_click=_add, args=(key,))
    with st.expander("How to get it"):
        st.markdown(_HOW_TO_GET)


@uninterrupted()
def _add(key: str) -> None:
    from core.files.catalogue import catalogue_of

    try:
        files = {
            f"{number}/{file.name}": file.getvalue() for number, file in enumerate(st.session_state.get(key) or [])
        }
        if not files:
            return
        catalogue, notes = catalogue_of(files)
    except InputError as error:
        state.refuse(error.problems)
        return
    if apply_checked(lambda study: edit.revise(study, history=_section(study) | {"earthquakes": catalogue})):
        st.session_state.catalogue_uploads = st.session_state.get("catalogue_uploads", 0) + 1
        state.note(*(note for note in notes if type(note) is Problem))  # the routine ones stand on the page


def _remove() -> None:
    state.apply(lambda study: edit.revise(study, history=_section(study) | {"earthquakes": None}))


def _pairs(study: Study, exposed: list[str]) -> None:
    st.markdown("**Pairs that one event would stop**")
    pairs = shared_rates(study, sorted(study.positions[name] for name in exposed[:_PAIRED]))
    if not pairs:
        st.info("No recorded event is likely to stop two of these sites.")
        return
    rows = [(p.first, p.second, p.rate, max(p.by_peril, key=p.by_peril.__getitem__)) for p in pairs]
    table({"Supplier": TEXT, "With": TEXT, "Both stopped": once_in, "Mostly by": TEXT}, rows, most_rows=8)
    among = f" Among the {_PAIRED} most exposed sites." if len(exposed) > _PAIRED else ""
    st.caption(f"Two sites that often stop together are poor backups for each other.{among}")
