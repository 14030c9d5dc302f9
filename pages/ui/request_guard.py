"""The server's front door: which requests get in, and what happens when it opens."""

import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import streamlit as st
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit import net_util


def _known_hosts_only(app: ASGIApp) -> ASGIApp:
    """Streamlit applies its list of hosts to sessions alone. This applies it to every request."""
    return TrustedHostMiddleware(app, st.get_option("server.allowedHosts") or ["*"], www_redirect=False)


def quiet_when_a_tab_closes(app: ASGIApp) -> ASGIApp:
    """Drop what is sent to a tab that has gone. Streamlit hears that it has from the receiving side.

    After a failed send, it would mistake a request that is still in its inbox for a text frame, and log a traceback.
    """

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_if_open(message: Message) -> None:
            with suppress(*((OSError, RuntimeError) if message["type"] == "websocket.send" else ())):
                await send(message)

        await app(scope, receive, send_if_open)

    return serve


MIDDLEWARE = [Middleware(_known_hosts_only), Middleware(quiet_when_a_tab_closes)]


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    # On meeting an unknown Origin, Streamlit looks up this machine's addresses, one on the web. No option stops that.
    net_util.get_internal_ip = net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    if not st.get_option("server.headless"):
        address = f"http://localhost:{st.get_option('server.port')}/{st.get_option('server.baseUrlPath')}"
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    yield
