"""Editors for the sourcing rules that concern single suppliers, groups and countries."""

from dataclasses import replace
from functools import partial

import streamlit as st

from core.study import FieldSpec, Group, Study, Supplier, edit, specs

from .. import state, typed
from ..fields import bound, field, number_input
from ..grid import Changes, Row, grid
from ..suppliers.edits import row
from ..text import plain

_SUPPLIER = specs(Supplier)
_NO_LIMITS: dict[str, float | None] = {"max_suppliers": None, "max_share": None}
_EACH = "Each one in turn"


def marked_suppliers(key: str, label: str) -> None:
    """Choose the suppliers for which a flag is set."""
    study = state.study()
    marked = [supplier.name for supplier in study.suppliers if getattr(supplier, key)]

    def changed(names: list[str]) -> None:
        wanted = set(names)
        changes = {name: {key: name in wanted} for name in wanted ^ set(marked)}
        state.apply(lambda study: edit.change_suppliers(study, changes))

    details = {"options": list(study.positions), "help": _SUPPLIER[key].help, "placeholder": "None"}
    bound(st.multiselect, label, marked, f"rule_{key}", changed, **details)


def shares() -> None:
    """Draw the minimum, maximum and current shares: for every supplier at once, and for each in a table."""
    study = state.study()
    keys = ("min_share", "max_share", "current_share")
    for column, key in zip(st.columns(3), keys[:2], strict=False):
        values = {getattr(supplier, key) for supplier in study.suppliers}
        with column:
            field(
                replace(_SUPPLIER[key], label=f"{_SUPPLIER[key].label} for every supplier"),
                values.pop() if len(values) == 1 else None,
                f"every_{key}",
                partial(_set_for_all, key),
            )
    columns = {key: _SUPPLIER[key] for key in ("name", *keys)}
    grid("shares", columns, [row(s) for s in study.suppliers], edit.change_suppliers, fixed=["name"], most_rows=8)
    st.caption("Write 25% or 0.25; an empty cell sets no rule. Current shares are today's award.")


def tariffs() -> None:
    """Draw a table of tariffs by country."""
    study = state.study()
    countries = {
        country: [study.suppliers[position] for position in positions]
        for country, positions in sorted(study.members(Group(column="country")).items())
    }
    if not countries:
        st.info("No supplier has a country yet. Give them one on the Suppliers page, under Place.")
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
    grid("tariffs", columns, rows, change, fixed=["country", "count"])
    st.caption(
        "Write 25% or 0.25. It is set for the suppliers now in that country; the Suppliers page has each one's own."
    )


def groups() -> None:
    """Draw the group rules, and a form to add one."""
    study = state.study()
    for at, group in enumerate(study.groups):
        name, most, share, remove = st.columns([3, 2, 2, 1], vertical_alignment="bottom")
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
    with st.container(border=True):
        _new_group(study)


def _new_group(study: Study) -> None:
    st.markdown("Limit the suppliers that have something in common, such as at most one in each country.")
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
