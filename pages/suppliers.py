"""Suppliers: the candidates and the firm, on a map and in a table."""

import streamlit as st

from core.output.words.numbers import counted
from core.study import Study, advice, edit
from pages.ui import state
from pages.ui.advice import show_advice, show_part_of_set
from pages.ui.navigation import link
from pages.ui.site_map import Kind, MapEvent, site_map, study_markers
from pages.ui.suppliers.edits import FIRM, add_supplier, change_sites, delete_suppliers, select, selected, with_country
from pages.ui.suppliers.form import supplier_form
from pages.ui.suppliers.makers import makers_table
from pages.ui.suppliers.table import matching, supplier_table
from pages.ui.text import plain

_MAP_HEIGHT = 470


def render() -> None:
    with st.container(gap="xsmall"):
        _guidance()
        suppliers = matching()
        _map_and_form({supplier.name for supplier in suppliers})
    show_part_of_set()
    show_advice()
    if state.study().suppliers:
        supplier_table(suppliers)
    makers_table()


def _map_and_form(names: set[str]) -> None:
    """Draw the map, with the firm, the named suppliers and the selected one, and the form beside it."""
    study, name = state.study(), selected()
    left, right = st.columns([3, 2])
    with left:
        markers = [m for m in study_markers(study) if m.kind != "supplier" or m.name in names or m.name == name]
        chosen: tuple[Kind, str] | None = None
        if name is not None:
            chosen = ("firm", study.firm.name) if name == FIRM else ("supplier", name)
        site_map("map", markers, _on_map, selected=chosen, height=_MAP_HEIGHT)
    with right:
        supplier_form()


def _to_place() -> str | None:
    """Return the site that the next click on the map places, or None if that click adds a supplier."""
    study, name = state.study(), selected()
    if name and study.supplier(name).point is None:
        return name
    return FIRM if study.firm.point is None else None


def _unplaced() -> list[str]:
    return [supplier.name for supplier in state.study().candidates if supplier.point is None]


def _guidance() -> None:
    """Draw the title, and say beside it what to do next on the map."""
    study, target, unplaced = state.study(), _to_place(), _unplaced()
    optional = unplaced and not advice.obstacles(study, "tail")
    with st.container(key="guidance", horizontal=True, vertical_alignment="center"):
        st.title("Suppliers", anchor=False, width="content")
        if optional and selected() is None:
            words = f"No place is known for {counted(len(unplaced), 'supplier')}. Only distances and hazards need one."
            if target == FIRM:
                words += " A click on the map places your firm."
        elif target == FIRM:
            words = ":blue[**Click the map to place your firm.**] Or select it and type its place."
        elif target:
            words = f":blue[**Click the map to place**] **{plain(target)}**, or type its place."
        elif unplaced:
            words = f":orange[**No place is known for {counted(len(unplaced), 'supplier')}.**]"
        else:
            words = "Click the map to add a candidate, or drag a site to move it."
        st.markdown(words, width="stretch")
        if unplaced and target in (None, FIRM):
            st.button("Place them one by one", on_click=select, args=(unplaced[0],))
        if 0 < len(unplaced) < len(study.candidates):
            changes = {name: {"excluded": True} for name in unplaced}
            st.button(
                f"Exclude the {len(unplaced):,} with no place",
                on_click=state.applying(lambda study: change_sites(study, changes)),
            )
        if not study.suppliers:
            link("upload", "Or upload a list")


def _on_map(event: MapEvent) -> None:
    if event.kind == "maker":
        if event.action == "move":
            state.apply(lambda study: edit.change_makers(study, {event.name: event.place}))
        return
    name: str | None = FIRM if event.kind == "firm" else event.name
    if event.action == "click":
        name = _to_place()
    if name is None:
        add_supplier(event.place)
    elif event.action == "select":
        select(name)
    elif event.action == "delete":
        delete_suppliers([name])
    elif state.apply(lambda study: _moved(study, name, event)):
        placed_a_supplier = event.action == "click" and name != FIRM
        waiting = _unplaced() if placed_a_supplier else []
        select(waiting[0] if waiting else name)


def _moved(study: Study, name: str, event: MapEvent) -> Study:
    return change_sites(study, {name: event.place if name == FIRM else with_country(event.place, study.supplier(name))})


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
