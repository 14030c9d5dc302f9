"""The `import` command on a long list, from a cold start."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from core.output.exports.spreadsheet import csv_bytes, workbook_bytes

from .families import ordinary
from .measuring import ROOT, heading, row, timed


def run() -> Iterator[str]:
    table = pd.DataFrame(ordinary(5000)["suppliers"])
    towns = pd.read_csv(ROOT / "sample_instances" / "suppliers.csv").sample(len(table), replace=True, random_state=1)
    by_town = table.drop(columns=["latitude", "longitude"]).assign(city=[*towns["name"]], country=[*towns["country"]])
    files = {
        "10 rows, CSV": csv_bytes(table[:10]),
        "5,000 rows, CSV": csv_bytes(table),
        "5,000 rows, XLSX": workbook_bytes({"List": table}),
        "5,000 rows in 14 towns, no coordinates": csv_bytes(by_town),
    }
    yield heading("File", "Seconds", "Times the first row")
    base = None
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            (path := Path(folder) / "list").write_bytes(content)
            command = [sys.executable, "-m", "core", "import", str(path)]
            seconds = timed(partial(subprocess.run, command, cwd=ROOT, check=True, capture_output=True))
            base = base or seconds
            yield row(name, f"{seconds:.1f}", f"{seconds / base:.1f}")
