"""The panel beside the map: every field of the selected supplier, or of the firm."""

import streamlit as st

from core.study import Firm, Supplier, specs

from .. import state
from ..fields import bound, field
from .edits import FIRM, add_supplier, change_sites, coordinates, delete_suppliers, half_place, select, selected

_FRONT = ("primary", "capacity", "unit_price", "disruption_rate", "disruption_cost", "remaining_capacity")


def supplier_form(height: int) -> None:
    study, name = state.study(), selected()
    bound(
        st.selectbox,
        "Site to edit",
        name,
        "site",
        select,
        options=[FIRM, *study.positions],
        format_func=lambda option: option or f"Your firm: {study.firm.name}",
        placeholder="Select a site to edit",
        label_visibility="collapsed",
    )
    with st.container(height=height - 50, gap="xsmall"):
        if name is None:
            st.caption("Click a site on the map, or pick it above, to see and change its figures.")
        elif name == FIRM:
            _inputs(FIRM, ["name"])
            _place(FIRM)
        else:
            _inputs(name, ["name", *_FRONT])
            _place(name)
            shown = {"name", "latitude", "longitude", "x", "y", "attributes", *_FRONT}
            more = st.expander("All other fields", key="more_fields", on_change="rerun")
            if more.open:
                with more:
                    _inputs(name, [key for key in specs(Supplier) if key not in shown])
    with st.container(horizontal=True):
        st.button("Add supplier", icon=":material/add:", on_click=add_supplier, args=({},))
        st.button("Delete", icon=":material/delete:", disabled=not name, on_click=delete_suppliers, args=([name],))


def _place(name: str) -> None:
    for column, key in zip(st.columns(2), coordinates(state.study()), strict=True):
        with column:
            _inputs(name, [key])


def _inputs(name: str, keys: list[str]) -> None:
    site = state.study().firm if name == FIRM else state.study().supplier(name)
    for key in keys:
        field(
            specs(Firm if name == FIRM else Supplier)[key],
            half_place(name).get(key) if getattr(site, key) is None else getattr(site, key),
            # A widget belongs to one site, so that text which is confirmed by clicking on another site stays with it.
            f"site {state.study().positions.get(name)} {key}",
            lambda study, value, key=key: change_sites(study, {name: {key: value}}),  # type: ignore[misc]
            assumed=key in getattr(site, "assumed", ()),
        )
