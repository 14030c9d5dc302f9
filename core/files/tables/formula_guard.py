"""The apostrophe that keeps Excel from running CSV text as a formula."""

import re

_RUNNABLE = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n])")


def guarded(text: str) -> str:
    return f"'{text}" if _RUNNABLE.match(text) else text


def unguarded(text: str) -> str:
    """Take off an apostrophe that `guarded` added."""
    return text[1:] if text.startswith("'") and _RUNNABLE.match(text) else text
