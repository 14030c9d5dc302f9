"""The keys under which names of towns and regions are looked up."""

import tomllib
from collections.abc import Sequence
from functools import cache
from typing import Any

from .countries import ASSETS
from .spelling import folded, words


@cache
def vocabulary() -> dict[str, Any]:
    """Return the content of words.toml."""
    return tomllib.loads((ASSETS / "words.toml").read_text(encoding="utf-8"))


@cache
def listed(name: str) -> frozenset[str]:
    """Return one of the lists in words.toml, without case or accents."""
    return frozenset(map(folded, vocabulary()[name].split()))


def name_words(text: str) -> list[str]:
    """Return the words of a name, with “Saint”, “Fort” and the like in their short forms."""
    short = vocabulary()["short"]
    return [short.get(word, word) for word in words(text)]


def keys_of(parts: Sequence[str]) -> list[str]:
    """Return the keys of a name's words: the name as written, and then, if it differs, the bare name.

    The bare name lacks words for the kind of place, such as “City” or “市”, and linking words, such as “am”.
    """
    kinds, links = listed("kinds"), listed("links")
    whole = "".join(parts)
    if len(parts) > 2 and "".join(parts[:2]) in kinds:  # a kind in two words, as in “Thành phố”
        parts = parts[2:]
    kept = [word for at, word in enumerate(parts) if word not in links or at in (0, len(parts) - 1)]
    bare = "".join(word for word in kept if word not in kinds and not word.isdigit())
    if not bare.isascii():
        ending = max((each for each in listed("endings") if bare.endswith(each)), key=len, default="")
        if len(bare) > len(ending) + 1:
            bare = bare.removesuffix(ending)
        bare = bare.removeprefix(next((each for each in listed("beginnings") if bare.startswith(each)), ""))
    elif len(bare) < 3:
        bare = ""
    return [key for key in dict.fromkeys((whole, bare)) if key]


def first_name(name: str) -> str:
    """Return the key of “Frankfurt” for “Frankfurt am Main” or “Frankfurt (Oder)”; "" if there is no such ending."""
    head = name_words(name.replace("/", "(").partition("(")[0])
    end = next((at for at, word in enumerate(head) if at and word in listed("links")), len(head))
    return "".join(head[:end]) if end < len(name_words(name)) else ""
