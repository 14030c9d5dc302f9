"""Rules: the sourcing policy that every portfolio must obey."""

import streamlit as st

from core.study import Settings, edit, specs
from core.study.rules import rules_of
from pages.ui import state
from pages.ui.advice import show_advice
from pages.ui.fields import bound, label
from pages.ui.navigation import link
from pages.ui.rules import costs, editors
from pages.ui.setting_fields import setting_fields
from pages.ui.tabs import show_tabs
from pages.ui.text import plain

_MEASURES = {"sum": "Sum of all distances", "minimum": "Smallest distance"}


def render() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("Rules", anchor=False)
        link("portfolios", "Next: portfolios")
    if not state.study().suppliers:
        st.info("Rules say which suppliers may be chosen and how much each may get. This study has no suppliers yet.")
        link("suppliers", "Add suppliers")
        return
    rules = [plain(rule.label) for rule in rules_of(state.study())]
    more = f" · and {len(rules) - 10:,} more" if len(rules) > 10 else ""
    st.caption(f"**In force** · {' · '.join(rules[:10])}{more}" if rules else "No rule is in force.")
    show_advice()
    tabs = {
        "Selection and budget": _selection,
        "Shares": editors.shares,
        "Countries and groups": editors.groups,
        "Tariffs": editors.tariffs,
    }
    show_tabs(tabs, "rules")
    costs.render()


def _selection() -> None:
    left, right = st.columns(2)
    with left:
        editors.marked_suppliers("primary", "Required suppliers (primaries)")
    with right:
        editors.marked_suppliers("excluded", "Excluded suppliers")
    setting_fields(["min_suppliers", "max_suppliers", "min_separation", "budget"], across=4)
    spec = specs(Settings)["segregation"]
    bound(
        st.radio,
        label(spec),
        state.study().settings.segregation,
        "segregation",
        lambda measure: state.apply(lambda study: edit.change_settings(study, {"segregation": measure})),
        options=list(_MEASURES),
        format_func=_MEASURES.__getitem__,
        horizontal=True,
        help=spec.help,
    )


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
