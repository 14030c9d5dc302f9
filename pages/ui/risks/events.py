"""One site's worst recorded events: on the map, in a table, and replayed against the plans."""

from functools import partial

import streamlit as st

from core.analysis.history import Event, worst_events
from core.analysis.replay import replay
from core.analysis.today import todays_award
from core.output.charts.events import events_layout
from core.output.charts.flow_map import flow_map
from core.output.words import names
from core.output.words.history import replay_table, strength_text
from core.study import InputError, Study, Supplier, edit, specs

from .. import solving, state
from ..fields import bound
from ..tables import CHANCE, TEXT, table
from ..text import plain, show_problems

_MAP = (520, 400)
_MOST_EVENTS = 7
_STANDARDS = {"high": "High (modern seismic code)", "moderate": "Moderate", "low": "Low (little seismic design)"}


def events_section(study: Study, placed: list[str]) -> None:
    """Draw one site's worst events. `placed` names the suppliers that have a place, the most exposed first."""
    st.markdown("**Worst recorded events**")
    left, right = st.columns(2, gap="medium")
    with right, st.container(gap="xsmall"):
        name = _site(study, placed)
        events = worst_events(study, [name], _MOST_EVENTS, also=placed)
        picked = _picked(events, name)
    with left, st.container(key="flow_map"):
        alt = "The site, with the tracks and epicentres of the events in the table."
        st.pydeck_chart(flow_map(events_layout(study, name, events, picked, _MAP)), height=_MAP[1], alt=alt)
    if picked and st.session_state.get("replaying"):
        _replay(study, picked)


def _site(study: Study, placed: list[str]) -> str:
    """Draw the choice of a site and its building standard, and return the site's name."""
    name = st.session_state.get("history_site")
    name = name if name in placed else placed[0]
    with st.container(horizontal=True):
        bound(
            st.selectbox,
            "Site",
            name,
            "history site",
            partial(st.session_state.__setitem__, "history_site"),
            options=placed,
        )
        if study.history.earthquakes:
            spec = specs(Supplier)["building_code"]
            details = {
                "options": list(_STANDARDS),
                "format_func": _STANDARDS.get,
                "help": f"{spec.help} Moderate is assumed.",
            }
            bound(
                st.selectbox,
                spec.label,
                study.supplier(name).building_code,
                f"standard {study.positions[name]}",
                partial(_set_standard, name),
                **details,
            )
    return name


def _set_standard(name: str, standard: str) -> None:
    st.session_state.history_site = name  # it may no longer be the most exposed
    state.apply(lambda study: edit.change_suppliers(study, {name: {"building_code": standard}}))


def _picked(events: list[Event], name: str) -> Event | None:
    """Draw the table of a site's events and the choice of one to replay, and return that one."""
    if not events:
        st.info("No recorded event had even a 1% chance of stopping this site.")
        return None
    rows = [(event.name, strength_text(event, name), event.hits[name]) for event in events]
    table({"Event (UTC)": TEXT, "At the site": TEXT, "Chance of a stop": CHANCE}, rows, most_rows=_MOST_EVENTS)
    labels = [f"{event.name}, {event.record.place}" if event.record.place else event.name for event in events]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = st.selectbox("Event", labels, label_visibility="collapsed")
        st.button(
            "Replay this event", icon=":material/replay:", on_click=st.session_state.update, kwargs={"replaying": True}
        )
    return events[labels.index(label)]


def _replay(study: Study, event: Event) -> None:
    """Show what the event would do to the chosen plan and to today's award, each priced in its own study."""
    st.markdown(f"**Replay: {plain(event.name)}**")
    result, replays = state.result(), {}
    if result and not result.stale and (chosen := state.chosen(result)):
        replays["Chosen plan"] = replay(study, chosen, {name: event.hits.get(name, 0) for name in chosen.suppliers})
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("There is no plan for the present inputs yet.")
            st.button("Solve to replay it against one", on_click=solving.start)
    try:
        if today := todays_award(study):
            hits = {name: event.hits.get(name, 0) for name in today.portfolio.suppliers}
            replays[names.TODAY] = replay(today.study, today.portfolio, hits)
        else:
            st.caption("Give the suppliers their current shares to replay it against today's award too.")
    except InputError as error:
        show_problems(error.problems, "warning")
    if replays:
        found = replay_table(study, replays)
        table(dict.fromkeys(found.headers, TEXT), found.rows)
        caption = (
            "The event may stop a site or spare it, and nothing else goes wrong. Losses are beyond those of normal "
            "times."
        )
        if study.settings.over_time:
            caption += " Averages cover short and long disruptions; the other figures are for one of the usual length."
        if any(each.sampled for each in replays.values()):
            caption += " There are too many outcomes to count, so the averages come from a sample."
        st.caption(caption)
