"""The short form for a set's products, their parts, and the makers behind its sites."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from core.files.building.sites import typed_place
from core.study import FieldSpec, Maker, Supplier, specs
from core.study.edit import fresh_name
from core.study.parts import PartSet, Product
from core.study.parts import product_edits as edits

from ..grid import Changes, Row, grid
from ..parts import open_set
from ..text import heading

_PLACE = FieldSpec("Place", "Type a town and country, or a latitude and longitude.", "text")
_QUANTITY = FieldSpec("Quantity in one unit", "How many go into one of the product. Leave it empty for none.")
_PART = FieldSpec("Part", "", "text")
_ALL_PARTS = "All its parts"


def products_form(parts: PartSet) -> None:
    """Draw the products and the makers. Each edit is saved at once."""
    heading("Products")
    with st.container():  # always one element, so that what follows keeps its place
        if parts.products:
            _products(parts)
        else:
            st.caption("With each product's volume, margin and parts, a shortage counts as the margin that it loses.")
    st.button("Add a product", icon=":material/add:", on_click=_add_product)
    heading("Makers behind the sites")
    with st.container():
        if parts.site_study.makers:
            _makers(parts)
        else:
            st.caption(
                "Two sites that sell one maker's part are a single source. Name the maker, and they fail together."
            )
    _maker_of_a_site(parts)


def _apply(edit: Callable[..., PartSet], *arguments: Any) -> bool:
    return open_set.apply(lambda parts: edit(parts, *arguments))


def _add_product() -> None:
    _apply(_with_new_product)


def _remove_product(name: str) -> None:
    _apply(edits.remove_products, [name])


def _with_new_product(parts: PartSet) -> PartSet:
    """Add a product. The first needs one of every part, which is right for a list of one product's parts."""
    bill = {} if parts.products else dict.fromkeys(parts.parts, 1.0)
    return edits.change_products(parts, {fresh_name("Product", parts.products): {"parts": bill}})


def _products(parts: PartSet) -> None:
    columns = {name: specs(Product)[name] for name in ("name", "demand", "margin")}
    columns["margin"] = replace(columns["margin"], label="Margin on one unit")
    rows = [Row(name, product.given()) for name, product in parts.products.items()]
    grid("products", columns, rows, None, save=lambda changes: _apply(edits.change_products, changes), most_rows=6)
    with st.expander("The parts of each product"):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox("Product", list(parts.products), width=320)
            st.button("Remove this product", on_click=_remove_product, args=(name,))
        bill = parts.products[name].parts

        def save(changes: Changes) -> bool:
            quantities = bill | {part: row["quantity"] for part, row in changes.items()}
            return _apply(edits.change_products, {name: {"parts": {part: q for part, q in quantities.items() if q}}})

        # The set's order stays while quantities are typed, so that no row moves under the cursor.
        rows = [Row(part, {"part": part, "quantity": bill.get(part)}) for part in {**parts.parts, **bill}]
        key = f"bill {list(parts.products).index(name)}"
        grid(key, {"part": _PART, "quantity": _QUANTITY}, rows, None, save=save, fixed=["part"], most_rows=8)


def _makers(parts: PartSet) -> None:
    makers = {maker.name: maker for maker in parts.site_study.makers}
    columns = {"name": replace(specs(Maker)["name"], label="Maker"), "place": _PLACE}
    columns |= {name: specs(Maker)[name] for name in ("country", "disruption_rate")}
    rows = []
    for name, maker in makers.items():
        place = ", ".join(f"{degrees:.2f}" for degrees in maker.point or ())
        rows.append(Row(name, maker.model_dump() | {"place": place}, maker.assumed))

    def placed(name: str, row: dict[str, Any]) -> dict[str, Any]:
        if "place" not in row:
            return row
        found = typed_place(makers[name].model_dump(exclude_none=True), row["place"])
        return {field: value for field, value in (found | row).items() if field in specs(Maker)}

    def edited(parts: PartSet, changes: Changes) -> PartSet:
        return edits.change_makers(parts, {name: placed(name, row) for name, row in changes.items()})

    grid("makers", columns, rows, None, save=lambda changes: _apply(edited, changes), most_rows=6)


def _maker_of_a_site(parts: PartSet) -> None:
    with st.expander("Who stands behind a site"):
        site = st.selectbox("Site", list(parts.sites), width=320, key="site of a maker")
        offers = {name: part.offers[site] for name, part in parts.parts.items() if site in part.offers}
        # A name is never empty, so the empty one can stand for the whole site.
        rows = [Row("", {"part": _ALL_PARTS, "maker": parts.sites[site].maker})]
        rows += [Row(name, {"part": name, "maker": offer.maker}) for name, offer in offers.items()]

        def edited(parts: PartSet, changes: Changes) -> PartSet:
            for part, row in changes.items():
                parts = edits.set_maker(parts, row["maker"], site, part or None)
            return parts

        columns = {"part": _PART, "maker": specs(Supplier)["maker"]}
        key = f"makers of {list(parts.sites).index(site)}"
        grid(key, columns, rows, None, save=lambda changes: _apply(edited, changes), fixed=["part"], most_rows=6)
