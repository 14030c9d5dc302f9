"""The panel beside the map: every field of the selected supplier, or of the firm."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from core.output.words.amounts import with_unit
from core.study import Study, Supplier, specs
from core.study.units import unit_of

from .. import state
from ..fields import bound, field
from .columns import editable, main_fields
from .edits import FIRM, add_supplier, change_sites, delete_suppliers, find_place, half_place, select, selected


def supplier_form(height: int) -> None:
    """Draw the choice of a site and its fields, in a panel of this height in pixels."""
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
    with st.container(height="content" if name is None else height - 50, border=True, gap="xsmall"):
        if name is None:
            st.caption("Click a site on the map, or pick it above, to see and change its figures.")
        elif name == FIRM:
            _inputs(FIRM, ["name"])
            _place(FIRM)
        else:
            figures = main_fields(study)
            _inputs(name, ["name"])
            if study.supplier(name).point is None:  # what is missing comes first
                _place(name)
                _inputs(name, figures)
            else:
                _inputs(name, figures)
                _place(name)
            shown = {"name", *study.axes, *figures}
            more = st.expander("All other fields", key="more_fields", on_change="rerun")
            if more.open:
                with more:
                    _inputs(name, [key for key in editable(study) if key not in shown])
    with st.container(horizontal=True):
        st.button("Add supplier", icon=":material/add:", on_click=add_supplier, args=({},))
        st.button("Delete", icon=":material/delete:", disabled=not name, on_click=delete_suppliers, args=([name],))


def _place(name: str) -> None:
    study = state.study()
    if not study.planar:
        bound(
            st.text_input,
            "Type its place",
            "",
            f"site {study.positions.get(name)} town",
            lambda text: find_place(name, text),
            placeholder="A town, as in Dayton, OH",
            autocomplete="off",
        )
    for column, key in zip(st.columns(2), study.axes, strict=True):
        with column:
            _inputs(name, [key])


def _inputs(name: str, keys: Sequence[str]) -> None:
    site = state.study().firm if name == FIRM else state.study().supplier(name)
    for key in keys:
        spec = specs(type(site))[key]
        own_unit = unit_of(state.study(), spec, site if isinstance(site, Supplier) else None).name
        field(
            spec,
            half_place(name).get(key) if getattr(site, key) is None else getattr(site, key),
            # A widget belongs to one site, so that text which is confirmed by clicking on another site stays with it.
            f"site {state.study().positions.get(name)} {key}",
            partial(_set_field, name, key),
            assumed=key in getattr(site, "assumed", ()),
            title=with_unit(spec.heading, own_unit),
        )


def _set_field(name: str, key: str, study: Study, value: Any) -> Study:
    return change_sites(study, {name: {key: value}})
