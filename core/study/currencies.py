"""Currency codes."""

from functools import cache


def currency_fault(code: str) -> str | None:
    """Why this is not an ISO 4217 code, or None if it is one."""
    if code in _codes():
        return None
    return f"“{code}” is not a known currency. Write its three-letter ISO code, such as USD, EUR or CNY."


@cache
def _codes() -> frozenset[str]:
    from babel.core import get_global  # only a study with currencies waits for it

    return frozenset(get_global("all_currencies"))
