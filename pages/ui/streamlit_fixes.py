"""All uses of Streamlit's private parts: the identity of tabs, and fixes for races that lose clicks and edits.

Each private name is read before it is replaced, so a release of Streamlit that renames one fails at once, rather than
losing a fix in silence. tests/dashboard/test_requests.py plays the race that each fix is for.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from streamlit import net_util, runtime
from streamlit.delta_generator_singletons import context_dg_stack, get_default_dg_stack_value
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.state import SafeSessionState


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


_replace(AppSession, "request_rerun", _without_stale_polls(AppSession.request_rerun))
# A run that meets the next request before its callbacks have begun is dropped, and the click that started it is in no
# later request. So a run first takes in its own request, with all its callbacks.
_replace(SafeSessionState, "on_script_will_rerun", uninterrupted()(SafeSessionState.on_script_will_rerun))
