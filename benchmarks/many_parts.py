"""The `parts` command from a cold start: on invented order histories of growing size, and on public ones."""

import csv
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from .measuring import ROOT, heading, row

_LINES_A_PART = 50
_TOWNS = [("Graz", "AT"), ("Pune", "IN"), ("Ningbo", "CN"), ("Monterrey", "MX"), ("Dayton", "US"), ("Izmir", "TR")]
_SCMS = ["--firm", "48.78,9.18", "--choose", "name=Manufacturing Site", "--choose", "part=Item Description"]
# AdventureWorks' files have no headers.
_ADVENTURE_WORKS = {
    "PurchaseOrderDetail": "PurchaseOrderID PurchaseOrderDetailID DueDate OrderQty ProductID UnitPrice LineTotal "
    "ReceivedQty RejectedQty StockedQty ModifiedDate",
    "PurchaseOrderHeader": "PurchaseOrderID RevisionNumber Status EmployeeID VendorID ShipMethodID OrderDate ShipDate "
    "SubTotal TaxAmt Freight TotalDue ModifiedDate",
    "Vendor": "BusinessEntityID AccountNumber Name CreditRating PreferredVendorStatus ActiveFlag "
    "PurchasingWebServiceURL ModifiedDate",
}


def invented_orders(path: Path, parts: int) -> None:
    """Write two years of order lines. A part has one to four of the sites, which number a tenth of the parts."""
    chance = random.Random(1)
    sites = [(f"Site {number}", *chance.choice(_TOWNS), chance.randint(7, 70)) for number in range(max(4, parts // 10))]
    with path.open("w", newline="", encoding="utf-8") as file:
        out = csv.writer(file)
        out.writerow(
            [
                "Part number",
                "Supplier",
                "City",
                "Country",
                "Quantity",
                "Unit price",
                "Order date",
                "Promised date",
                "Received date",
            ]
        )
        for part in range(parts):
            price, lot = 10 ** chance.uniform(-1, 2), 10 ** chance.uniform(1, 3.5)
            offers = [
                (site, price * chance.uniform(1, 1.2))
                for site in chance.sample(sites, chance.choice([1, 1, 2, 2, 3, 4]))
            ]
            for _ in range(_LINES_A_PART):
                (*site, wait), paid = chance.choice(offers)
                ordered = date(2023, 1, 1) + timedelta(chance.randrange(730))
                due = ordered + timedelta(wait)
                late = timedelta(30 if chance.random() < 0.001 else chance.randint(-2, 4))
                out.writerow(
                    [f"P-{part}", *site, round(lot * chance.uniform(0.5, 1.5)), f"{paid:.4f}", ordered, due, due + late]
                )


def adventure_works(data: Path, folder: Path) -> list[str]:
    """Copy its three tables into `folder` with headers, and return the arguments that read them as one history."""
    for name, header in _ADVENTURE_WORKS.items():
        (folder / f"{name}.tsv").write_bytes(
            "\t".join(header.split()).encode() + b"\n" + (data / f"{name}.csv").read_bytes()
        )
    lines, orders, vendors = (str(folder / f"{name}.tsv") for name in _ADVENTURE_WORKS)
    return [lines, "--merge", orders, "--merge", vendors]


def run(
    data: Path | None = None,
    sizes: Sequence[int] = (200, 2000),
    workers: int | None = None,
    released: Path | None = None,
) -> Iterator[str]:
    """Yield the lines of a Markdown table with a row for each file.

    Args:
        data: The folder of the public files. Without it, only invented histories are timed.
        sizes: The numbers of parts in the invented histories.
        workers: The number of worker processes, by default one for each core.
        released: A checkout of an earlier release. Its command, which solves at once, is then timed on each file too.
    """
    columns = ["File", "Parts", "With a plan", "Seconds", "CPU seconds", "CPU ms a part", "Largest process, MB"]
    if released:
        columns += ["CPU seconds of the release, at once", "Ratio"]
    yield heading(*columns)
    with tempfile.TemporaryDirectory() as name:
        for title, arguments in _files(Path(name), data, sizes).items():
            if workers:
                arguments += ["--workers", str(workers)]
            now = _timed_command(ROOT, arguments)
            per_part = 1000 * now.cpu_seconds / now.parts
            figures = (now.parts, now.with_plan, now.seconds, now.cpu_seconds, per_part, now.megabytes)
            cells = [f"{figure:,.0f}" for figure in figures]
            if released:
                then = _timed_command(released, arguments)
                cells += [f"{then.cpu_seconds:,.0f}", f"{now.cpu_seconds / then.cpu_seconds:.1f}"]
            yield row(title, *cells)


def _files(folder: Path, data: Path | None, sizes: Sequence[int]) -> dict[str, list[str]]:
    """Write the files that are needed into `folder`, and return the command's arguments by the row's title."""
    files = {}
    for size in sizes:
        invented_orders(path := folder / f"{size}.csv", size)
        files[f"Invented, {size * _LINES_A_PART:,} lines"] = [str(path)]
    if data:
        public = data.resolve() / "parts"
        files["SCMS, 10,324 lines"] = [str(public / "SCMS_Delivery_History_Dataset.csv"), *_SCMS]
        files["AdventureWorks, 8,845 lines"] = adventure_works(public / "adventureworks", folder)
    return files


class _Timing(NamedTuple):
    parts: int
    with_plan: int
    seconds: float
    cpu_seconds: float
    megabytes: float


def _timed_command(checkout: Path, arguments: list[str]) -> _Timing:
    start = time.perf_counter()
    command = [sys.executable, "-m", "core", "parts", *arguments, "--json"]
    with subprocess.Popen(command, cwd=checkout, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        parts = json.load(process.stdout)["parts"]
        _, _, usage = os.wait4(process.pid, 0)  # it includes the workers, which the command has waited for
    return _Timing(
        len(parts),
        sum(part["plan"] is not None for part in parts),
        time.perf_counter() - start,
        usage.ru_utime + usage.ru_stime,
        usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
    )
