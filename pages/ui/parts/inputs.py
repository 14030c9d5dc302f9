"""The Inputs tab of the Parts page: rules for all parts, the sites, each part's demand and stock, and the terms."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from core.files.building.sites import typed_place
from core.many_parts.ranking import Ranking, risk_weight_of
from core.output.words.numbers import counted
from core.places.labels import MATCHED_TOWN
from core.study import FieldSpec, Settings, Supplier, specs
from core.study.parts import ForAllParts, PartSet, Site, edits

from ..fields import bound, saving_field
from ..grid import Changes, Row, grid
from ..navigation import link
from ..products.form import products_form
from ..tables import TEXT, table
from ..text import heading, plain
from . import open_set
from .over_time import ask_spread
from .terms import quotes, rebates
from .uploading import second_table
from .views import notes_tab

_PLACE = FieldSpec("Place", "Type a town and country, or a latitude and longitude, to place the site.", "text")
_WORTH = FieldSpec(
    "Worth 1 a year to take this off a bad year",
    "Each part's move is chosen at this price. Leave it empty for the cheapest plans.",
    low=0.001,
    high=1e6,
)
_RULES = ("shortage_multiple", "stock_weeks")
_OF_SITES = ("disruption_rate", "recovery_time", "remaining_capacity")
_OF_PARTS = ("demand", "stock", "shortage_cost")


def inputs_tab(parts: PartSet, ranking: Ranking | None) -> None:
    """Draw the inputs, and the notes on a ranking if there is one. Each edit is saved at once, and solved."""
    _for_all(parts)
    with st.container():  # always one element, so that what follows keeps its place
        if parts.over_time:
            ask_spread(parts)
    heading("Sites")
    _risks(parts)
    _sites(parts)
    heading("Parts")
    columns = {"name": FieldSpec("Part", "", "text")} | {name: specs(Settings)[name] for name in _OF_PARTS}
    rows = [Row(name, {"name": name} | part.settings.given()) for name, part in parts.parts.items()]
    grid("parts", columns, rows, None, save=_change_parts, fixed=["name"], most_rows=8)
    margins = " What a product needs is costed by its margin instead." if parts.has_margins else ""
    st.caption(f"Stock is in units here. An empty cell follows the rule above, or is assumed.{margins}")
    heading("Quotes")
    quotes(parts)
    heading("Rebates")
    rebates(parts)
    products_form(parts)
    second_table()
    if ranking:
        with st.expander("What is assumed, and how the file was read"):
            notes_tab(ranking)


def _change_parts(changes: Changes) -> bool:
    return open_set.apply(lambda parts: edits.change_parts(parts, changes))


def _set(name: str, value: Any) -> None:
    open_set.apply(lambda parts: edits.change_settings(parts, {name: value}))


def _set_worth(amount: float | None) -> None:
    _set("risk_weight", 1 / amount if amount else 0.0)


def _for_all(parts: PartSet) -> None:
    settings = parts.site_study.settings
    fields: list[tuple[FieldSpec, float | None, str, Callable[[Any], None]]]
    fields = [(specs(ForAllParts)[name], getattr(parts.for_all, name), name, partial(_set, name)) for name in _RULES]
    if not parts.over_time:  # a joint award has the least expected cost
        weight = risk_weight_of(parts)
        fields.append((_WORTH, float(f"{1 / weight:.12g}") if weight else None, "worth", _set_worth))
    years = "investment_years"
    fields.append((specs(Settings)[years], settings.investment_years, years, partial(_set, years)))

    def rate(code: str, value: float | None) -> None:
        _set("exchange_rates", {key: v for key, v in (settings.exchange_rates | {code: value}).items() if v})

    for code in parts.foreign_currencies:
        spec = FieldSpec(f"1 {code} in {settings.currency}", "It applies to prices.", above_low=True)
        fields.append((spec, settings.exchange_rates.get(code), f"rate {code}", partial(rate, code)))
    for first in range(0, len(fields), 3):
        for column, (spec, value, key, save) in zip(
            st.columns(3, vertical_alignment="bottom"), fields[first:], strict=False
        ):
            with column:
                saving_field(spec, value, f"all parts {key}", save)


def _risks(parts: PartSet) -> None:
    def cyclones(on: bool) -> None:
        history = parts.shared_sections.get("history", {}) | {"cyclones": on}
        open_set.apply(lambda parts: edits.change_shared(parts, history=history))

    with st.container(horizontal=True, vertical_alignment="center"):
        bound(st.toggle, "Add recorded cyclones", parts.site_study.history.cyclones, "parts cyclones", cyclones)
        link("risks", "Earthquakes and your own hazards")
    if not parts.late:
        return
    bound(
        st.toggle,
        "Estimate λ and recovery time from late deliveries",
        bool(parts.estimated),
        "parts estimates",
        lambda on: open_set.apply(lambda parts: edits.with_estimates(parts, bool(on))),
        help="For sites that have no rate of their own. It replaces the assumed once in ten years.",
    )
    incidents = sum(late.incidents for late in parts.late.values())
    with st.expander(plain(f"The estimates, from {counted(incidents, 'incident')}")):
        rows = [(site, str(late), f"{late.recovery_days / 7:.1f} weeks") for site, late in parts.late.items()]
        table(dict.fromkeys(("Site", "Estimated λ", "Estimated recovery time"), TEXT), rows, wide="Estimated λ")
        st.caption(
            "An incident is a stretch in which deliveries were later than stock would cover. A short history is drawn "
            "towards the average of all sites. Lateness shows no fire or flood that has not happened yet."
        )


def _sites(parts: PartSet) -> None:
    columns = {"name": specs(Site)["name"], "place": _PLACE}
    columns |= {name: specs(Supplier)[name] for name in ("country", "vendor")}
    columns |= {"capacity": specs(Site)["capacity"]}
    columns |= {name: specs(Supplier)[name] for name in ("qualification_cost", *_OF_SITES)}
    rows = []
    for site in parts.site_study.suppliers:
        values = {name: getattr(site, name) for name in _OF_SITES} | parts.sites[site.name].supplier_fields()
        place = site.attributes.get(MATCHED_TOWN) or ", ".join(f"{degrees:.2f}" for degrees in site.point or ())
        unsure = [name for name in _OF_SITES if name in site.assumed or site.name in parts.estimated]
        rows.append(Row(site.name, values | {"place": place}, unsure))

    def save(changes: Changes) -> bool:
        def edited(parts: PartSet) -> PartSet:
            places = {
                name: typed_place(parts.sites[name].supplier_fields(), row["place"])
                for name, row in changes.items()
                if "place" in row
            }
            rest = {name: {key: value for key, value in row.items() if key != "place"} for name, row in changes.items()}
            return edits.change_sites(parts, {name: places.get(name, {}) | row for name, row in rest.items()})

        return open_set.apply(edited)

    grid("sites", columns, rows, None, save=save, most_rows=8)
    st.caption("≈ marks a figure that is assumed or estimated. An empty capacity or qualification cost is not counted.")
