"""Run a reader under limits of time and memory. Windows and macOS do not enforce a limit that it sets itself."""

import contextlib
import subprocess
import threading
import time
from collections.abc import Sequence

_LOOK_SECONDS = 0.05


def watched_output(command: Sequence[str], content: bytes, seconds: float, memory: int) -> bytes | None:
    """Return the command's output for `content`, or None if it fails or passes a limit. `memory` is in bytes."""
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as reader:
        threading.Thread(target=_watch, args=(reader, time.monotonic() + seconds, memory), daemon=True).start()
        output, _ = reader.communicate(content)
    return None if reader.returncode else output


def _watch(reader: subprocess.Popen[bytes], deadline: float, memory: int) -> None:
    import psutil

    with contextlib.suppress(psutil.NoSuchProcess):
        first = psutil.Process(reader.pid)
        while reader.returncode is None:
            family = [*first.children(), first]  # on Windows, an environment's Python starts the real one
            if time.monotonic() > deadline or sum(member.memory_info().rss for member in family) > memory:
                for member in family:
                    member.kill()
                return
            time.sleep(_LOOK_SECONDS)
