"""Read-only tables: those whose numbers can be sorted, and those of ready-made text."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from core.output.markup import Table, render
from core.output.words.numbers import percent

Format = Callable[[Any], str] | None
TEXT: Format = None
CHANCE: Format = percent
_MOST_ROWS = 1_000
_ROW_PIXELS = 32
_LONG_TABLE_PIXELS = 480


def table(
    columns: Mapping[str, Format], rows: Sequence[Sequence[Any]], *, most_rows: int = 10, wide: str | None = None
) -> None:
    """Draw a table that shows `most_rows` rows without scrolling.

    `columns` maps each heading to the function that writes its values. The `wide` column gets the spare room.
    """
    frame = pd.DataFrame(rows[:_MOST_ROWS], columns=list(columns))
    st.dataframe(
        frame.style.format({heading: write for heading, write in columns.items() if write}),
        hide_index=True,
        row_height=_ROW_PIXELS,
        height=_ROW_PIXELS * min(max(len(rows), 1), most_rows) + 37,
        column_config={wide: st.column_config.TextColumn(width="large")} if wide else None,
    )
    if len(rows) > _MOST_ROWS:
        st.caption(f"The first {_MOST_ROWS:,} of {len(rows):,}.")


def text_table(rows: list[dict[str, Any]], text: Sequence[str] = ()) -> None:
    """Draw rows of ready-made text. Columns are aligned to the right, unless they are first or named in `text`."""
    headers = list(rows[0])
    words = [column for column, header in enumerate(headers) if header in text]
    figures = Table(headers, [[row.get(header, "") for header in headers] for row in rows], words=words)
    with st.container(height=_LONG_TABLE_PIXELS if len(rows) > 20 else "content", border=False):
        st.html(render("table.html", table=figures))
