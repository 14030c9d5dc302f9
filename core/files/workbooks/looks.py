"""Read what the fast reader leaves out: hidden rows and columns, number formats, and formulas that have no value.

It runs in the workbook's own process, and so imports nothing from this package. Rows and columns count from 0.
"""

import contextlib
import io
import posixpath
import re
import zipfile
from collections import Counter, defaultdict
from functools import cache
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

Looks = dict[str, Any]
_BUILT_IN = {9: "0%", 10: "0.00%"}
_TELLING = re.compile(r'[%$€£¥₹₩"\\]|[^\x00-\x7f]|^0{2,}$')  # a format that may show a unit, or leading zeros
_ROW = re.compile(rb"<(?:\w+:)?row\b([^>]*\b(?:hidden=\"(?:1|true)|ht=\"0(?:\.\d+)?)\"[^>]*)>")
_COLUMNS = re.compile(rb"<(?:\w+:)?col\b([^>]*\bhidden=\"(?:1|true)\"[^>]*)>")
_FILLED = re.compile(rb"<(?:\w+:)?c\b(?=[^>]*?\br=\"([A-Z]{1,3})(\d+)\")([^>]*)(?<!/)>(?!</)")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</(?:\w+:)?f>)(?:<(?:\w+:)?v>([^<]*))?")
_ROW_OR_CELL = re.compile(rb"<(?:\w+:)?(row|c)\b([^>]*)>")
_WITHOUT_ADDRESS = re.compile(rb"<(?:\w+:)?(?:row|c)(?=[\s>/])(?![^>]*\sr=)")
_STYLE = re.compile(rb"\bs=\"(\d+)\"")


def looks_of(content: bytes) -> dict[str, Looks]:
    """Return the looks of each sheet by its name. If they cannot be read, it is empty, and only the values count."""
    with contextlib.suppress(Exception):  # a damaged file fails in many ways
        if not content.startswith(b"PK"):
            return _of_xls(content)
        archive = zipfile.ZipFile(io.BytesIO(content))
        return _of_ods(archive) if "content.xml" in archive.namelist() else _of_xlsx(archive)
    return {}


def _of_xlsx(archive: zipfile.ZipFile) -> dict[str, Looks]:
    def parsed(name: str) -> ElementTree.Element:
        return ElementTree.fromstring(archive.read(name))

    formats: dict[bytes, str] = {}
    struck: set[bytes] = set()
    if "xl/styles.xml" in archive.namelist():
        styles = parsed("xl/styles.xml")
        own = {int(f.attrib["numFmtId"]): f.attrib["formatCode"] for f in styles.iterfind("{*}numFmts/{*}numFmt")}
        codes = ((_BUILT_IN | own).get(int(xf.get("numFmtId", 0)), "") for xf in styles.iterfind("{*}cellXfs/{*}xf"))
        formats = {b"%d" % style: code for style, code in enumerate(codes) if _TELLING.search(code)}
        fonts = [font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font")]
        lined = {str(n) for n, line in enumerate(fonts) if line is not None and line.get("val", "1") in ("1", "true")}
        used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        struck = {b"%d" % style for style, xf in used if xf.get("fontId") in lined}
    targets = {link.get("Id"): link.attrib["Target"] for link in parsed("xl/_rels/workbook.xml.rels")}
    links = {
        sheet.attrib["name"]: next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        for sheet in parsed("xl/workbook.xml").iterfind("{*}sheets/{*}sheet")
    }
    paths = {name: posixpath.normpath(posixpath.join("xl", targets[link])).lstrip("/") for name, link in links.items()}
    by_excel = b"fullCalcOnLoad" not in archive.read("xl/workbook.xml")
    return {
        name: _of_xlsx_sheet(_with_addresses(archive.read(path)), formats, struck, by_excel)
        for name, path in paths.items()
    }


def _with_addresses(xml: bytes) -> bytes:
    """Return a sheet with an address on every row and cell. Some report tools leave them to follow from the order."""
    row = column = 0

    def addressed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = re.search(rb'\sr="([A-Z]*)(\d+)"', tag[2])
        if tag[1] == b"row":
            row, column = int(given[2]) if given else row + 1, -1
            address = str(row)
        else:
            column = _index(given[1]) if given else column + 1
            address = f"{_letters(column)}{row}"
        name = tag[0][: tag.end(1) - tag.start()]
        return tag[0] if given else name + f' r="{address}"'.encode() + tag[2] + b">"

    return _ROW_OR_CELL.sub(addressed, xml) if _WITHOUT_ADDRESS.search(xml) else xml


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _of_xlsx_sheet(xml: bytes, formats: dict[bytes, str], struck: set[bytes], by_excel: bool) -> Looks:
    def number(attributes: bytes, name: bytes) -> int:
        found = re.search(rb'\b%b="(\d+)"' % name, attributes)
        return int(found[1]) if found else 0

    formatted, results = defaultdict(list), {}
    balance: Counter[int] = Counter()  # of a row, its cells that are struck through less the others
    height = width = 0
    has_formulas = bool(re.search(rb"[<:]f[ >/]", xml))
    for cell in _FILLED.finditer(xml):
        row, column = int(cell[2]) - 1, _index(cell[1])
        height, width = max(height, row + 1), max(width, column + 1)
        style = found[1] if (formats or struck) and (found := _STYLE.search(cell[3])) else b""
        if style in formats:
            formatted[formats[style]].append((row, column))
        if struck:
            balance[row] += 1 if style in struck else -1
        if has_formulas and (formula := _FORMULA.match(xml, cell.end())) and b't="str"' not in cell[3]:
            results[row, column] = formula[1] or b""
    # A program that writes formulas without working them out saves no result, or 0 for every one.
    never = {b"", b"0"} if set(results.values()) <= {b"", b"0"} and not by_excel else {b""}
    spans = ((number(found, b"min") - 1, min(width, number(found, b"max"))) for found in _COLUMNS.findall(xml))
    return {
        "size": (height, width),
        "formats": formatted,
        "uncalculated": [cell for cell, result in results.items() if result in never],
        "hidden_rows": [row for found in _ROW.findall(xml) if 0 <= (row := number(found, b"r") - 1) < height]
        + [row for row, count in balance.items() if count > 0],
        "hidden_columns": [column for span in spans for column in range(*span)],
    }


@cache
def _index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _of_xls(content: bytes) -> dict[str, Looks]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    codes = {style: book.format_map[xf.format_key].format_str or "" for style, xf in enumerate(book.xf_list)}
    formats = {style: code for style, code in codes.items() if _TELLING.search(code)}
    found = {}
    for sheet in book.sheets():
        formatted = defaultdict(list)
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in formats:
                    formatted[formats[cell.xf_index]].append((row, column))
        found[sheet.name] = {
            "formats": formatted,
            "hidden_rows": [row for row, info in sheet.rowinfo_map.items() if info.hidden],
            "hidden_columns": [column for column, info in sheet.colinfo_map.items() if info.hidden],
        }
    return found


def _of_ods(archive: zipfile.ZipFile) -> dict[str, Looks]:
    found: dict[str, Looks] = {}
    looks: Looks = {}
    passed = {"row": 0, "column": 0, "cell": 0}
    rows = range(0)

    def span(kind: str, repeats: str) -> range:
        """Return the positions that an element stands for. A long run is the empty rest of the sheet."""
        start, passed[kind] = passed[kind], passed[kind] + int(repeats)
        return range(start, min(passed[kind], start + 1000))

    def opened(tag: str, given: dict[str, str]) -> None:
        nonlocal looks, rows
        hidden = given.get("table:visibility", "visible") != "visible"
        across = given.get("table:number-columns-repeated", "1")
        if tag == "table:table":
            looks = found[given["table:name"]] = {"formats": defaultdict(list), "hidden_rows": [], "hidden_columns": []}
            passed.update(row=0, column=0)
        elif tag == "table:table-column":
            columns = span("column", across)
            looks["hidden_columns"] += columns if hidden else []
        elif tag == "table:table-row":
            rows, passed["cell"] = span("row", given.get("table:number-rows-repeated", "1")), 0
            looks["hidden_rows"] += rows if hidden else []
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            columns, currency = span("cell", across), given.get("office:currency")
            if code := "0%" if given.get("office:value-type") == "percentage" else currency and f"[${currency}]":
                looks["formats"][code] += [(row, column) for row in rows[:10] for column in columns[:100]]

    parser = expat.ParserCreate()
    parser.StartElementHandler = opened
    parser.Parse(archive.read("content.xml"), True)
    return found
