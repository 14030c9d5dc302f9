"""Start: upload a file, begin a new study, try a sample, or return to saved work. Its route is `upload`."""

from pathlib import Path

import streamlit as st

from core.output.exports.study_files import template_workbook
from core.study import limits, parse_study
from core.study.parts import MOST_PARTS
from core.study.schema import UNTITLED
from pages.ui import state
from pages.ui.navigation import go
from pages.ui.start import samples
from pages.ui.start.saved_work import saved_work
from pages.ui.upload.page import receive, review_page
from pages.ui.upload.session import FILE_TYPES

_EXAMPLES = {
    "quotes.xlsx": "Quotes for one part",
    "tender.xlsx": "Bid sheet with capacities, breaks and rebates",
    "pumps.xlsx": "Parts with products and bills of materials",
    "bids-wide.xlsx": "Bid sheet, suppliers side by side",
    "orders.csv": "Order history",
    "suppliers.xlsx": "Supplier list in the paper's terms",
}


def render() -> None:
    if upload := st.session_state.get("upload"):
        review_page(upload)
        return
    st.html(Path(__file__).parent / "ui" / "assets" / "upload_start.css")
    with st.container(key="start"):
        st.title("Start", anchor=False)
        left, right = st.columns([3, 2], gap="medium")
        with left:
            _upload()
        with right:
            _without_a_file()
        saved_work()
        with st.expander("Advanced", type="compact"):
            if st.button(
                "New study on a plane", help="Places are x and y, as in the paper, and there is no world map."
            ):
                _new_study(firm={"x": 50, "y": 50})
            samples.offer([samples.PAPER])


def _upload() -> None:
    st.subheader("Upload a file", anchor=False)
    st.markdown(
        "Quotes, a bid sheet, an order history or a supplier list, as you keep it. "
        "You see how it was read before anything is solved."
    )
    types = [*FILE_TYPES, "json"]
    st.file_uploader(
        "Your file", types, key="upload_file", on_change=receive, args=("upload_file",), label_visibility="collapsed"
    )
    st.caption(
        f"Excel, CSV or ODS, or a study saved as JSON. Up to {limits.FILE_BYTES // 2**20} MB, {limits.SUPPLIERS:,} "
        f"suppliers and {MOST_PARTS:,} parts. A vendor master or a bill of materials can be joined to it. "
        "Nothing is sent to another service."
    )
    with st.popover("Template and example files", type="tertiary"), st.container(gap=None):
        files = {"supplier-template.xlsx": ("Empty template", template_workbook)}
        files |= {name: (label, (state.SAMPLES / name).read_bytes) for name, label in _EXAMPLES.items()}
        for name, (label, content) in files.items():
            st.download_button(label, content, name, icon=":material/download:", type="tertiary", on_click="ignore")


def _without_a_file() -> None:
    st.subheader("Or start without one", anchor=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("New study", icon=":material/add:"):
            _new_study(settings={"period": "week", "disruptions": "over_time"})
        st.caption("Place suppliers on a map", width="content")
    with st.container(gap=None):
        st.markdown("**Samples**, with illustrative figures")
        st.space("xsmall")
        samples.offer([*samples.ONE_PART, *samples.MANY_PARTS])


def _new_study(**sections: object) -> None:
    state.open_new(parse_study({"name": UNTITLED, **sections}))
    go("suppliers")


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
