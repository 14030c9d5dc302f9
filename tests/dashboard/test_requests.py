"""Races between a tab's requests, each played in the one order that does harm."""

import asyncio
import tomllib
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest
import streamlit as st
from starlette.websockets import WebSocket
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.script_data import ScriptData
from streamlit.runtime.scriptrunner import RerunData, get_script_run_ctx
from streamlit.runtime.scriptrunner_utils.script_requests import ScriptRequests
from streamlit.runtime.state import SafeSessionState
from streamlit.testing.v1 import AppTest
from streamlit.testing.v1.util import patch_config_options
from streamlit.web.server.starlette.starlette_websocket import create_websocket_handler

from core.storage.store import Store
from pages.ui import streamlit_fixes
from pages.ui.request_guard import quiet_when_a_tab_closes
from tests.studies import ROOT, case


def test_a_click_on_solve_counts_though_the_next_request_is_already_waiting(tmp_path, monkeypatch):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=60)
    app.query_params["study"] = Store(tmp_path / "data").create(case("by-hand")).id
    app.run()
    started, take_in = Mock(), SafeSessionState.on_script_will_rerun

    def overtaken(*arguments, **options):
        context = get_script_run_ctx()
        context.script_requests.request_rerun(RerunData(query_string=context.query_string))
        take_in(*arguments, **options)

    monkeypatch.setattr("core.storage.solves.Solves.start", started)
    monkeypatch.setattr(SafeSessionState, "on_script_will_rerun", overtaken)
    app.button(key="solve").click().run()
    assert started.call_count == 1


def test_no_full_collection_follows_a_run_since_polls_would_starve_clicks():
    settings = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    assert (settings["runner"]["postScriptGC"], st.get_option("runner.postScriptGC")) == (False, False)


def test_a_tab_that_closes_with_polls_under_way_is_no_fault():
    runtime, poll = Mock(), {"type": "websocket.receive", "bytes": BackMsg(app_heartbeat=True).SerializeToString()}
    runtime.handle_backmsg.side_effect = lambda *_, client: client.write_forward_msg(ForwardMsg())
    inbox = [{"type": "websocket.connect"}, poll, poll, {"type": "websocket.disconnect", "code": 1001}]

    async def receive():
        await asyncio.sleep(0)  # the sender's turn
        return inbox.pop(0)

    async def send(message):
        if message["type"] == "websocket.send":
            raise ConnectionResetError

    async def streamlit(*connection):
        await create_websocket_handler(runtime)(WebSocket(*connection))

    scope = {"type": "websocket", "headers": [(b"host", b"localhost")]}
    with ThreadPoolExecutor(1) as pool:  # Playwright may have an event loop running in this thread
        pool.submit(asyncio.run, quiet_when_a_tab_closes(streamlit)(scope, receive, send)).result()
    assert (inbox, runtime.disconnect_session.call_count) == ([], 1)


@pytest.fixture
def session():
    """A real session, so that tests fail if Streamlit renames the private attributes that the fixes read."""

    async def new_session():
        return AppSession(ScriptData(str(ROOT / "app.py"), False), Mock(), Mock(), None, {})

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, new_session()).result()


def page_that_runs(session, page, address, **details):
    """Ask for a page from an address of the browser, and return the request that is run."""
    session._create_scriptrunner = Mock()
    session.request_rerun(ClientState(page_script_hash=page, context_info={"url": address}, **details))
    (run,) = session._create_scriptrunner.call_args.args
    session._client_state.page_script_hash = run.page_script_hash
    return run


@pytest.mark.parametrize("back", [{"address": "/risks"}, {"address": "/suppliers", "is_history_navigation": True}])
def test_a_tables_late_request_keeps_its_edit_and_does_not_undo_a_click_in_the_menu(session, back):
    page_that_runs(session, "suppliers", "/suppliers")
    for clicked in ("settings", "risks"):
        page_that_runs(session, clicked, "/suppliers")
        late = page_that_runs(session, "suppliers", "/suppliers", widget_states={"widgets": [{"id": "table"}]})
        assert (late.page_script_hash, late.widget_states.widgets[0].id) == (clicked, "table")
    assert page_that_runs(session, "suppliers", **back).page_script_hash == "suppliers"
    assert page_that_runs(session, "suppliers", "/suppliers").page_script_hash == "suppliers"


def test_a_late_request_does_not_lead_back_from_a_page_and_study_that_a_button_opened(session, monkeypatch):
    context = Mock(session_id=session.id, page_script_hash="start", context_info=Mock(url="/upload"))
    monkeypatch.setattr(streamlit_fixes, "get_script_run_ctx", lambda: context)
    monkeypatch.setattr(st, "switch_page", Mock())
    streamlit_fixes.switch_page(Mock(_script_hash="plan"), {"study": "new"})
    late = page_that_runs(session, "start", "/upload", query_string="study=old")
    assert (late.page_script_hash, late.query_string) == ("plan", "study=new")


def test_a_poll_from_the_page_that_is_being_left_does_not_undo_a_click_in_the_menu(session):
    assert (session._scriptrunner, session._client_state) == (None, ClientState())
    session._scriptrunner, session._client_state.page_script_hash = (waiting := ScriptRequests()), "old"
    session._create_scriptrunner, session._fragment_storage, session.shutdown = Mock(), Mock(), Mock()
    poll = ClientState(page_script_hash="old", fragment_id="status", is_auto_rerun=True)
    with patch_config_options({"runner.fastReruns": False}):
        for request in (ClientState(page_script_hash="new"), poll):
            AppSession.request_rerun(session, request)
        assert waiting.on_scriptrunner_ready().rerun_data.page_script_hash == "new"

        session._scriptrunner, session._client_state.page_script_hash = None, "new"
        AppSession.request_rerun(session, poll)
        assert session._create_scriptrunner.call_count == 0
        poll.page_script_hash = "new"
        AppSession.request_rerun(session, poll)
        assert session._create_scriptrunner.call_count == 1


@pytest.mark.parametrize(
    ("owner", "name", "fix"),
    [
        (ScriptRequests, "on_scriptrunner_yield", lambda: streamlit_fixes.uninterrupted().__enter__()),
        (streamlit_fixes.net_util, "get_internal_ip", streamlit_fixes.never_look_up_addresses),
    ],
)
def test_a_hook_that_streamlit_has_renamed_fails_loudly(monkeypatch, owner, name, fix):
    monkeypatch.setattr(streamlit_fixes, "get_script_run_ctx", lambda: Mock(script_requests=ScriptRequests()))
    monkeypatch.delattr(owner, name)
    with pytest.raises(AttributeError, match=name):
        fix()
