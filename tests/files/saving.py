"""Tables saved in the ways that people save them."""

import csv
import io

import openpyxl
import xlwt
from odf import opendocument, table, text

from core.files.importing import read, read_sources
from core.files.source import Source
from tests.studies import ROOT

INPUTS = ROOT / "tests" / "files" / "inputs"


def sample_rows():
    with (ROOT / "sample_instances" / "suppliers.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    return [header, *([float(cell) if cell[-1:].isdigit() else cell for cell in row] for row in rows)]


def as_text(rows, separator=",", encoding="utf-8", end="\r\n"):
    file = io.StringIO()
    csv.writer(file, delimiter=separator, lineterminator=end).writerows(rows)
    return file.getvalue().encode(encoding)


def as_xlsx(rows, prepare=lambda book, sheet: None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    sheet = book.active
    for row in rows:
        sheet.append([None if cell == "" else cell for cell in row])
    prepare(book, sheet)
    book.save(file)
    return file.getvalue()


def as_xls(rows):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("List")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    book.save(file)
    return file.getvalue()


def as_ods(rows):
    book, sheet, file = opendocument.OpenDocumentSpreadsheet(), table.Table(name="List"), io.BytesIO()
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for value in row:
            kind = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
            line.addElement(cell := table.TableCell(**kind))
            cell.addElement(text.P(text=str(value)))
    book.spreadsheet.addElement(sheet)
    book.write(file)
    return file.getvalue()


def reading(content, settings=None, **choices):
    content = content.encode() if isinstance(content, str) else content
    return read(content, "list", {key.replace("__", ":"): value for key, value in choices.items()}, settings)


def headers(content, **choices):
    """The header of the column that each meaning was read from."""
    columns = reading(content, **choices).reading.tables[0].columns
    return {column.meaning: column.label for column in columns if column.meaning != "none"}


def joined(study, content, **choices):
    return read_sources([Source("second", content.encode())], choices, base=study)


def values(content, field, **choices):
    return [getattr(supplier, field) for supplier in reading(content, **choices).require().suppliers]


def remarks(content, **choices):
    found = reading(content, **choices)
    found.require()
    return "\n".join(map(str, found.remarks()))
