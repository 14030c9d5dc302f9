"""Normalise text, so that different spellings of one name compare equal."""

import re
import unicodedata

_LATIN = {"đ": "d", "ð": "d", "ł": "l", "ø": "o", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th", "ħ": "h"}
_ARABIC = {"\u0629": "\u0647", "\u0649": "\u064a", "\u06cc": "\u064a", "\u06a9": "\u0643"}  # forms of heh, yeh and kaf
_LETTERS = str.maketrans(_LATIN | _ARABIC)
# Accents, the optional vowel marks of Hebrew and Arabic, and apostrophes.
_SILENT = re.compile(r"[\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u05f3\u0640\u064b-\u065f\u0670'’‘`ʻʼ]")
_ASCII_WORD = re.compile(r"[a-z0-9]+")
# The scripts of India, Thailand, Laos, Myanmar and Cambodia write vowels as marks, which \w does not match.
_WORD = re.compile(r"(?:[^\W_]|[\u0900-\u0963\u0981-\u0df3\u0e31-\u0e3a\u0e47-\u0ecd\u102b-\u103e\u17b6-\u17d3])+")


def words(text: str) -> list[str]:
    """Return the words of a text, without case, accents or punctuation."""
    if text.isascii():
        return _ASCII_WORD.findall(text.lower().replace("'", "").replace("`", ""))
    return _WORD.findall(_SILENT.sub("", unicodedata.normalize("NFKD", text).casefold()).translate(_LETTERS))


def folded(text: str) -> str:
    """Return the words of a text joined without spaces, so that “Hải Phòng” equals “Haiphong”."""
    return "".join(words(text))
