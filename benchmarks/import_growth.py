"""Reading a quote sheet at its usual size and at ten times that. Linear time gives a ratio near 10."""

import os
import random
import time
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from core.files.importing import read
from core.output.exports.spreadsheet import csv_bytes, workbook_bytes

from .measuring import heading, row

_SIZES = (1_000, 10_000)
_SETTINGS = {"currency": "USD", "exchange_rates": {"EUR": 1.08, "MXN": 0.055}}


def quotes(count: int, *, worded: bool) -> pd.DataFrame:
    """`worded` figures have their units in the cells, which makes nearly every cell a text of its own."""
    rng = random.Random(count)

    def figure(value: float, words: str) -> Any:
        return f"{value:,} {words}" if worded else value

    return pd.DataFrame(
        {
            "Supplier": f"Supplier {number}",
            "Latitude": round(rng.uniform(36, 60), 4),
            "Longitude": round(rng.uniform(-5, 30), 4),
            "Status": rng.choice(["Quote"] * 9 + ["Blocked"]),
            "Unit price": figure(round(rng.uniform(3, 6), 2), "each"),
            "Currency": rng.choice(["USD", "EUR", "MXN"]),
            "Freight (USD)": round(rng.uniform(0, 0.1), 2),
            "Lead time (days)": figure(rng.randint(1, 12), rng.choice(["days", "weeks"])),
            "Tooling": figure(rng.randint(0, 90_000), "EUR"),
            "Annual capacity": figure(rng.randint(1_000, 900_000), rng.choice(["pcs", "pcs/month"])),
        }
        for number in range(count)
    )


def run() -> Iterator[str]:
    ways: dict[str, Callable[[int], bytes]] = {
        "CSV": lambda count: csv_bytes(quotes(count, worded=False)),
        "CSV, units in the cells": lambda count: csv_bytes(quotes(count, worded=True)),
        "XLSX": lambda count: workbook_bytes({"Quotes": quotes(count, worded=False)}),
    }
    _seconds(csv_bytes(quotes(20, worded=True)))  # the word tables load once
    yield heading("Quote sheet", *(f"{size:,} rows, CPU seconds" for size in _SIZES), "Ratio")
    for name, save in ways.items():
        usual, large = (_seconds(save(size)) for size in _SIZES)
        yield row(name, f"{usual:.2f}", f"{large:.2f}", f"{large / usual:.1f}")


def _seconds(content: bytes) -> float:
    start = _cpu()
    read(content, "quotes", {}, _SETTINGS).require()
    return _cpu() - start


def _cpu() -> float:
    """With that of the process that opens a workbook."""
    return time.process_time() + sum(os.times()[2:4])
