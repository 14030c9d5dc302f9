"""The web server's middleware, which refuses foreign hosts, and what it does when it starts."""

import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from .streamlit_fixes import never_look_up_addresses


def _known_hosts_only(app: ASGIApp) -> ASGIApp:
    """Streamlit applies its list of hosts to sessions alone. This applies it to every request."""
    return TrustedHostMiddleware(app, st.get_option("server.allowedHosts") or ["*"], www_redirect=False)


def quiet_when_a_tab_closes(app: ASGIApp) -> ASGIApp:
    """Drop what is sent to a closed tab. Streamlit still learns of the closing when it next receives.

    After a failed send, it would mistake a request that is still in its inbox for a text frame, and log a traceback.
    """

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_if_open(message: Message) -> None:
            try:
                await send(message)
            except (OSError, RuntimeError):
                if message["type"] != "websocket.send":
                    raise

        await app(scope, receive, send_if_open)

    return serve


MIDDLEWARE = [Middleware(_known_hosts_only), Middleware(quiet_when_a_tab_closes)]


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    """Prepare the server, and open the dashboard in a browser unless it is headless."""
    never_look_up_addresses()
    if not st.get_option("server.headless"):
        address = f"http://localhost:{st.get_option('server.port')}/{st.get_option('server.baseUrlPath')}"
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    yield
