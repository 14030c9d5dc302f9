"""Decode a file, in whatever encoding it was saved."""

import codecs
import re

from ...study import refusal
from ..questions import ImportLog

ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
    "mac_roman": "Western, old Mac",
    "cp850": "Western, DOS",
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_STRAY = re.compile("[\udc80-\udcff]")
_ODD = re.compile("[^À-ÿŒœŠšŽž€£¥°ªº‘’“”–—®©™²\u00a0]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def decoded(content: bytes, log: ImportLog) -> str:
    """Return the text, or raise InputError. A legacy code page is guessed, shown, and open to correction."""
    encoding = log.choices.get("encoding")
    text = None if encoding and encoding not in ENCODINGS else _unicode(content)
    if text is None:
        text = _legacy(content.removeprefix(codecs.BOM_UTF8), log)
    if len(_CONTROL.findall(text[:4000])) > max(2, len(text[:4000]) // 100):
        raise refusal(
            "File", "it is not text, nor a kind of file that can be read here. Save it again, a table as CSV or XLSX."
        )
    return text.lstrip("\ufeff")


def _unicode(content: bytes) -> str | None:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), "utf-8")
    start = content[:2000]
    if encoding == "utf-8" and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding)
    except UnicodeError:
        if encoding == "utf-8":
            return None
        raise refusal("File", f"its {encoding.upper()} text is damaged or cut short. Save it again.") from None


def _legacy(content: bytes, log: ImportLog) -> str:
    def read(encoding: str) -> str:
        text = content.decode(encoding, "surrogateescape" if encoding == "utf-8" else "replace")
        return _STRAY.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text)

    chosen = log.choices.get("encoding")
    if chosen and chosen not in ENCODINGS:
        try:
            return content.decode(chosen)
        except (LookupError, ValueError):
            raise refusal("Encoding", f"the file cannot be read as “{chosen}”. Try {', '.join(ENCODINGS)}.") from None
    guess = _guess(content)
    from .code_pages import most_sensible  # it loads the word lists and the gazetteer

    guess = guess if guess == "utf-8" or chosen else most_sensible(content, [guess, *list(ENCODINGS)[1:]])
    text = read(chosen or guess)
    sample = re.search(r"[^\W\d]{0,15}[^\x00-\x7f][^\W\d]{0,15}", text)
    doubt = f"it is not plain UTF-8, and was read as {ENCODINGS[chosen or guess]}."
    check = f" Check that “{sample[0]}” is spelled right." if sample else ""
    log.ask("encoding", "Encoding", doubt + check, ENCODINGS, guess)
    return text


def _guess(content: bytes) -> str:
    """Return the likeliest code page, judging only by the pattern of the bytes."""
    mostly = content.decode("utf-8", "surrogateescape")
    strays = len(_STRAY.findall(mostly))
    if sum(letter > "\x7f" for letter in mostly) >= 2 * strays:
        return "utf-8"
    runs = re.findall(rb"[\x80-\xff]+", content)
    letters = b"".join(runs).decode("cp1252", "replace")
    # Western accents stand alone and are letters. Other scripts come in runs, or read as odd signs.
    if len(letters) < 2 * len(runs) and len(_ODD.findall(letters)) < len(letters) / 4:
        return "cp1252"
    # The everyday letters of Chinese and Korean are pairs of high bytes, and Korean's end sooner.
    leads = [lead for run in runs for lead in run[::2] if lead >= 0xB0]
    if leads and not any(len(run) % 2 for run in runs) and sum(lead <= 0xD7 for lead in leads) > 0.9 * len(leads):
        return "cp949" if max(leads) <= 0xC8 else "gb18030"
    from charset_normalizer import from_bytes

    lines = b"\n".join(re.findall(rb"[A-Za-z ]{0,20}[\x80-\xff][^\n,;\t]*", content)[:2000])
    best = from_bytes(lines, cp_isolation=list(ENCODINGS)[1:-2]).best()
    return best.encoding if best and best.encoding in ENCODINGS else "cp1252"
