"""All uses of Streamlit's private parts: the identity of tabs, and fixes for races that lose clicks and edits.

Each private name is read before it is replaced, so a release of Streamlit that renames one fails at once, rather than
losing a fix in silence. tests/dashboard/test_requests.py plays the race that each fix is for.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import urlencode

import streamlit as st
from streamlit import net_util, runtime
from streamlit.delta_generator_singletons import context_dg_stack, get_default_dg_stack_value
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.state import SafeSessionState


@dataclass(frozen=True)
class _PageChange:
    """A change of page that the browser has not yet followed. Pages are given by Streamlit's hashes."""

    address: str  # what the browser's address bar still shows
    left: str
    wanted: str
    query: str


_page_changes: dict[str, _PageChange] = {}  # by tab


def this_tab() -> str:
    """Return the id of the browser tab whose page is running, or an empty text outside a run."""
    context = get_script_run_ctx()
    return context.session_id if context else ""


def tab_is_open(tab: str) -> bool:
    """True if the browser tab is still connected, or if there is no server. It is safe in any thread."""
    try:
        return runtime.get_instance().is_active_session(tab)
    except RuntimeError:
        return True


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Keep the next rerun waiting until the block ends. It is also a decorator, for callbacks that carry an edit.

    Once the user has done something else, Streamlit abandons a callback at its next use of the session state, and never
    calls it again. A quick edit would be lost.
    """
    context = get_script_run_ctx()
    if context is None or context.script_requests is None:
        yield
        return
    usual = _replace(context.script_requests, "on_scriptrunner_yield", lambda: None)
    try:
        yield
    finally:
        _replace(context.script_requests, "on_scriptrunner_yield", usual)


def switch_page(page: Any, query: dict[str, str]) -> None:
    """Switch to a page like `st.switch_page`, but so that no late request from the present page leads back to it."""
    if (context := get_script_run_ctx()) and context.context_info:
        change = _PageChange(context.context_info.url, context.page_script_hash, page._script_hash, urlencode(query))
        _note_page_change(context.session_id, change)
    st.switch_page(page, query_params=query)


def reset_container() -> None:
    """Draw from the top of the page. A run that follows a poll would start in the poll's container, and be blank."""
    context_dg_stack.set(get_default_dg_stack_value())


def never_look_up_addresses() -> None:
    """On meeting an unknown Origin, Streamlit looks up this machine's addresses, one of them on the web. Stop that."""
    for name in ("get_internal_ip", "get_external_ip"):
        _replace(net_util, name, lambda: None)


def _replace(owner: object, name: str, new: object) -> Any:
    """Replace an attribute, and return the old one. Raises AttributeError if there is none."""
    old = getattr(owner, name)
    setattr(owner, name, new)
    return old


def _without_stale_polls(request_rerun: Callable[[AppSession, Any], None]) -> Callable[[AppSession, Any], None]:
    """Drop a poll that arrives during a run, or from a page that was left. The next one follows in a moment.

    A poll names the page that the browser still shows, and Streamlit goes to the page of the last request. So it would
    undo a click in the menu.
    """

    def request(session: AppSession, asked: Any) -> None:
        if asked is not None and asked.is_auto_rerun:
            from_another_page = asked.page_script_hash != session._client_state.page_script_hash
            if from_another_page or session._scriptrunner is not None:
                return
        request_rerun(session, asked)

    return request


def _note_page_change(tab: str, change: _PageChange) -> None:
    """Remember where a tab is going. If it has not followed an earlier change, it is still on the page left then."""
    earlier = _page_changes.pop(tab, None)
    if earlier and earlier.address == change.address:
        change = replace(change, left=earlier.left)
    if change.left and change.left != change.wanted:
        _page_changes[tab] = change


def _keeping_page_changes(request_rerun: Callable[[AppSession, Any], None]) -> Callable[[AppSession, Any], None]:
    """Send a late request from the page that is being left on to the new page, with any edit that it carries.

    A table asks for one more run, a moment after its edit was saved. That request names the page that the browser still
    shows, so it would undo a click in the menu. A real click back to that page comes from the new page's address.
    """

    def request(session: AppSession, asked: Any) -> None:
        if asked is not None and not asked.is_auto_rerun:
            change, address, page = _page_changes.get(session.id), asked.context_info.url, asked.page_script_hash
            if asked.is_history_navigation:
                _page_changes.pop(session.id, None)
            elif change and (address, page) == (change.address, change.left):
                asked.page_script_hash, asked.query_string, asked.fragment_id = change.wanted, change.query, ""
            else:
                _note_page_change(session.id, _PageChange(address, session.page_script_hash, page, asked.query_string))
        request_rerun(session, asked)

    return request


def _forgetting_page_changes(shutdown: Callable[[AppSession], None]) -> Callable[[AppSession], None]:
    def forget(session: AppSession) -> None:
        _page_changes.pop(session.id, None)
        shutdown(session)

    return forget


_replace(AppSession, "request_rerun", _without_stale_polls(_keeping_page_changes(AppSession.request_rerun)))
_replace(AppSession, "shutdown", _forgetting_page_changes(AppSession.shutdown))
# A run that meets the next request before its callbacks have begun is dropped, and the click that started it is in no
# later request. So a run first takes in its own request, with all its callbacks.
_replace(SafeSessionState, "on_script_will_rerun", uninterrupted()(SafeSessionState.on_script_will_rerun))
