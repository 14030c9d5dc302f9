"""What all sessions of one server share, and who may see what."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from ipaddress import ip_address
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import streamlit as st
from streamlit import runtime
from streamlit.delta_generator_singletons import context_dg_stack, get_default_dg_stack_value
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.state import SafeSessionState

from core.storage.database import data_folder
from core.storage.solves import PRELOAD, Solves
from core.storage.store import Store
from core.workers.jobs import JobQueue
from core.workers.registry import Registry

_PROXY_HEADERS = ("forwarded", "via", "x-forwarded-for", "x-forwarded-host", "x-forwarded-proto", "x-real-ip")
_STARTING = threading.Lock()


@dataclass(frozen=True)
class Services:
    store: Store
    queue: JobQueue
    registry: Registry
    solves: Solves


def services() -> Services:
    with _STARTING:
        return _services(data_folder())


@cache  # a run asks dozens of times, and Streamlit's own cache is slow to find its key
def _services(folder: Path) -> Services:
    workers = os.environ.get("SECONDSOURCE_WORKERS", "")
    store, queue = Store(folder), JobQueue(int(workers) if workers.isdecimal() else None, preload=PRELOAD)
    registry = Registry(tab_is_open)
    return Services(store, queue, registry, Solves(store, queue, registry))


def this_tab() -> str:
    context = get_script_run_ctx()
    return context.session_id if context else ""


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back the next rerun for a moment. Also a decorator, for callbacks that carry an edit.

    Streamlit abandons a callback at any use of the session state once the user has done something else, and never
    calls it again. That is how quick edits get lost.
    """
    context = get_script_run_ctx()
    overrides = vars(context.script_requests) if context and context.script_requests else {}
    outermost = "on_scriptrunner_yield" not in overrides
    overrides["on_scriptrunner_yield"] = lambda: None
    try:
        yield
    finally:
        if outermost:
            del overrides["on_scriptrunner_yield"]


# A run that meets the next request before its callbacks have begun is dropped, and the click that started it is in no
# later request. So a run first takes in its own request, with all its callbacks.
SafeSessionState.on_script_will_rerun = uninterrupted()(SafeSessionState.on_script_will_rerun)  # type: ignore[method-assign]


def _without_stale_polls(request_rerun: Callable[[AppSession, Any], None]) -> Callable[[AppSession, Any], None]:
    """A progress poll names the page that the browser still shows, and Streamlit goes to the page of the last request.

    That would undo a click in the menu. So a poll is dropped while a run is under way or if it comes from a page that
    was left; the next one follows in a moment.
    """

    def request(session: AppSession, asked: Any) -> None:
        if asked is not None and asked.is_auto_rerun:
            left = asked.page_script_hash != session._client_state.page_script_hash
            if left or session._scriptrunner is not None:
                return
        request_rerun(session, asked)

    return request


AppSession.request_rerun = _without_stale_polls(AppSession.request_rerun)  # type: ignore[method-assign, assignment]


def start_at_the_top() -> None:
    """A run that follows a progress poll in one thread inherits the poll's container, which blanks the whole page."""
    context_dg_stack.set(get_default_dg_stack_value())


def tab_is_open(tab: str) -> bool:
    """True if the browser tab is still connected, or if there is no server. It is safe in any thread."""
    try:
        return runtime.get_instance().is_active_session(tab)
    except RuntimeError:
        return True


def is_private() -> bool:
    """Whether only this machine's user can be at the other end, who may then see every saved study."""
    hosts = st.get_option("server.allowedHosts")
    headers = {name.lower(): value for name, value in st.context.headers.items()}
    reached_as = [f"//{headers.get('host', 'localhost')}", headers.get("origin", "//localhost")]
    return (
        not os.environ.get("SECONDSOURCE_SHARED")
        and bool(hosts)
        and all(map(_is_loopback, [st.get_option("server.address"), *hosts]))
        and not st.get_option("server.corsAllowedOrigins")
        and _is_loopback(st.get_option("browser.serverAddress"))
        and all(_is_loopback(urlsplit(address).hostname) for address in reached_as)
        and not any(name in headers for name in _PROXY_HEADERS)
    )


def _is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ip_address(host or "").is_loopback
    except ValueError:
        return False
