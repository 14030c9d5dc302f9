"""Inputs for the study's settings."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from core.study import edit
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


def _setting_field(key: str) -> None:
    study, spec = state.study(), spec_of(key)
    value, title = getattr(study.settings, key), label(spec)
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
