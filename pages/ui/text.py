"""Showing users' text as text."""

import re
from collections.abc import Iterable
from typing import Literal

import streamlit as st

from core.study import Problem

# A list marker at the start, or markup anywhere. Nothing else is escaped, since screen readers read backslashes out.
_MARKUP = re.compile(r"(^\d*(?=[-+.)=])|(?=[\\`*_\[\]<>#|~$:&]))(.)")
# Links, emoji, icons and arrows are found after escapes are undone, so an invisible word joiner breaks them up.
_FOUND_LATER = re.compile(r"(?<=:)(?=\S)|(?<=\S)(?=@)|(?<=www)(?=\.)|(?<=[-<>~])(?=[-=>])", re.IGNORECASE)
_SHOWN = 8
_MOST = 500


def plain(text: object) -> str:
    """Escape text for any place that reads Markdown: labels, captions, messages, help and radio options.

    Tables, `st.text` and the options of a selectbox or multiselect do not read Markdown, and need nothing.
    """
    return _MARKUP.sub(r"\1\\\2", _FOUND_LATER.sub("\u2060", " ".join(str(text).split())))


def heading(title: str) -> None:
    """Start a section of a page or tab. `title` is Markdown."""
    st.markdown(f"#### {title}", anchors=False)


def show_problems(
    problems: Iterable[Problem], kind: Literal["error", "warning", "info"] = "error", *, folded: bool = True
) -> None:
    """List problems in one box, or draw nothing if there are none. A long list is `folded` after its first few."""
    lines = [f"**{plain(problem.place)}**: {plain(problem.text)}" for problem in problems]
    if len(lines) > _MOST:
        lines[_MOST:] = [f"and {len(lines) - _MOST:,} more"]
    shown = _SHOWN if folded else len(lines)
    if lines:
        getattr(st, kind)(lines[0] if len(lines) == 1 else "\n".join(f"- {line}" for line in lines[:shown]))
    if rest := lines[shown:]:
        with st.expander("The rest"):
            st.markdown("\n".join(f"- {line}" for line in rest))
