"""From an uploaded table with many parts to an open set, and second tables for a set that is open."""

import hashlib
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from core.files.parts.columns import MEANINGS
from core.files.parts.reading import File, PartsReading, join, read_parts
from core.files.suppliers.columns import FIELDS
from core.files.suppliers.mapping import NONE
from core.output.words.numbers import counted
from core.study import FieldSpec, InputError, Settings, specs
from core.study.parts import MOST_LINES, MOST_PARTS, ForAllParts, PartSet
from core.study.parts import edits as part_edits
from core.study.parts.opened_part import with_study

from .. import state
from ..fields import bound
from ..navigation import go, link
from ..questions import ask
from ..questions.boxes import Boxes
from ..text import plain, show_problems
from ..upload.review import questions
from . import open_set

_SAMPLES = {"orders.csv": "Order history", "bids.csv": "Bid sheet", "bids-wide.xlsx": "Suppliers side by side"}
_CHOSEN = ("name", "unit_price", "currency", "demand", "lead_time", "city", "country")
_ACROSS = 3
Choices = dict[str, str]


def invitation() -> None:
    st.markdown(
        "Which of your parts should you fix first, and how? Upload a bid sheet with a row for each part and supplier, "
        "one with a block of columns for each supplier, or an export of your order lines."
    )
    link("upload", "Upload a file")
    st.caption(
        f"It may have up to {MOST_PARTS:,} parts and {MOST_LINES:,} rows. Or try an example, with illustrative figures:"
    )
    for (name, label), column in zip(_SAMPLES.items(), st.columns(len(_SAMPLES)), strict=True):
        with column, st.container(horizontal=True, gap="xsmall"):
            st.button(label, on_click=_open_sample, args=(name,))
            content = (state.SAMPLES / name).read_bytes
            st.download_button(
                "File", content, name, key=name, icon=":material/download:", type="tertiary", on_click="ignore"
            )


def _open_sample(name: str) -> None:
    parts = read_parts((name, (state.SAMPLES / name).read_bytes()), {}).require()
    changes = {"shortage_multiple": 8, "stock_weeks": 2, "investment_years": 3}
    open_set.open_new(
        part_edits.renamed(part_edits.change_settings(parts, changes), f"Pump parts ({name}, illustrative)"),
        listed=False,
    )


def review(name: str, content: bytes, choices: Choices, key: str, close: Callable[[], None]) -> None:
    """The Upload page for such a file: how it was read, and the few questions that decide the ranking."""
    file = name, content
    reading = _remembered("parts upload", (key, dict(choices)), lambda: read_parts(file, choices))
    parts = reading.parts
    with st.container(horizontal=True, vertical_alignment="center"):
        found = f"has {counted(len(parts.parts), 'part')} from {counted(len(parts.sites), 'site')}." if parts else ""
        st.markdown(
            f"**{plain(name)}** {found or 'cannot be imported yet. Your open study is unchanged.'}", width="stretch"
        )
        st.button("Choose another file", on_click=close)
    show_problems(reading.log.problems)

    def reread(settings: dict[str, Any]) -> PartSet:
        return read_parts(file, choices, settings).require()

    if parts and len(parts.parts) == 1:
        if answered := _one_part(parts, key, reading.lacking_rates, reread):
            state.open_new(answered.study(only := next(iter(answered.parts))))
            state.note(*answered.notes_on(only))
            close()
            go("portfolios")
    elif parts and (answered := _form(parts, key, reading.lacking_rates, reread)) and open_set.open_new(answered):
        close()
        go("parts")
    questions(reading.log, choices, key)
    _columns(reading, choices, key)


def second_table() -> None:
    parts = open_set.current()
    assert parts
    help_text = "A vendor master, a list of the items, or new quotes. It is joined by name or number."
    count = st.session_state.setdefault("second tables", 0)
    uploaded = st.file_uploader(
        "Add a second table", ["csv", "tsv", "txt", "xlsx", "xls", "ods"], key=f"second table {count}", help=help_text
    )
    if uploaded is None:
        return
    file: File = uploaded.name, uploaded.getvalue()
    key = hashlib.sha256(file[1]).hexdigest()[:12]
    choices = st.session_state.setdefault(f"second table choices {key}", {})
    reading = _remembered("parts join", (key, dict(choices), parts), lambda: join(parts, file, choices))
    show_problems([*reading.log.problems, *(problem for terms in reading.terms for problem in terms.rate_problems())])
    questions(reading.log, choices, key)

    def take() -> None:
        st.session_state["second tables"] += open_set.apply(lambda _: reading.require())

    st.button("Join it", type="primary", on_click=take, disabled=reading.parts is None or bool(reading.lacking_rates))


def _remembered(slot: str, inputs: object, read: Callable[[], PartsReading]) -> PartsReading:
    waiting = st.empty()  # always there, so that what follows keeps its place
    if st.session_state.get(slot, (None,))[0] != inputs:
        with waiting, st.spinner("Reading the file"):
            st.session_state[slot] = inputs, read()
    return st.session_state[slot][1]


def _one_part(
    parts: PartSet, key: str, lacking: list[str], reread: Callable[[dict[str, Any]], PartSet]
) -> PartSet | None:
    """Price breaks or order lines of one part make an ordinary study."""
    (name,) = parts.parts
    if problems := parts.obstacles(name):
        show_problems(problems)
        return None
    if (study := ask(parts.study(name), key, lacking, lambda settings: reread(settings).study(name))) is None:
        return None
    return with_study(parts, name, study)  # the demand decides which price break holds


def _form(parts: PartSet, key: str, lacking: list[str], reread: Callable[[dict[str, Any]], PartSet]) -> PartSet | None:
    own, every = parts.settings, parts.parts.values()
    codes = sorted({*parts.foreign_currencies, *lacking} - own.exchange_rates.keys())
    asked = {code: FieldSpec(f"1 {code} in {own.currency}", "It is never assumed.", above_low=True) for code in codes}
    for rule, setting in (("stock_weeks", "stock"), ("shortage_multiple", "shortage_cost")):
        if getattr(parts.for_all, rule) is None and not all(setting in part.settings.given() for part in every):
            asked = {rule: specs(ForAllParts)[rule]} | asked
    if not own.investment_years and any(offer.connection_cost for part in every for offer in part.offers.values()):
        asked["investment_years"] = specs(Settings)["investment_years"]
    boxes, names = Boxes(f"parts questions {key}"), list(asked)
    with st.form(boxes.form):
        for first in range(0, len(names), _ACROSS):
            for column, name in zip(st.columns(_ACROSS, vertical_alignment="bottom"), names[first:], strict=False):
                with column:
                    example = {"shortage_multiple": "5, if left empty", "stock_weeks": "none"}.get(name, "")
                    boxes.draw(name, asked[name], example, "3" * (name == "investment_years"))
        if not st.form_submit_button("Rank the parts", type="primary"):
            return None
        values = {name: boxes.number(name, needed="Enter the rate." * (name in codes)) for name in names}
        try:
            if boxes.problems:
                raise InputError(boxes.problems)
            money = {"currency": own.currency, "exchange_rates": own.exchange_rates | {c: values.pop(c) for c in codes}}
            given = {name: value for name, value in values.items() if value is not None}
            again = lacking or (parts.late and "stock_weeks" in given)  # amounts and incidents depend on the answers
            return part_edits.change_settings(reread(money | given) if again else parts, money | given)
        except InputError as error:
            show_problems(error.problems)
            return None


def _columns(reading: PartsReading, choices: Choices, key: str) -> None:
    if not reading.labels:
        return
    titles = {name: FIELDS[name].label for name in _CHOSEN} | {"name": "Supplier"}
    titles = {"part": MEANINGS["part"]} | titles | MEANINGS
    with st.expander("Which column holds what", expanded=bool(reading.log.problems)):
        names = list(titles)
        for first in range(0, len(names), _ACROSS):
            for column, name in zip(st.columns(_ACROSS), names[first:], strict=False):
                with column:
                    bound(
                        st.selectbox,
                        titles[name],
                        reading.columns.get(name, NONE),
                        f"parts column {key} {name}",
                        partial(choices.__setitem__, name),
                        options=[NONE, *reading.labels],
                    )
