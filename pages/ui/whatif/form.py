"""Asking what to vary, and over which values."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from core.output.words.amounts import with_unit
from core.output.words.whatif import key_label, key_unit, value_text
from core.study import InputError, Problem, Settings, Study, refusal
from core.study.fields import choices
from core.whatif import presets
from core.whatif.keys import FACTOR, PRIMARY, RATE, SETTINGS, SUPPLIER_FIELDS, SUPPLIER_SCALES, Key, countries

from .. import state, typed
from ..text import plain, show_problems
from . import reports

SHOCK: presets.Vary = {"shock": []}  # what `ask` returns for the loss of a country or supplier
_NOTHING, _LOSS = "Nothing else", "A country or supplier is lost"
_FIRST = ("disruption_rate", "disruption_cost", "capacity", "threshold", "demand", PRIMARY)  # the paper's questions
_OWN_VALUE = ("disruption_rate", "unit_price")  # for one supplier, these take values rather than factors
_SET_OUTRIGHT = ("tariff", "lead_time", "recovery_time")  # suppliers' fields that take values, not factors
_BETWEEN_VALUES = re.compile(r";|,\s|(?<=%),")
_SCALING = {
    "disruption_rate": "A given disruption probability moves with λ. Hazards and listed scenarios stay as they are.",
    "capacity": "The most extra capacity is scaled too. At 0% a supplier is lost, and no longer required.",
}


def remembered(name: str) -> dict[str, Any]:
    """Return the widget options that keep its value across pages, for this study only."""
    return {"key": f"whatif {name} {state.study_id()}", "persist_state": "session"}


def scoped_keys(study: Study, field: str, *, scaled: bool = True) -> dict[str, str]:
    """Return the keys that change a field for one country or one supplier, with their labels."""
    keys = [Key(field, scaled, "country", name) for name in countries(study)]
    keys += [Key(field, scaled, "supplier", supplier.name) for supplier in study.suppliers]
    return {str(key): f"{key.name} (country)" if key.scope == "country" else key.name for key in keys}


def offered(study: Study) -> dict[str, str]:
    """Return the labels of what can be varied, by key. Settings that this study does not use are left out."""
    settings = study.settings
    labels = {field: Key(field).spec.heading for field in SUPPLIER_SCALES}
    labels |= {field: Key(field).spec.heading for field in _SET_OUTRIGHT if field == "tariff" or settings.period}
    labels |= {f"{RATE}:{code}": key_label(Key(RATE, name=code)) for code in settings.exchange_rates}
    left_out = ("period",) if settings.period else ("period", "disruptions")
    used = [field for field in SETTINGS if field not in left_out and settings.uses(Key(field).spec)]
    labels |= {field: key_label(Key(field)) for field in (*used, PRIMARY)}
    return {field: labels[field] for field in _FIRST} | labels


def ask(study: Study, number: int) -> presets.Vary | None:
    """Draw row 1 or 2 of the form. Return its key and values: empty if the row is off, and None while it is wrong."""
    labels = offered(study)
    fields = list(labels)
    what, who, how = st.columns([3, 3, 4])
    field = what.selectbox(
        "What changes" if number == 1 else "And also",
        [*fields[: len(_FIRST)], _LOSS, *fields[len(_FIRST) :]] if number == 1 else [_NOTHING, *fields],
        format_func=lambda field: labels.get(field, field),
        **remembered(f"field {number}"),
    )
    if field in (_NOTHING, _LOSS):
        return SHOCK if field == _LOSS else {}
    with who:
        key = _scoped(study, field, number) if field in SUPPLIER_FIELDS else Key.parse(field)
    with how if field in SUPPLIER_FIELDS else who:
        try:
            values = _values(study, key, remembered(f"values {key} {number}"))
            if not values:
                raise refusal(key_label(key), "give at least one value.")
        except InputError as error:
            show_problems(error.problems)
            return None
    return {str(key): values}


def _scoped(study: Study, field: str, number: int) -> Key:
    """Draw the choice of the suppliers whose field changes, and return the key.

    A price, a tariff or a lead time starts on the plan's largest supplier or its country, and any other on all.
    """
    scaled = field in SUPPLIER_SCALES
    scopes = {str(Key(field, scaled)): "All suppliers"} | scoped_keys(study, field, scaled=scaled)
    usual = presets.usual_target(study, reports.current_choice(), field)
    first = list(scopes).index(str(replace(usual, scaled=scaled))) if usual else 0
    key = Key.parse(st.selectbox("For", scopes, first, scopes.__getitem__, **remembered(f"{field} {number}")))
    return replace(key, scaled=False) if key.scope == "supplier" and field in _OWN_VALUE else key


def _values(study: Study, key: Key, memory: dict[str, Any]) -> list[Any]:
    """Draw the input for a key's values, and return them as the study stores them. Raises InputError."""
    if key.field == PRIMARY:
        shortlist = presets.primaries(study, found.front.portfolios if (found := state.result()) else ())[PRIMARY]
        return st.multiselect("Each in turn", list(study.positions), shortlist, **memory)
    if not key.spec.numeric:
        values: list[Any] = [False, True] if key.spec.kind == "flag" else list(choices(Settings, key.field))
        st.text_input("Values", "; ".join(value_text(study, key, value) for value in values), disabled=True)
        return values
    spec, unit = FACTOR if key.scaled else key.spec, key_unit(study, key)
    suggested = typed.write(spec, _suggested(study, key), unit)
    text = st.text_input(
        "Values, as a percentage of today's" if key.scaled else plain(with_unit("Values", unit.name)),
        suggested,
        help=plain(f"Separate them with semicolons. {_SCALING.get(key.field, key.spec.help)}"),
        autocomplete="off",
        **memory,
    )
    doubts: list[Problem] = []
    values = []
    for piece in filter(None, map(str.strip, _BETWEEN_VALUES.split(text))):
        if key.scaled and len(piece) > 1 and piece[0] in "+-−":  # +20% is 120%
            change = typed.read(spec, piece[1:], key_label(key), doubts, unit)
            values.append(round(1 + change if piece[0] == "+" else 1 - change, 12))
        else:
            values.append(typed.read(spec, piece, key_label(key), doubts, unit))
    if values and text != suggested:
        st.caption(plain(f"Read as {' · '.join(value_text(study, key, value) for value in sorted(set(values)))}"))
        show_problems(doubts, "warning")
    return sorted(set(values))


def _suggested(study: Study, key: Key) -> Sequence[float]:
    """Return values that are worth trying, around the study's own."""
    if key.scaled:
        return (0.5, 1, 2, 4) if key.field.startswith("disruption") else (0.8, 0.9, 1, 1.1, 1.2)
    own, unit = key.value_in(study), key_unit(study, key)
    values: Sequence[float]
    if key.field in _SET_OUTRIGHT:
        values = unit.stored([0, 0.1, 0.25, 0.5] if key.field == "tariff" else [2, 4, 8, 16])
    elif key.field == "threshold":
        values = presets.thresholds(study)["threshold"]
    elif key.field == "demand":
        values = presets.demands(study)["demand"]
    elif key.field == "disruption_rate":
        values = presets.around(own or 0.1, (0.5, 1, 2, 4))
    elif key.field in (RATE, "unit_price"):
        values = presets.around(own or 1, (0.8, 0.9, 1, 1.1, 1.2))
    elif key.field == "recovery_spread":
        values = sorted({0, 0.5, 1, 2, own or 0})
    elif key.field == "stock" and not own:
        values = presets.around(study.settings.demand, (0, 2, 4, 8))
    elif key.spec.kind == "whole":
        values = [(own or 2) + step for step in (-1, 0, 1)]
    elif key.spec.kind == "fraction":
        values = sorted({0.8, 0.9, 0.95, 0.99, own or 0.9})
    else:
        values = presets.around(own, (0.5, 1, 1.5, 2), unit.factor) if own else []
    return [value for value in values if key.spec.fault(value) is None]
