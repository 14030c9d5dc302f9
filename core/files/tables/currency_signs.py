"""Recognise a currency by its sign, code or name."""

import re
from functools import cache, lru_cache

from ..vocabulary import entries, key_of, word_table
from . import cldr

_OFTEN_IN_SMALL_LETTERS = "usd eur gbp cny jpy krw inr chf pln mxn brl cad aud sek nok dkk czk huf thb vnd twd hkd sgd"


@lru_cache(maxsize=4096)
def currency_sign(text: str, *, names: bool = False) -> str | None:
    """Return an ISO code, a sign that several currencies share, or None. With `names`, full names count too."""
    if found := _signs().get(text.strip().casefold()) or _signs().get(_key(text)):
        return found
    if re.fullmatch("[A-Z]{3}", code := text.strip().upper() if names else text) and code in cldr.currency_codes():
        return code
    return cldr.currency_names().get(key_of(text)) if names else None


def sharing(sign: str) -> list[str]:
    """Return the currencies that a result of `currency_sign` may stand for."""
    return word_table("currencies")["shared"].get(sign, [sign])


def usually(sign: str) -> str | None:
    """Return the currency that a sign is taken for when nothing says otherwise."""
    codes = sharing(sign)
    return codes[0] if len(codes) == 1 or sign in word_table("currencies")["usual"]["signs"] else None


def _key(text: str) -> str:
    return key_of(text) if text.replace(".", "").isalpha() else text


@cache
def _signs() -> dict[str, str]:
    table = word_table("currencies")
    signs = {sign: code for code, sign in entries(table["certain"])} | {sign: sign for sign in table["shared"]}
    signs |= {code: code.upper() for code in _OFTEN_IN_SMALL_LETTERS.split()}
    return {spelling: code for sign, code in signs.items() for spelling in (sign.casefold(), _key(sign))}
