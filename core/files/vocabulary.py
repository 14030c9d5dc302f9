"""The word tables in assets/, and how text is matched against them."""

import re
import tomllib
import unicodedata
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from ..places.spelling import words

_ASSETS = Path(__file__).with_name("assets")
_TOKEN = re.compile(r"[A-Z]{1,3}\$|\$US|U\$S|[mM][23]\b|\d+(?:[.,' ]\d{3})*(?:[.,]\d+)?|[^\W\d_]+|[^\w\s]")
_PUNCTUATION = frozenset(".,:;-–—_'’\"“”()[]{}*#°º?!|")
_UNSPACED = re.compile(r"[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]")  # Chinese, Japanese and Korean
_LONGEST_PHRASE = 7


@cache
def word_table(name: str) -> dict[str, Any]:
    return tomllib.loads((_ASSETS / f"{name}.toml").read_text(encoding="utf-8"))


def entries(section: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Each phrase of a section, after the language or system that lists it."""
    for language, line in section.items():
        if isinstance(line, str):
            yield from ((language, phrase.strip()) for phrase in line.split(","))


@lru_cache(maxsize=2**15)
def key_of(text: str) -> str:
    """What is left of a phrase without case, accents, spaces, punctuation and plurals. A sign is its own key."""
    key = "".join(word.removesuffix("s") if len(word) > 4 else word for word in words(text))
    return re.sub("(?<=[aou])e", "", key) or text.strip()


@cache
def meanings(group: str) -> dict[str, str]:
    """For a group of words.toml, such as "status": the section that lists each phrase, by its key."""
    return {key_of(phrase): name for name, part in word_table("words")[group].items() for _, phrase in entries(part)}


@cache
def listed(group: str, section: str) -> frozenset[str]:
    return frozenset(key_of(phrase) for _, phrase in entries(word_table("words")[group][section]))


def tokens_of(text: str, known: Container[str] = (), *, compounds: bool = False) -> list[str]:
    """Words, numbers and signs. Unspaced scripts are cut into `known` words, and so are `compounds` as in German."""
    found: list[str] = []
    for token in _TOKEN.findall(unicodedata.normalize("NFKC", text.replace("º", "°"))):
        unspaced = bool(_UNSPACED.search(token))
        if (unspaced or (compounds and token.isalpha())) and len(token) < 40 and key_of(token) not in known:
            found += _cut(token, known, unspaced)
        elif token not in _PUNCTUATION:
            found.append(token)
    return found


def phrases_in(tokens: Sequence[str], known: Container[str]) -> Iterator[tuple[str | None, str]]:
    """From left to right, the key of the longest known phrase and its text; None for a word that is not known."""
    start = 0
    while start < len(tokens):
        ends = range(min(len(tokens), start + _LONGEST_PHRASE), start, -1)
        key, end = next(((k, e) for e in ends if (k := joined(tokens[start:e])) in known), (None, start + 1))
        yield key, " ".join(tokens[start:end])
        start = end


def joined(tokens: Sequence[str]) -> str:
    return "".join(map(key_of, tokens))


def _cut(word: str, known: Container[str], unspaced: bool) -> list[str]:
    """The cut that leaves fewest letters unknown, in fewest pieces. A compound is cut only if all of it is known."""
    best: dict[int, tuple[int, int, list[str]]] = {0: (0, 0, [])}
    for end in range(1, len(word) + 1):
        shortest = 1 if unspaced else 2 if end == len(word) else 3
        ways = [
            (unknown + (0 if is_known else end - start), count + 1, [*pieces, word[start:end]])
            for start, (unknown, count, pieces) in best.items()
            if end - start >= shortest and ((is_known := key_of(word[start:end]) in known) or unspaced)
        ]
        if ways:
            best[end] = min(ways)
    return best[len(word)][2] if len(word) in best else [word]
