"""The sourcing rules that every plan must obey, and the tariffs."""

from dataclasses import replace
from functools import partial

import streamlit as st

from core.study import FieldSpec, Group, Study, Supplier, edit, specs

from .. import state, typed
from ..fields import bound, field, number_input
from ..grid import Changes, Row, grid
from ..setting_fields import setting_fields
from ..text import heading, plain
from .rule_costs import rule_costs_section

_SUPPLIER = specs(Supplier)
_NO_LIMITS: dict[str, float | None] = {"max_suppliers": None, "max_share": None}
_EACH = "Each one in turn"


def rules_tab() -> None:
    """Draw the rules on selection, shares and groups, the tariffs, and what each rule costs."""
    setting_fields(["max_suppliers", "min_suppliers", "budget", "min_separation"], across=4)
    if not state.study().suppliers:
        return
    required = partial(_marked_suppliers, "primary", "Required suppliers (primaries)")
    excluded = partial(_marked_suppliers, "excluded", "Excluded suppliers")
    setting_fields([required, excluded, partial(_share, "min_share"), partial(_share, "max_share")], across=4)
    left, right = st.columns(2, gap="large")
    with left:
        heading("Limits by country or group")
        _groups()
    with right:
        heading("Tariffs")
        _tariffs()
    rule_costs_section()


def _marked_suppliers(key: str, title: str) -> None:
    """Choose the suppliers for which a flag is set."""
    study = state.study()
    marked = [supplier.name for supplier in study.suppliers if getattr(supplier, key)]

    def changed(names: list[str]) -> None:
        wanted = set(names)
        changes = {name: {key: name in wanted} for name in wanted ^ set(marked)}
        state.apply(lambda study: edit.change_suppliers(study, changes))

    details = {"options": list(study.positions), "help": _SUPPLIER[key].help, "placeholder": "None"}
    bound(st.multiselect, title, marked, f"rule_{key}", changed, **details)


def _share(key: str) -> None:
    """Draw the minimum or the maximum share of every supplier at once."""
    values, spec = {getattr(supplier, key) for supplier in state.study().suppliers}, _SUPPLIER[key]
    title = f"{spec.label} of each" if len(values) == 1 else f"{spec.label} of each (now differs)"
    spec = replace(spec, help=f"{spec.help} Each supplier's own is on the Suppliers page, under Shares.")
    field(spec, values.pop() if len(values) == 1 else None, f"every_{key}", partial(_set_for_all, key), title=title)


def _tariffs() -> None:
    """Draw a table of tariffs by country."""
    study = state.study()
    countries = {
        country: [study.suppliers[position] for position in positions]
        for country, positions in sorted(study.members(Group(column="country")).items())
    }
    if not countries:
        st.caption("No supplier has a country yet. Give them one on the Suppliers page, under Place.")
        return
    rows = []
    for country, members in countries.items():
        rates = {supplier.tariff for supplier in members}
        own = ", ".join(typed.write(_SUPPLIER["tariff"], rate) for rate in sorted({rate or 0 for rate in rates}))
        count = f"{len(members):,}" + (f", with tariffs of {own}" if len(rates) > 1 else "")
        rows.append(
            Row(country, {"country": country, "count": count, "tariff": rates.pop() if len(rates) == 1 else None})
        )

    def change(study: Study, changes: Changes) -> Study:
        return edit.change_suppliers(study, {s.name: changes[name] for name in changes for s in countries[name]})

    count_spec = FieldSpec("Suppliers", "How many candidates are in this country.", "text")
    columns = {"country": _SUPPLIER["country"], "count": count_spec, "tariff": _SUPPLIER["tariff"]}
    grid("tariffs", columns, rows, change, fixed=["country", "count"], most_rows=5)
    st.caption(
        "Write 25% or 0.25. It is set for the suppliers now in that country; the Suppliers page has each one's own."
    )


def _groups() -> None:
    """Draw the group rules, and a form to add one."""
    study = state.study()
    for at, group in enumerate(study.groups):
        name, most, share, remove = st.columns([3, 3, 3, 2], vertical_alignment="bottom")
        who = f"Each {group.column} in turn" if group.value is None else f"{group.column}: {group.value}"
        name.markdown(f"**{plain(who[0].upper() + who[1:])}**")
        for column, key in (most, "max_suppliers"), (share, "max_share"):
            with column:
                field(
                    specs(Group)[key],
                    getattr(group, key),
                    f"group_{at}_{key}",
                    partial(_set_limit, at, key),
                )
        remove.button("Remove", key=f"group_{at}", on_click=state.applying(partial(_limit, at=at, change=_NO_LIMITS)))
    if not study.groups:
        st.caption("Limit the suppliers that have something in common, such as at most one in each country.")
    with st.popover("Add a limit", icon=":material/add:"):
        _new_group(study)


def _new_group(study: Study) -> None:
    kept = dict.fromkeys(column for supplier in study.suppliers for column in supplier.attributes)
    first, second = st.columns(2)
    column = first.selectbox(
        "Group by",
        ["country", *(column for column in kept if column.casefold() != "country")],
        format_func=lambda column: "Country" if column == "country" else column,
        help=specs(Group)["column"].help,
    )
    values = sorted(study.members(Group(column=column)))
    value = second.selectbox("Which", values, index=None, placeholder=_EACH, help=specs(Group)["value"].help)
    with st.form("new_group", border=False):
        limits = {}
        for place, key in zip(st.columns(2), ("max_suppliers", "max_share"), strict=True):
            with place:
                spec = replace(specs(Group)[key], label=f"{specs(Group)[key].label} for the group")
                limits[key] = number_input(spec, None, f"new_group_{len(study.groups)}_{key}")
        adding = st.form_submit_button("Add the limit", icon=":material/add:")
    given = {key for key in limits if st.session_state[f"new_group_{len(study.groups)}_{key}"].strip()}
    if adding and not given:
        st.info("Give a number of suppliers, a share, or both.")
    elif adding and all(limits[key] is not None for key in given):
        new = {"column": column, "value": value} | limits
        if state.apply(lambda study: edit.append(study, "groups", new)):
            st.rerun()


def _set_for_all(key: str, study: Study, value: float | None) -> Study:
    return edit.change_suppliers(study, {name: {key: value} for name in study.positions})


def _set_limit(at: int, key: str, study: Study, value: float | None) -> Study:
    return _limit(study, at, {key: value})


def _limit(study: Study, at: int, change: dict[str, float | None]) -> Study:
    """Change the limits of the group at this index. A group that is left with none is removed."""
    changed = [group.model_dump() | (change if position == at else {}) for position, group in enumerate(study.groups)]
    return edit.revise(study, groups=[g for g in changed if (g["max_suppliers"], g["max_share"]) != (None, None)])
