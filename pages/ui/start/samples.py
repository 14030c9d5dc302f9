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

_RULES_FOR_TABLES = {"shortage_multiple": 8, "stock_weeks": 2, "investment_years": 3}


@dataclass(frozen=True)
class Sample:
    """A file in sample_instances, with its button's label and what it shows."""

    file: str
    label: str
    shows: str


ONE_PART = (
    Sample("housing.json", "Pump housing", "one part, from quotes"),
    Sample("global.json", "Motor controllers", "suppliers far apart"),
)
MANY_PARTS = (
    Sample("bids.csv", "Bid sheet", "many parts"),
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
    parts = read_sources([Source.of(state.SAMPLES / sample.file)], {}).require_parts()
    parts = edits.change_settings(parts, _RULES_FOR_TABLES)
    open_set.open_new(edits.renamed(parts, f"{sample.label} (illustrative figures)"), listed=False)
    return "parts"
