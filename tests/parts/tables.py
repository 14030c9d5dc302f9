"""Small tables of parts, and reading them."""

import csv
import io
from datetime import date, timedelta

from core.files.importing import read_sources
from core.files.source import Source
from core.output.exports.spreadsheet import sheets_bytes
from tests.studies import ROOT

BIDS = """Part number,Annual volume,Supplier,City,Country,Unit price,Lead time (weeks),Current share
HSG-100,5200,Alder,Graz,AT,48,4,100%
HSG-100,5200,Birch,Pune,IN,49,2,0%
SCR-004,520000,Alder,Graz,AT,0.04,2,100%
SEL-7,1040,Cedar,Ningbo,CN,3,6,100%
"""
ORDER_HEADER = "PO number,Order date,Part,Supplier,Quantity,Unit price,Promised date,Received date,Rejected,Status"


def read(content, *second, settings=None, **choices):
    files = [
        Source(f"table{number}", each.encode() if isinstance(each, str) else each)
        for number, each in enumerate((content, *second))
    ]
    return read_sources(files, choices, settings, many_parts=True)


def parts_of(content, *second, **options):
    return read(content, *second, **options).require_parts()


def sample(name):
    return parts_of((ROOT / "sample_instances" / name).read_bytes())


def said(parts, part=None):
    return " ".join(map(str, parts.notes_on(part) if part else parts.notes))


def prices(parts):
    return {(name, s.name): s.unit_price for name in parts.parts for s in parts.study(name).suppliers}


def workbook(**sheets):
    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    return sheets_bytes(
        {name: [[*map(cell, row)] for row in csv.reader(io.StringIO(text))] for name, text in sheets.items()}, {}
    )


def line(day, part="P", supplier="A", quantity=100, price=10, *, wait=28, late=0, rejected=0, status="Closed"):
    """An order line, `day` days after the start of 2023."""
    ordered = date(2023, 1, 1) + timedelta(day)
    due = ordered + timedelta(wait)
    return f"PO{day},{ordered},{part},{supplier},{quantity},{price},{due},{due + timedelta(late)},{rejected},{status}"


def history(*lines):
    return "\n".join([ORDER_HEADER, *lines])
