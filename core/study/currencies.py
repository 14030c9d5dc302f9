"""Currency codes."""

from functools import cache


def currency_fault(code: str) -> str | None:
    """Return why this is not an ISO 4217 code, or None if it is one."""
    if code in _codes():
        return None
    return f"“{code}” is not a known currency. Write its three-letter ISO code, such as USD, EUR or CNY."


@cache
def currencies_in_use() -> list[str]:
    """Return the codes that are legal tender somewhere today."""
    from babel.core import get_global

    by_country = get_global("territory_currencies").values()
    return sorted({code for entries in by_country for code, _, end, tender in entries if tender and not end})


@cache
def _codes() -> frozenset[str]:
    from babel.core import get_global  # imported late, since it is slow and many studies have no currency

    return frozenset(get_global("all_currencies"))
