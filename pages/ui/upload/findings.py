"""What the reader understood, asks and says about a file, as plain data for assets/upload.js."""

from collections.abc import Sequence
from typing import Any

from core.files.meanings import NONE
from core.files.outcome import Outcome
from core.files.questions import NUMBER, TEXT, ImportLog, Question, Routine
from core.files.table_view import RecordField, TableView
from core.output.words.numbers import counted
from core.places.labels import MATCHED_TOWN, is_marked
from core.study import Problem, Study
from core.study.over_time import over_time_note

from .controls import meaning_label, row_name
from .sheet import cell_name

_RECORDS = 3
_MOST_NAMES = 300
_MOST_MESSAGES = 200
_MOST_OPTIONS = 500
_WAYS_TO_NAME_THE_SUPPLIER = ("name", "headings", "constant:name")


def to_check(log: ImportLog) -> list[Problem]:
    """Return what the user should check: the doubts that were left at their default, and the warnings."""
    doubts = [Problem(each.place, each.text) for each in log.questions if not each.routine and each.answer is None]
    return [*doubts, *(note for note in log.notes if not isinstance(note, Routine))]


def understood(outcome: Outcome, table: TableView | None) -> dict[str, Any]:
    """Return the totals and suppliers of the whole outcome, and the tie-out and first records of one table."""
    names = outcome.summary.suppliers
    data = {"headline": outcome.summary.text if names else "", "names": names[:_MOST_NAMES], "nameCount": len(names)}
    if table is None or table.reading.use == NONE or not table.tie_out.rows:  # without rows, it has not been read yet
        return data | {"tieOut": [], "records": []}
    return data | {"tieOut": _tie_out(table), "records": _records(table)}


def messages(outcome: Outcome, tables: Sequence[TableView]) -> dict[str, Any]:
    """Return the problems, the questions, the warnings and the routine notes, each in the order to show them."""
    log = outcome.log
    asked = [question for question in log.questions if not question.routine or question.default is None]
    asked.sort(key=lambda question: question.default not in (None, "refuse"))  # an answer does not move it
    routine = [question for question in log.questions if question not in asked]
    notes: list[Problem] = [note for note in log.notes if isinstance(note, Routine)]
    if tables and outcome.draft and outcome.draft.settings.over_time:
        notes.append(over_time_note(outcome.draft))
    return {
        "problems": _messages(log.problems),
        "questions": _with_alternatives([_question(question, tables) for question in asked[:_MOST_MESSAGES]]),
        "warnings": _messages([note for note in log.notes if not isinstance(note, Routine)]),
        "routineQuestions": [_question(question, tables) for question in routine[:_MOST_MESSAGES]],
        "routineNotes": _messages(notes),
        "places": _places(outcome.draft) if outcome.draft else [],
    }


def _tie_out(table: TableView) -> list[dict[str, str]]:
    """Return lines that add up: the rows that count, those left out for each reason, and all of them."""
    tie_out = table.tie_out
    currencies = {each.sense or each.text for each in table.distinct if each.meaning == "currency"}
    has_value = tie_out.value is not None and len(currencies) <= 1  # a sum of several currencies means nothing

    def line(label: str, rows: int, value: float | None, group: str = "") -> dict[str, str]:
        amount = f"{value or 0:,.0f}" if has_value else ""
        return {"label": label, "rows": f"{rows:,}", "value": amount, "group": group}

    left_out = [
        line(each.reason[:1].upper() + each.reason[1:], len(each.rows), each.value, f"left out:{each.reason}")
        for each in tie_out.left_out
    ]
    total = line("In the table", tie_out.rows, tie_out.value)
    return [line("Counted", tie_out.counted, tie_out.counted_value), *left_out, total]


def _records(table: TableView) -> list[dict[str, Any]]:
    records = []
    for record in table.records(_RECORDS):
        fields = [
            {
                "label": meaning_label(each.meaning),
                "value": each.value,
                "cell": _source(table, each),
                "written": each.written,
            }
            for each in record.fields
        ]
        gist = " · ".join(each.value for each in record.fields if each.meaning in ("part", "name"))
        records.append({"title": row_name(table, record.row), "gist": gist, "fields": fields})
    return records


def _source(table: TableView, field: RecordField) -> str:
    """Say where a value came from: a cell, the header of its supplier's block, or a constant."""
    if field.row is not None and field.column is not None:
        return cell_name(table, field.row, field.column)
    return "all rows" if field.meaning in table.reading.constants else "header"


def _question(question: Question, tables: Sequence[TableView]) -> dict[str, Any]:
    options = dict(question.options)
    typed = options.pop(NUMBER, "") or options.pop(TEXT, "")
    if question.answer is not None:
        state = "answered"
    elif question.default in (None, "refuse"):
        state = "open"
    else:
        state = "guess" if question.rewrite or question.routine else "doubt"
    position = next((at for at, table in enumerate(tables) if table.prefix == question.table), None)
    prefix = question.table if question.key.startswith(question.table) else ""
    return {
        "prefix": prefix,
        "key": question.key.removeprefix(prefix),
        "place": question.place,
        "text": question.text,
        "state": state,
        "value": question.answer or question.default or "",
        "options": list(options.items())[:_MOST_OPTIONS],
        "typed": typed,
        "alternatives": [],
        "show": {"table": position, "only": f"question:{question.key}"}
        if question.rows and position is not None
        else None,
    }


def _with_alternatives(questions: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Put the open questions of which one answer settles all under the first of them, as its `alternatives`."""
    shown = []
    first_of_table: dict[str, dict[str, Any]] = {}
    for question in questions:
        if question["state"] == "open" and question["key"] in _WAYS_TO_NAME_THE_SUPPLIER:
            if question["prefix"] in first_of_table:
                first_of_table[question["prefix"]]["alternatives"].append(question)
                continue
            first_of_table[question["prefix"]] = question
        shown.append(question)
    return shown


def _messages(problems: Sequence[Problem]) -> list[dict[str, str]]:
    shown = [{"place": problem.place, "text": problem.text} for problem in problems[:_MOST_MESSAGES]]
    if len(problems) > _MOST_MESSAGES:
        shown.append({"place": "Not listed", "text": f"{counted(len(problems) - _MOST_MESSAGES, 'further message')}."})
    return shown


def _places(study: Study) -> list[dict[str, str]]:
    """Return the town at which each supplier without coordinates was placed, the doubtful ones first."""
    looked_up = [each for each in study.suppliers if MATCHED_TOWN in each.attributes]
    looked_up.sort(key=lambda supplier: not is_marked(supplier.attributes[MATCHED_TOWN]))
    return _messages([Problem(supplier.name, supplier.attributes[MATCHED_TOWN]) for supplier in looked_up])
