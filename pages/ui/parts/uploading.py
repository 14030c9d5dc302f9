"""The Parts page's ways in: the samples, and second tables for the set that is open."""

import streamlit as st

from ..navigation import go, link
from ..start import samples
from ..upload.page import SECOND_TABLES, receive
from ..upload.session import FILE_TYPES


def invitation() -> None:
    """Say what the page is for, and offer the samples."""
    st.markdown(
        "Which of your parts should you fix first, and how? Upload a bid sheet with a row for each part and supplier, "
        "one with a block of columns for each supplier, or an export of your order lines."
    )
    link("upload", "Upload a file")
    st.caption("Or try a sample, with illustrative figures:")
    samples.offer(samples.MANY_PARTS)


def second_table() -> None:
    """Take a further table for the open set, and go to its review. That leads back to Parts."""
    explanation = f"{SECOND_TABLES}. You see what it changes before it is joined."
    if st.file_uploader("Add a second table", FILE_TYPES, key="second_file", help=explanation):
        receive("second_file", "join")
        go("upload")
