"""The samples that ship with the program, and the buttons that open them."""

from collections.abc import Iterable
from dataclasses import dataclass

import streamlit as st

from core.files.importing import read_sources
from core.files.source import Source
from core.study.parts import edits

from .. import state
from ..navigation import go
from ..parts import open_set
from ..upload.session import Upload

_RULES_FOR_TABLES = {"shortage_multiple": 8, "stock_weeks": 2, "investment_years": 3}


@dataclass(frozen=True)
class Sample:
    """A file in sample_instances, with its button's label and what it shows.

    Attributes:
        budget: The limit on one-off costs that a set of parts opens with.
        reviewed: True if it goes through the review and the questions, as an upload does.
    """

    file: str
    label: str
    shows: str
    budget: float | None = None
    reviewed: bool = False


ONE_PART = (
    Sample("quotes.xlsx", "Quote sheet", "read as your own file would be", reviewed=True),
    Sample("housing.json", "Pump housing", "one part, ready to solve"),
    Sample("global.json", "Motor controllers", "suppliers far apart"),
)
MANY_PARTS = (
    Sample("tender.xlsx", "Tender", "shared capacity, breaks, a budget", budget=70_000),
    Sample("pumps.xlsx", "Pumps", "the parts that stop products"),
    Sample("orders.csv", "Order history", "what to fix first"),
)
PAPER = Sample("paper.json", "The paper's set-up", "on a plane, in periods")


def offer(samples: Iterable[Sample]) -> None:
    """Draw a line for each sample. A click opens it, and goes to its results."""
    with st.container(gap=None):
        for sample in samples:
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                clicked = st.button(f":primary[{sample.label}]", key=f"sample {sample.file}", type="tertiary")
                st.caption(sample.shows, width="content")
            if clicked:
                go(_open(sample))


def _open(sample: Sample) -> str:
    """Open a sample, which is listed as saved work only once it is changed. Return the page that shows it."""
    if sample.file.endswith(".json"):
        state.open_new(state.sample(sample.file.removesuffix(".json")), listed=False)
        return "portfolios"
    source = Source.of(state.SAMPLES / sample.file)
    if sample.reviewed:
        st.session_state.upload = Upload([source])
        return "upload"
    parts = read_sources([source], {}).require_parts()
    if not parts.products:  # a file with products gives its own stock, and its margins price a shortage
        parts = edits.change_settings(parts, _RULES_FOR_TABLES)
    parts = edits.change_limits(parts, {"budget": sample.budget})
    open_set.open_new(edits.renamed(parts, f"{sample.label} (illustrative figures)"), listed=False)
    return "parts"
