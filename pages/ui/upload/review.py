"""Show how a file was read, and carry out what the user does there. assets/upload.js draws it."""

from dataclasses import asdict, replace
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from pydantic import TypeAdapter, ValidationError

from core.files.meanings import NONE
from core.files.outcome import Outcome
from core.files.table_view import TableView
from core.study import Study
from core.study.parts import PartSet

from . import controls, findings, visitor
from .session import Upload, Window
from .sheet import sheet_data

_ASSETS = Path(__file__).parents[1] / "assets"
_WINDOW = TypeAdapter(Window)


def review(upload: Upload, base: Study | PartSet | None = None) -> Outcome:
    """Draw the sheet, what was understood and the questions, and return the outcome that is shown."""
    waiting = st.empty()  # always there, so that what follows keeps its place
    if upload.is_new:  # after an edit, the review itself shows that it is waiting
        with waiting, st.spinner("Reading the file"):
            upload.start_from(visitor.readings().recall(upload.purpose))
            upload.outcome(base)
    outcome = upload.outcome(base)
    key = f"review_{upload.key}"
    component: Any = st.components.v2.component("upload_review", **_sources())
    component(
        key=key,
        data=review_data(upload, outcome) | {"cookie": visitor.cookie()},
        on_events_change=lambda: carry_out(upload, st.session_state[key].events or []),
    )
    return outcome


def remember(upload: Upload, outcome: Outcome) -> None:
    """Keep the reading that the user has confirmed, for the next file with these headers."""
    if outcome.reading:
        visitor.readings().remember(outcome.reading, upload.purpose, upload.sources[0].name, upload.lasting_edits)


def review_data(upload: Upload, outcome: Outcome) -> dict[str, Any]:
    """Return everything that the review shows, as plain data."""
    tables, window = upload.tables, upload.window
    table = tables[window.table if 0 <= window.table < len(tables) else 0] if tables else None
    understood = findings.understood(outcome, table)  # first, because building the study may add problems to the log
    data = {
        "lastEvent": upload.last_event,
        "canUndo": bool(upload.earlier),
        "isSecond": upload.purpose != "new",  # its routine notes say what it changes, and are unfolded
        "blocked": outcome.log.blocked,
        "reused": _reused_text(upload),
        "understood": understood | upload.contents,
        "messages": findings.messages(outcome, tables),
        "sheet": None,
    }
    if table is None:
        return data
    return data | {
        "tabs": [_tab(upload, each) | {"current": each is table} for each in tables],
        "toolbar": [asdict(control) for control in controls.toolbar(table, tables)],
        "product": [asdict(control) for control in controls.product_form(table)],
        "inUse": table.reading.use != NONE,
        "meanings": controls.meaning_groups(table),
        "sheet": sheet_data(table, window, outcome.log.questions),
        "panel": {"about": window.panel, "subject": window.subject},
        "groups": [asdict(group) for group in _panel(upload, outcome, table)],
        "constants": controls.constant_options(table) if window.panel == "table" else [],
    }


def carry_out(upload: Upload, events: list[dict[str, Any]]) -> None:
    """Carry out the browser's events in order.

    The browser numbers its events, and sends each again until `last_event` has reached it. So none is lost or repeated
    when the user is quicker than the server.
    """
    for event in events:
        if event["number"] <= upload.last_event:
            continue
        upload.last_event = event["number"]
        if event["type"] == "edit":
            upload.edit(str(event["prefix"]), str(event["key"]), str(event["value"]).strip())
        elif event["type"] == "undo":
            upload.undo()
        elif event["type"] == "forget" and upload.reused:
            visitor.readings().forget(upload.reused.reading, upload.purpose)
            upload.reused, upload.choices, upload.earlier = None, {}, []
        elif event["type"] == "look":
            upload.window = _moved(upload.window, event["at"])


def _moved(window: Window, changes: dict[str, Any]) -> Window:
    if changes.get("table", window.table) != window.table:
        window = Window()
    if "only" in changes:
        window = replace(window, row_page=0)
    try:
        return _WINDOW.validate_python(asdict(window) | changes)
    except ValidationError:
        return window


def _panel(upload: Upload, outcome: Outcome, table: TableView) -> list[controls.Group]:
    window = upload.window
    if table.reading.use == NONE:
        return []
    if window.panel == "table":
        encoding = outcome.reading.encoding if outcome.reading else ""
        return controls.table_panel(table, upload.choices, encoding, window.new_constant)
    if window.panel == "row" and 0 < window.subject <= len(table.sheet.rows):
        return controls.row_panel(table, window.subject)
    column = next((each for each in table.reading.columns if each.index == window.subject), None)
    return controls.column_panel(table, column) if window.panel == "column" and column else []


def _tab(upload: Upload, table: TableView) -> dict[str, Any]:
    file_name = upload.sources[min(table.reading.file, len(upload.sources) - 1)].name
    names = [file_name, table.reading.sheet] if len(upload.sources) > 1 else [table.reading.sheet or file_name]
    return {
        "name": ": ".join(filter(None, names)),
        "use": controls.use_label(table),
        "inUse": table.reading.use != NONE,
    }


def _reused_text(upload: Upload) -> str:
    if upload.reused is None or not upload.is_reusing:
        return ""
    day = datetime.fromtimestamp(upload.reused.confirmed)
    text = (
        f"Your reading of “{upload.reused.file_name}”, confirmed on {day.day} {day:%B %Y}, was reused, "
        "because this file has the same headers."
    )
    if any(table.file >= len(upload.sources) for table in upload.reused.reading.tables):
        text += " It was confirmed with a further file, which you can add with “Join another file” below."
    return text


@cache
def _sources() -> dict[str, Any]:
    files = {kind: (_ASSETS / f"upload.{kind}").read_text(encoding="utf-8") for kind in ("js", "css")}
    return {"html": '<div class="review"></div>'} | files
