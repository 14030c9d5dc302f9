"""What all sessions of one server share, and who may see what."""

import os
import threading
from dataclasses import dataclass
from functools import cache
from ipaddress import ip_address
from pathlib import Path
from urllib.parse import urlsplit

import streamlit as st

from core.storage.database import data_folder
from core.storage.solves import PRELOAD, Solves
from core.storage.store import Store
from core.workers.jobs import JobQueue
from core.workers.registry import Registry

from .streamlit_fixes import tab_is_open, this_tab, uninterrupted

__all__ = ["Services", "is_private", "services", "tab_is_open", "this_tab", "uninterrupted"]

_PROXY_HEADERS = ("forwarded", "via", "x-forwarded-for", "x-forwarded-host", "x-forwarded-proto", "x-real-ip")
_STARTING = threading.Lock()


@dataclass(frozen=True)
class Services:
    store: Store
    queue: JobQueue
    registry: Registry
    solves: Solves


def services() -> Services:
    """Return the server's store, workers and running work, which are made on first use."""
    with _STARTING:
        return _services(data_folder())


@cache  # a run asks dozens of times, and Streamlit's own cache is slow to find its key
def _services(folder: Path) -> Services:
    workers = os.environ.get("SECONDSOURCE_WORKERS", "")
    store, queue = Store(folder), JobQueue(int(workers) if workers.isdecimal() else None, preload=PRELOAD)
    registry = Registry(tab_is_open)
    return Services(store, queue, registry, Solves(store, queue, registry))


def is_private() -> bool:
    """True if the visitor can only be a user of this machine, who may then see every saved study."""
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
