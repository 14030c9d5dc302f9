"""What each site, maker, country or hazard would stop: a table, two charts and a map."""

import streamlit as st

from core.many_parts.exposure import exposures
from core.many_parts.ranking import Ranking
from core.output.charts.flow_map import flow_map
from core.output.charts.parts import exposure_layout
from core.output.charts.products import paths_chart, spend_chart
from core.output.words.numbers import counted
from core.output.words.parts_exposure import wording_of
from core.products.causes import KINDS, MAKER, SITE
from core.products.exposure import Exposure

from ..answer import show_chart, show_table
from ..text import heading, plain

_CAUSES_SHOWN = 10
_WEEKS = (None, 2, 4, 8, 12, 26, 52)
_SITES_AND_MAKERS = "Site or maker"
_MAP, _PHONE_MAP = (820, 360), (350, 260)


def stress_section(ranking: Ranking) -> None:
    """Draw the stress test of a ranking in which some part has a plan."""
    controls = st.container(horizontal=True, vertical_alignment="bottom")
    weeks = controls.selectbox(
        "Down for", _WEEKS, format_func=lambda weeks: f"{weeks} weeks" if weeks else "Its usual recovery", width=200
    )
    found, wording = _tested(ranking, weeks), wording_of(ranking)
    by_kind = _by_kind(found)
    kind = next(iter(by_kind))
    if len(by_kind) > 1:
        kind = controls.segmented_control("What stops", list(by_kind), default=kind, required=True)
    shown = by_kind[kind]
    at_risk = [exposure for exposure in shown if exposure.can_run_short] or shown
    show_table(wording.causes_table(at_risk[:_CAUSES_SHOWN], kinds=kind == _SITES_AND_MAKERS))
    caption = wording.basis(shown, weeks)
    if len(at_risk) > _CAUSES_SHOWN:
        caption += f" These are the first {_CAUSES_SHOWN} of {len(shown):,}; the workbook has all."
    elif safe := len(shown) - len(at_risk):
        caption += f" {counted(safe, 'other')} would leave nothing short."
    st.caption(plain(caption))
    with st.container():  # always one element, so that what follows keeps its place
        if ranking.parts.has_margins:
            _charts(ranking, shown, weeks)
    _map(ranking, found)


def _tested(ranking: Ranking, weeks: int | None) -> list[Exposure]:
    """Return the exposures, which are kept for as long as the set and its plans stay the same."""
    parts, awards, by_weeks = st.session_state.get("exposures", (None, None, {}))
    if parts is not ranking.parts or awards != ranking.awards:
        by_weeks = {}
        st.session_state["exposures"] = ranking.parts, ranking.awards, by_weeks
    if weeks not in by_weeks:
        with st.spinner("Stopping each site in turn"):
            by_weeks[weeks] = exposures(ranking, weeks)
    return list(by_weeks[weeks])


def _by_kind(found: list[Exposure]) -> dict[str, list[Exposure]]:
    """Group the exposures by kind. Makers stand among the sites, since that is where they would be overlooked."""
    has_makers = any(exposure.cause.kind == MAKER for exposure in found)
    labels = {kind: _SITES_AND_MAKERS if has_makers and kind in (SITE, MAKER) else kind for kind in KINDS}
    groups = {label: [each for each in found if labels[each.cause.kind] == label] for label in labels.values()}
    return {label: group for label, group in groups.items() if group}


def _charts(ranking: Ranking, shown: list[Exposure], weeks: int | None) -> None:
    wording = wording_of(ranking)
    left, right = st.columns(2, gap="large")
    with left:
        heading("Spend against lost margin")
        show_chart(spend_chart(wording, shown), "spend_against_loss")
        st.caption("At the upper left, you buy little and would lose much.")
    with right:
        heading("From sites to products")
        if not (reaching := {each.name: each for each in shown if each.before.touched}):
            return
        chosen = reaching[st.selectbox("If this stops", list(reaching))]
        show_chart(paths_chart(ranking.parts, ranking.plants[0], chosen), "paths")
        st.markdown(plain(wording.story(chosen, weeks)))
        if (table := wording.products_table(chosen)).rows:
            show_table(table)


def _map(ranking: Ranking, found: list[Exposure]) -> None:
    wording, sites = wording_of(ranking), ranking.parts.site_study
    if any(place.point for place in (*sites.suppliers, *sites.makers)):
        heading("On the map")
        before, after = (when.capitalize() for when in wording.whens)
        when = st.segmented_control(
            "On the map", [before, after], default=before, required=True, label_visibility="collapsed"
        )
        size = _PHONE_MAP if "Mobi" in st.context.headers.get("User-Agent", "") else _MAP
        if layout := exposure_layout(ranking, found, when == after, size):
            with st.container(key="flow_map"):
                st.pydeck_chart(flow_map(layout), height=size[1], alt="Sites by what is lost, as in the table.")
            lines = " A line leads from a maker to each site that depends on it." if layout.flows else ""
            st.caption(f"A dot's area is the {wording.loss_name.lower()} if it stops, and it is red if any is.{lines}")
    if unplaced := sum(place.point is None for place in (*sites.suppliers, *sites.makers)):
        what = counted(unplaced, "site") + (" or makers" if sites.makers and unplaced > 1 else "")
        st.caption(f"No place is known for {what}. Type their towns under Inputs.")
