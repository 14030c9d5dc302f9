"""What the reader asks and says about a file."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from core.files.questions import NUMBER, ImportLog, Question, Routine
from core.study import Problem

from ..fields import bound
from ..text import plain, show_problems

Choices = dict[str, str]
_AT_ONCE = 4


def attention(log: ImportLog) -> list[Problem]:
    """What the user should check, without the means to change it."""
    offers = [Problem(q.place, q.text) for q in log.questions if not q.routine and q.answer is None]
    return [*offers, *(note for note in log.notes if not isinstance(note, Routine))]


def questions(log: ImportLog, choices: Choices, key: str, *, routine: bool = True) -> None:
    """What must be answered, a few things to check, and the rest folded, with the `routine` part if wanted."""
    asked = [question for question in log.questions if not question.routine]
    needed = [question for question in asked if question.default in (None, "refuse")]
    offers = [question for question in asked if question not in needed]
    notes = [note for note in log.notes if not isinstance(note, Routine)]
    shown = 0 if log.blocked else _AT_ONCE
    _draw([*needed, *offers[:shown], *notes[:shown]], choices, key)
    rest: list[Question | Problem] = [*offers[shown:], *notes[shown:]]
    if rest:
        with st.expander(f"{'More' if shown else 'Also'} to check ({len(rest):,})"):
            _draw(rest, choices, key)
    if routine and len(asked) + len(notes) < len(log.questions) + len(log.notes):
        with st.expander("How the file was read"):
            routine_notes(log, choices, key)


def routine_notes(log: ImportLog, choices: Choices, key: str) -> None:
    for note in log.notes:
        if isinstance(note, Routine):
            st.markdown(f"**{plain(note.place)}**: {plain(note.without_flags)}")
    _draw([question for question in log.questions if question.routine], choices, key)


def choose(choices: Choices, key: str, value: object) -> None:
    if key in ("sheet", "header_row", "encoding", "layout"):  # the answers about columns were for another table
        for stale in choices.keys() - {"sheet", "encoding"}:
            del choices[stale]
    choices.pop(key, None)
    if value is not None:
        choices[key] = str(value).strip()


def _draw(items: Sequence[Question | Problem], choices: Choices, key: str) -> None:
    for question in (item for item in items if isinstance(item, Question)):
        text, answer = st.columns([5, 2], vertical_alignment="center")
        with text:
            (st.warning if question.open else st.info)(f"**{plain(question.place)}**: {plain(question.text)}")
        with answer:
            _answer(question, choices, key)
    show_problems([item for item in items if isinstance(item, Problem)], "info", folded=False)


def _answer(question: Question, choices: Choices, key: str) -> None:
    value, options = question.answer or question.default, dict(question.options)
    invitation = options.pop(NUMBER, None)
    bound(
        st.selectbox,
        plain(question.place),
        value,
        f"answer {key} {question.key}",
        partial(choose, choices, question.key),
        options=list(dict.fromkeys([*options, *filter(None, [value])])),
        format_func=lambda option: options.get(option, option),
        placeholder=f"{invitation}: type a number" if invitation else "Choose",
        accept_new_options=invitation is not None,
        label_visibility="collapsed",
    )
    if invitation and value:
        st.caption(f"{plain(invitation)}: type a number.")
