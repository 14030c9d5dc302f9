"""Inputs for the study's settings."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from core.output.words.amounts import heeds_threshold
from core.study import Study, edit
from core.study.units import STOCKS, cover_text, names_a_time, spec_of

from . import state
from .fields import field, label


def setting_fields(keys: Sequence[str | Callable[[], None]], across: int = 3) -> None:
    """Draw settings in rows of `across`. Each is given by its name, or by a function that draws it."""
    for first in range(0, len(keys), across):
        for column, key in zip(st.columns(across, vertical_alignment="bottom"), keys[first:], strict=False):
            with column:
                if isinstance(key, str):
                    _setting_field(key)
                else:
                    key()


def threshold_field() -> None:
    """Draw the threshold Δ. Setting it also brings in the usual penalty β, if there was none."""
    study = state.study()
    value = study.settings.threshold if heeds_threshold(study) else None
    assumed = value is not None and "threshold" in study.settings.assumed
    field(spec_of("threshold"), value, "setting_threshold", edit.set_threshold, assumed=assumed)


def threshold_note(study: Study) -> str:
    """Return two sentences on what the threshold Δ does in this study."""
    settings = study.settings
    is_assumed = "excess_weight" in settings.assumed
    if settings.excess_weight:
        penalty = f"{'an assumed' if is_assumed else 'your'} penalty β (under Advanced)"
        effect = f"The part above Δ counts {1 + settings.excess_weight:g} times, by {penalty}."
    elif is_assumed and heeds_threshold(study):
        effect = "Δ has no effect until you type its penalty β (under Advanced)."
    elif is_assumed:
        effect = "Type Δ to steer away from plans in which it goes above that."
    else:
        effect = "Δ has no effect, since you set its penalty β to 0 (under Advanced)."
    return f"The resilience cost of a disruption is its transport, shortage and restoration. {effect}"


def _setting_field(key: str) -> None:
    study, spec = state.study(), spec_of(key)
    value, title = getattr(study.settings, key), label(spec)
    if key == "shortage_cost" and study.settings.shortage_is_derived:
        title += ", derived from margins"
    if key in STOCKS and study.settings.period:
        spec = replace(spec, help=f"{spec.help} You may write a time instead, such as “3 weeks”.")
        if value:
            title += f" ({cover_text(study, value)})"
        value = round(value) if value >= 1000 else value
    field(
        spec,
        value,
        f"setting_{key}",
        lambda study, value: edit.change_settings(study, {key: value}),
        assumed=key in study.settings.assumed,
        title=title,
        as_text=lambda text: names_a_time(key, text),
    )
