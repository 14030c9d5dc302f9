"""The choice of how long a disruption lasts, which Recovery and the stress test share."""

import streamlit as st

from core.analysis.lengths import Length, lengths
from core.output.words.recovery import LENGTH_NAMES, LENGTHS_HINT
from core.study import Study


def choose_length(study: Study, key: str, first: Length) -> Length:
    """Draw the lengths that the study has, opening on `first`, and return the chosen one. At once nothing is drawn."""
    options = list(lengths(study))
    if len(options) == 1:
        return options[0]
    return st.segmented_control(
        "How long it lasts",
        options,
        default=first if first in options else "usual",
        required=True,
        format_func=LENGTH_NAMES.__getitem__,
        key=key,
        help=LENGTHS_HINT,
        persist_state="page",
    )
