"""The keys under which names of towns and regions are looked up."""

import tomllib
from collections.abc import Sequence
from functools import cache
from typing import Any

from .countries import ASSETS
from .spelling import folded, words


@cache
def vocabulary() -> dict[str, Any]:
    return tomllib.loads((ASSETS / "words.toml").read_text(encoding="utf-8"))


@cache
def listed(name: str) -> frozenset[str]:
    """One of the lists in words.toml."""
    return frozenset(map(folded, vocabulary()[name].split()))


def name_words(text: str) -> list[str]:
    short = vocabulary()["short"]
    return [short.get(word, word) for word in words(text)]


def keys_of(parts: Sequence[str]) -> list[str]:
    """A name as it is written, and then without the words for its kind and its links."""
    kinds, links = listed("kinds"), listed("links")
    whole = "".join(parts)
    parts = parts[2:] if "".join(parts[:2]) in kinds and len(parts) > 2 else parts
    kept = [word for at, word in enumerate(parts) if word not in links or at in (0, len(parts) - 1)]
    bare = "".join(word for word in kept if word not in kinds and not word.isdigit())
    if not bare.isascii():
        ending = max((each for each in listed("endings") if bare.endswith(each)), key=len, default="")
        bare = bare.removesuffix(ending) if len(bare) > len(ending) + 1 else bare
    elif len(bare) < 3:
        bare = ""
    return [key for key in dict.fromkeys((whole, bare)) if key]


def first_name(name: str) -> str:
    """The key of “Frankfurt” in “Frankfurt am Main” or “Frankfurt (Oder)”; empty for a name without such a tail."""
    head = name_words(name.replace("/", "(").partition("(")[0])
    end = next((at for at, word in enumerate(head) if at and word in listed("links")), len(head))
    return "".join(head[:end]) if end < len(name_words(name)) else ""
