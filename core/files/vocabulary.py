"""Load the word tables in assets/, and match text against them."""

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
_FIRST_UNSPACED = "\u1100"  # Korean, Japanese and Chinese letters come after those of the other languages
_LONGEST_PHRASE = 7


@cache
def word_table(name: str) -> dict[str, Any]:
    return tomllib.loads((_ASSETS / f"{name}.toml").read_text(encoding="utf-8"))


def entries(section: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield the language or system, and the phrase, for each phrase of a section."""
    for language, line in section.items():
        if isinstance(line, str):
            yield from ((language, phrase.strip()) for phrase in line.split(","))


@lru_cache(maxsize=2**15)
def key_of(text: str) -> str:
    """Return a phrase without case, accents, spaces, punctuation and plurals. A sign is its own key."""
    key = "".join(word.removesuffix("s") if len(word) > 4 else word for word in words(text))
    return re.sub("(?<=[aou])e", "", key) or text.strip()


@cache
def meanings(group: str) -> dict[str, str]:
    """Return, for a group of words.toml such as "status", the section that lists each phrase, by its key."""
    return {key_of(phrase): name for name, part in word_table("words")[group].items() for _, phrase in entries(part)}


@cache
def listed(group: str, section: str) -> frozenset[str]:
    return frozenset(key_of(phrase) for _, phrase in entries(word_table("words")[group][section]))


@cache
def part_words(name: str) -> frozenset[str]:
    """Return the keys of one line of part_words.toml."""
    return frozenset(key_of(phrase) for _, phrase in entries({name: word_table("part_words")[name]}))


@lru_cache(maxsize=4096)
def has_word_starting(name: str, header: str) -> bool:
    """Return True if a word of a header begins with one of `part_words(name)`, or holds one in an unspaced script."""
    starts, whole = tuple(part_words(name)), key_of(header[:200])
    inside = any(start in whole for start in starts if start >= _FIRST_UNSPACED)
    return inside or any(key_of(word).startswith(starts) for word in (*words(header[:200]), header[:200]))


def has_phrase(name: str, text: str) -> bool:
    """Return True if a text holds one of `part_words(name)` as whole words."""
    known = part_words(name)
    return key_of(text[:200]) in known or any(key for key, _ in phrases_in(tokens_of(text[:200], known), known))


def tokens_of(text: str, known: Container[str] = (), *, compounds: bool = False) -> list[str]:
    """Split text into words, numbers and signs. Unspaced scripts and `compounds` are cut into `known` words."""
    found: list[str] = []
    for token in _TOKEN.findall(unicodedata.normalize("NFKC", text.replace("º", "°"))):
        unspaced = bool(_UNSPACED.search(token))
        if (unspaced or (compounds and token.isalpha())) and len(token) < 40 and key_of(token) not in known:
            found += _cut(token, known, unspaced)
        elif token not in _PUNCTUATION:
            found.append(token)
    return found


def phrases_in(tokens: Sequence[str], known: Container[str]) -> Iterator[tuple[str | None, str]]:
    """Yield, from the left, the key and text of the longest known phrase. The key of an unknown word is None."""
    start = 0
    while start < len(tokens):
        ends = range(min(len(tokens), start + _LONGEST_PHRASE), start, -1)
        key, end = next(((k, e) for e in ends if (k := joined(tokens[start:e])) in known), (None, start + 1))
        yield key, " ".join(tokens[start:end])
        start = end


def joined(tokens: Sequence[str]) -> str:
    return "".join(map(key_of, tokens))


def _cut(word: str, known: Container[str], unspaced: bool) -> list[str]:
    """Return the cut that leaves fewest letters unknown, in fewest pieces. A compound must be wholly known."""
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
