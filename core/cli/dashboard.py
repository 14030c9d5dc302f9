"""Starting the dashboard."""

import os
import subprocess
import sys
from pathlib import Path

from ..study import refusal


def open_dashboard(port: int | None, scheduler: str | None, *, browser: bool) -> int:
    """Streamlit gets a process of its own, since it imports `core` by that name rather than the installed one."""
    if port is not None and not 0 < port < 2**16:
        raise refusal("Port", f"{port} is out of range. Give a number from 1 to 65535.")
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(Path(__file__).parents[2] / "app.py")]
    command += [f"--server.port={port}"] * (port is not None) + ["--server.headless=true"] * (not browser)
    environment = os.environ | ({"SECONDSOURCE_SCHEDULER": scheduler} if scheduler else {})
    if os.name == "posix":
        os.execve(sys.executable, command, environment)
    return subprocess.call(command, env=environment)
