"""One spelling for names that people write in many ways."""

import re
import unicodedata

_LETTERS = str.maketrans({"đ": "d", "ð": "d", "ł": "l", "ø": "o", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th", "ħ": "h"})
_SILENT = re.compile(r"[\u0300-\u036f'’‘`ʻʼ]")
_WORD = re.compile(r"[^\W_]+")


def words(text: str) -> list[str]:
    """The words of a text, without case, accents or punctuation."""
    if text.isascii():
        return _WORD.findall(text.lower().replace("'", "").replace("`", ""))
    return _WORD.findall(_SILENT.sub("", unicodedata.normalize("NFKD", text).casefold()).translate(_LETTERS))


def folded(text: str) -> str:
    """A key that also ignores spaces, so that “Hải Phòng” equals “Haiphong”."""
    return "".join(words(text))
