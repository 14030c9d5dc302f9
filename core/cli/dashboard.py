"""Starting the dashboard."""

import os
import subprocess
import sys
from pathlib import Path

from ..study import refusal


def open_dashboard(port: int | None, scheduler: str | None, *, browser: bool) -> int:
    """Run the dashboard's server until it is stopped.

    Streamlit gets a process of its own, since the pages import `core` by that name rather than the installed one.
    """
    if port is not None and not 0 < port < 2**16:
        raise refusal("Port", f"{port} is out of range. Give a number from 1 to 65535.")
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(Path(__file__).parents[2] / "app.py")]
    if port is not None:
        command.append(f"--server.port={port}")
    if not browser:
        command.append("--server.headless=true")
    environment = os.environ | ({"SECONDSOURCE_SCHEDULER": scheduler} if scheduler else {})
    if os.name == "posix":
        os.execve(sys.executable, command, environment)
    return subprocess.call(command, env=environment)
