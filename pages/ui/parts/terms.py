"""The commercial terms of a set of parts: each part's quotes, and each vendor's rebates."""

from collections.abc import Sequence

import streamlit as st

from core.study import FieldSpec, Problem, Supplier, refusal, specs
from core.study.parts import PartSet, Rebate, award_edits

from .. import state, typed
from ..grid import Changes, Row, grid
from . import open_set

_OF_OFFERS = (
    "unit_price",
    "breaks",
    "currency",
    "minimum_order",
    "capacity",
    "connection_cost",
    "lead_time",
    "current_share",
)
_REBATES_FORMAT = "Write each threshold of spend with its rate, as in “500000: 2%; 900000: 3%”."
_REBATES = FieldSpec("Rebates", f"The rate is paid back on all the spend with the vendor. {_REBATES_FORMAT}", "text")
_THRESHOLD = FieldSpec("Threshold", "The spend from which a rebate holds.")
_RATE = FieldSpec("Rate", "The part of the spend that is paid back.", "fraction", high=1, below_high=True)


def quotes(parts: PartSet) -> None:
    """Draw the offers for one part, which the user picks."""
    names = list(parts.parts)
    name = st.selectbox("Quotes for", names, format_func=open_set.titles(parts), key="quoted part", width=420)
    columns = {"name": FieldSpec("Supplier", "", "text")} | {field: specs(Supplier)[field] for field in _OF_OFFERS}
    rows = [Row(site, {"name": site} | offer.given()) for site, offer in parts.parts[name].offers.items()]

    def save(changes: Changes) -> bool:
        return open_set.apply(lambda parts: award_edits.change_offers(parts, {name: changes}))

    grid(f"offers {names.index(name)}", columns, rows, None, save=save, fixed=["name"], most_rows=8)
    st.caption(f"Give a unit price or price breaks. {typed.BREAKS_FORMAT} The capacity here is for this part alone.")


def rebates(parts: PartSet) -> None:
    """Draw each vendor's tiers of rebate."""
    columns = {"name": FieldSpec("Vendor", "", "text"), "rebates": _REBATES}
    rows = [
        Row(name, {"name": name, "rebates": rebates_text(vendor.rebates)}) for name, vendor in parts.vendors.items()
    ]

    def save(changes: Changes) -> bool:
        doubts: list[Problem] = []

        def edited(parts: PartSet) -> PartSet:
            tiers = {name: read_rebates(row["rebates"], f"{name}, Rebates", doubts) for name, row in changes.items()}
            return award_edits.change_rebates(parts, tiers)

        if saved := open_set.apply(edited):
            state.note(*doubts)
        return saved

    grid("rebates", columns, rows, None, save=save, fixed=["name"], most_rows=6)
    st.caption(f"{_REBATES_FORMAT} Sites with one parent company share its rebates.")


def rebates_text(tiers: Sequence[Rebate]) -> str:
    """Return a vendor's tiers as they are typed."""
    return "; ".join(f"{spend:.15g}: {typed.write(_RATE, rate)}" for spend, rate in tiers)


def read_rebates(text: str | None, place: str, doubts: list[Problem]) -> list[list[float]]:
    """Return the tiers that `rebates_text` gives as this text. Raises InputError at `place` if it has another form."""
    pairs = [piece.split(":") for piece in (text or "").split(";") if piece.strip()]
    if any(len(pair) != 2 or not all(map(str.strip, pair)) for pair in pairs):
        raise refusal(place, f"“{(text or '')[:60]}” cannot be read. {_REBATES_FORMAT}")
    return [
        [typed.read(_THRESHOLD, spend, place, doubts), typed.read(_RATE, rate, place, doubts)] for spend, rate in pairs
    ]
