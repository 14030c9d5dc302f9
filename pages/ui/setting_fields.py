"""Inputs for the study's settings."""

from collections.abc import Sequence

import streamlit as st

from core.study import Settings, edit, specs

from . import state
from .fields import field


def setting_fields(keys: Sequence[str], across: int = 3) -> None:
    settings = state.study().settings
    for first in range(0, len(keys), across):
        for column, key in zip(st.columns(across, vertical_alignment="bottom"), keys[first:], strict=False):
            with column:
                field(
                    specs(Settings)[key],
                    getattr(settings, key),
                    f"setting_{key}",
                    lambda study, value, key=key: edit.change_settings(study, {key: value}),  # type: ignore[misc]
                    assumed=key in settings.assumed,
                )
