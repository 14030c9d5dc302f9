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

_TOWN, _GAP = "town", ""  # stand among the fields for the box that takes a town, and for an empty space
_QUOTE_TERMS = ("breaks", "minimum_order", "maker")


def supplier_form() -> None:
    """Draw the choice of a site, and its fields."""
    study, name = state.study(), selected()
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        bound(
            st.selectbox,
            "Site to edit",
            name,
            "site",
            select,
            options=[FIRM, *study.positions],
            format_func=lambda option: option or f"Your firm: {study.firm.name}",
            placeholder="Select a site",
            label_visibility="collapsed",
        )
        st.button("Add", key="add_supplier", icon=":material/add:", on_click=add_supplier, args=({},))
        st.button("Delete", icon=":material/delete:", disabled=not name, on_click=delete_suppliers, args=([name],))
    with st.container(key="site_card", border=True, gap="xsmall"):
        if name is None:
            st.markdown("Click a site to see and change its figures.")
            st.caption(
                "★ is a primary supplier, ⌂ your firm, and M a maker behind suppliers. By keyboard, Tab goes to a "
                "site, Enter selects it, the arrows move it and Delete removes it."
            )
        elif name == FIRM:
            _in_pairs(FIRM, ["name", *_place_fields(study)])
        else:
            first = ["name", *_place_fields(study), *main_fields(study)]
            _in_pairs(name, first)
            more = st.popover("Price breaks, maker and more", key="more_fields", on_change="rerun", width="stretch")
            if more.open:
                with more:
                    rest = dict.fromkeys([*_QUOTE_TERMS, *editable(study)])
                    _in_pairs(name, [key for key in rest if key not in first])


def _place_fields(study: Study) -> tuple[str, ...]:
    """Return the fields in which a place is typed. On a plane, the first is left empty so that x stands beside y."""
    return (_GAP, *study.axes) if study.planar else (_TOWN,)


def _in_pairs(name: str, keys: Sequence[str]) -> None:
    for first in range(0, len(keys), 2):
        for column, key in zip(st.columns(2, gap="xsmall", vertical_alignment="bottom"), keys[first:], strict=False):
            with column:
                if key == _TOWN:
                    _town_field(name)
                elif key != _GAP:
                    _field(name, key)


def _town_field(name: str) -> None:
    bound(
        st.text_input,
        "Type its place",
        "",
        f"site {state.study().positions.get(name)} town",
        lambda text: find_place(name, text),
        placeholder="Such as Dayton, OH",
        help="A town, or a latitude and a longitude.",
        autocomplete="off",
    )


def _field(name: str, key: str) -> None:
    study = state.study()
    site = study.firm if name == FIRM else study.supplier(name)
    spec = specs(type(site))[key]
    unit = unit_of(study, spec, site if isinstance(site, Supplier) else None).name
    field(
        spec,
        half_place(name).get(key) if getattr(site, key) is None else getattr(site, key),
        # A widget belongs to one site, so that text which is confirmed by clicking on another site stays with it.
        f"site {study.positions.get(name)} {key}",
        partial(_set_field, name, key),
        assumed=key in getattr(site, "assumed", ()),
        title=with_unit(spec.heading, unit.removesuffix(" per disruption")),  # the heading says so already
    )


def _set_field(name: str, key: str, study: Study, value: Any) -> Study:
    return change_sites(study, {name: {key: value}})
