"""What if: how the answer moves when the inputs are different, and how the plan compares with others."""

from functools import partial

import streamlit as st

from core.study import advice
from pages.ui import background_work, state
from pages.ui.answer import open_answer
from pages.ui.tabs import show_tabs
from pages.ui.text import plain
from pages.ui.whatif.change import change_tab
from pages.ui.whatif.compare import compare_tab
from pages.ui.whatif.tornado import tornado_tab


def render() -> None:
    """Draw the page."""
    answer = open_answer("What if")
    if advice.obstacles(state.study(), "tail"):
        return
    compare = partial(compare_tab, answer)
    show_tabs({"Try a change": change_tab, "What matters most": tornado_tab, "Compare": compare}, "whatif")
    if address := background_work.scheduler():
        st.caption(f"Runs on the cluster at {plain(address)}")


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
