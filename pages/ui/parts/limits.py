"""What steers the joint award: its limits, locks and bars, and how far the solver goes."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from core.joint_award.solving import GAP, TIME_LIMIT
from core.output.words.award.summary import share_text
from core.output.words.wording import capitalised
from core.study import FieldSpec, InputError, specs
from core.study.parts import Limits, PartSet, SpendShare, award_edits, edits

from .. import state, typed
from ..fields import saving_field
from ..text import plain
from . import awarding, open_set

Edit = Callable[[PartSet], PartSet]
_AMOUNTS = ("budget", "stock_budget", "max_sites")
_EACH = "Each in turn"
_MOST_LISTED = 20
_GAP = FieldSpec(
    "Gap",
    "The search may end once it is proved to be this near to the best possible.",
    "fraction",
    high=1,
    below_high=True,
)
_SECONDS = FieldSpec("Time limit", "The best award so far is then kept.", unit="seconds", above_low=True, high=86_400)


def limits_form(parts: PartSet) -> None:
    """Draw the limits. Each edit is saved at once, and the award is solved again."""
    for name, column in zip(_AMOUNTS, st.columns(len(_AMOUNTS)), strict=True):
        with column:
            saving_field(specs(Limits)[name], getattr(parts.limits, name), f"limit {name}", partial(_set_limit, name))
    with st.expander("Lock a part, bar a site, cap a share of spend, or set the time limit"):
        _lock(parts)
        _bar(parts)
        _cap(parts)
        _solver(parts)
    with st.container(horizontal=True, gap="xsmall"):
        for number, (text, lift) in enumerate(_in_force(parts)):
            st.button(plain(text), f"lift {number}", "Lift it.", _apply, (lift,), icon=":material/close:")


def _apply(edit: Edit) -> None:
    open_set.apply(edit)


def _set_limit(name: str, value: Any) -> None:
    open_set.apply(lambda parts: edits.change_limits(parts, {name: value}))


def _in_force(parts: PartSet) -> list[tuple[str, Edit]]:
    """Return each lock, bar and cap in words, with the edit that lifts it. Very many locks or bars go as one."""
    locked, barred = award_edits.locks(parts), award_edits.bars(parts)
    locks = {f"{part} locked to {site}": [part] for part, site in locked.items()}
    bars = {f"{site} barred": [site] for site in barred}
    if len(locks) + len(bars) > _MOST_LISTED:
        locks, bars = {f"All locks ({len(locked):,})": list(locked)}, {f"All bars ({len(barred):,})": barred}
    found: list[tuple[str, Edit]] = []
    found += [(text, partial(award_edits.unlock, names=names)) for text, names in locks.items() if names]
    found += [(text, partial(award_edits.admit, sites=sites)) for text, sites in bars.items() if sites]
    for rule in parts.limits.spend_shares:
        lift = partial(award_edits.with_spend_share, column=rule.column, value=rule.value, max_share=None)
        found.append((capitalised(share_text(rule)), lift))
    return found


def _lock(parts: PartSet) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Part to lock", list(parts.parts), format_func=open_set.titles(parts))
        site = st.selectbox("Lock it to", list(parts.parts[name].offers))
        edit = partial(award_edits.lock, name=name, site=site)
        explanation = "It gets all of the part's award. Others may still be backups."
        st.button("Lock", help=explanation, on_click=_apply, args=(edit,), disabled=site is None, width=110)


def _bar(parts: PartSet) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        site = st.selectbox("Site to bar", list(parts.sites))
        edit = partial(award_edits.bar, site=site)
        st.button("Bar", help="It gets no award, and is no backup.", on_click=_apply, args=(edit,), width=110)


def _cap(parts: PartSet) -> None:
    offers = (offer for part in parts.parts.values() for offer in part.offers.values())
    groups = {"Country": {site.country or "" for site in parts.sites.values()}, "Vendor": set(parts.vendors)}
    for terms in (*parts.sites.values(), *offers):
        for heading, text in terms.attributes.items():
            groups.setdefault(heading, set()).add(text)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        column = st.selectbox("Cap the spend by", list(groups))
        value = st.selectbox("For", [None, *sorted(groups[column] - {""})], format_func=lambda text: text or _EACH)
        st.text_input("Largest share of spend", placeholder="40%", key="spend cap", autocomplete="off")
        st.button("Cap", on_click=_save_cap, args=(column, value), width=110)


def _save_cap(column: str, value: str | None) -> None:
    try:
        share = typed.read(specs(SpendShare)["max_share"], st.session_state["spend cap"], "Largest share of spend")
    except InputError as error:
        state.refuse(error.problems)
    else:
        open_set.apply(lambda parts: award_edits.with_spend_share(parts, column, value, share))


def _solver(parts: PartSet) -> None:
    how = awarding.options()

    def save(name: str, usual: float, value: float | None) -> None:
        setattr(how, name, usual if value is None else value)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        saving_field(_SECONDS, how.time_limit, "award time limit", partial(save, "time_limit", TIME_LIMIT))
        saving_field(_GAP, how.gap, "award gap", partial(save, "gap", GAP))
        st.button("Solve", key="award solve", on_click=awarding.start, args=(parts, "solve"), width=110)
