"""Whose remembered readings a browser tab may use."""

import hashlib
import re
import secrets

import streamlit as st

from core.storage.readings import Readings

from ..server import is_private, services

_COOKIE = "secondsource_visitor"
_COOKIE_SECONDS = 400 * 24 * 3600  # the longest that browsers allow


def readings() -> Readings:
    """Return the readings of this machine's user or, on a shared server, those of this browser alone."""
    owner = "" if is_private() else hashlib.sha256(_token().encode()).hexdigest()
    return Readings(services().store.database, owner)


def cookie() -> str:
    """Return the cookie that the browser should set, to be known again on a shared server. Otherwise return ""."""
    return "" if is_private() else f"{_COOKIE}={_token()}; path=/; max-age={_COOKIE_SECONDS}; samesite=strict"


def _token() -> str:
    if "visitor" not in st.session_state:
        sent = str(st.context.cookies.get(_COOKIE, ""))
        st.session_state.visitor = sent if re.fullmatch("[0-9a-f]{32}", sent) else secrets.token_hex(16)
    return st.session_state.visitor
