"""The questions that are put to the second release, commit 0c9772b, and to the present code.

Saved studies and sets of parts must keep their figures. A table must keep them when its disruptions strike at once, as
they did in that release. Wording, and which plan is recommended, are not compared.
"""

import json
import math
import shlex
import tempfile
import warnings
from pathlib import Path

import openpyxl

import core
from core.study import Settings

from ..programs import attributes, read_csv, records, run, run_for_json

HERE = Path(__file__).parent
STORED = HERE / "stored"
COMMANDS = [
    "solve stored/housing.json",
    "solve stored/housing.xlsx --against tail --intervals 3",
    "solve stored/housing.json --max-tail-cost 3170000 --set stock=3weeks --rate USD=0.95 --verbose",
    "solve stored/housing.json --max-tail-cost 1",
    "solve stored/quotes.json --against tail --intervals 2 --set demand=200000/year",
    "solve stored/history.json --against tail --intervals 2",
    "solve stored/bids.json --part HSG-200 --against tail --intervals 2",
    "solve samples/quotes.xlsx --against tail --intervals 2 --set demand=240000/year --set shortage_cost=40"
    " --set stock=2weeks --set max_suppliers=2 --rate CNY=0.128 --rate PLN=0.232 --rate USD=0.92",
    "solve samples/bids.csv --part HSG-200 --max-tail-cost inf --set max_suppliers=2",
    "evaluate stored/housing.json --supplier Ningbo Brescia --max-tail-cost 3300000",
    "risk stored/history.xlsx --supplier Taichung Dongguan",
    "risk stored/housing.json --history cyclones --history samples/taiwan-earthquakes.csv",
    "sweep stored/housing.json --against tail --set max_suppliers=1 --workers 1 --vary rate:USD=0.9,1.1",
    "parts stored/orders.json --workers 1 --time-limit 600",
]
HELP = ["", "solve", "import", "evaluate", "risk", "sweep", "parts"]
_NOT_COMPARED = ("notes", "problems", "warnings", "settled", "Portfolio", "Highlight", "Recommended", "Assumed inputs")
_PORTFOLIO = (
    *("suppliers", "total_cost", "cost_breakdown", "tail_cost", "segregation", "normal_share", "expected_share"),
    *("extra_stock", "extra_capacity", "extra_recovery", "fill_rate", "cost_interval"),
)


def command(line):
    has_the_setting = "disruptions" in Settings.model_fields  # the release itself does not
    if has_the_setting and line.split()[1].startswith("samples/"):
        line += " --set disruptions=at_once"
    return _without_wording(run_for_json(line, HERE))


def _without_wording(data):
    """The same data, in which only the presence of the keys in _NOT_COMPARED shows."""
    if isinstance(data, dict):
        return {key: "present" if key in _NOT_COMPARED else _without_wording(value) for key, value in data.items()}
    return [_without_wording(value) for value in data] if isinstance(data, list) else data


def exports():
    """The CSV of a tail front, and the columns of the exports of a set of parts."""
    with tempfile.TemporaryDirectory() as name:
        folder, quoted = Path(name), shlex.quote(name)
        run(f"solve stored/housing.json --against tail --intervals 2 --csv {quoted}/plans.csv", HERE)
        outputs = f"--csv {quoted}/award.csv --xlsx {quoted}/award.xlsx --brief {quoted}/brief.html"
        parts = run_for_json(f"parts stored/bids.json --workers 1 {outputs}", HERE)
        return {
            "plans": _without_wording(read_csv(folder / "plans.csv")),
            "parts": _without_wording(parts),
            "award": read_csv(folder / "award.csv")["columns"],
            "award workbook": headers(openpyxl.load_workbook(folder / "award.xlsx")),
            "brief is html": "<html" in (folder / "brief.html").read_text(encoding="utf-8"),
        }


def headers(book):
    """The first row of each sheet of a workbook. That of the sheet Decision is a sentence, and is left out."""
    return {sheet.title: [] if sheet.title == "Decision" else list(next(sheet.values)) for sheet in book}


def python_api():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        study = core.load(STORED / "housing.json", settings={"stock": "3 weeks"}, rates={"USD": 0.95}, history=())
        one_part = core.load(STORED / "bids.json", part="HSG-200")
        steps = []
        (part,) = core.parts(
            STORED / "bids.json",
            settings={"shortage_multiple": 5},
            firm=None,
            primaries=None,
            merge=None,
            choices={},
            rates={},
            history=(),
            part="HSG-200",
            workers=1,
            scheduler=None,
            time_limit=600,
            on_progress=steps.append,
            should_stop=lambda: False,
        )
    front = core.solve(study, against="tail", intervals=2, time_limit=600, start=[["Ningbo"]], threads=2)
    cheapest = front.portfolios[0]
    found = {
        "front": attributes(front, "status") | {"table": records(front.table()), "dict": front.to_dict()},
        "runner up": attributes(front.runner_up, "suppliers", "total_cost"),
        "cheapest": attributes(core.solve(one_part, max_tail_cost=math.inf).portfolios[0], *_PORTFOLIO),
        "capped": core.evaluate(study, ["Ningbo", "Brescia"], max_tail_cost=3_300_000).to_dict(),
        "allocation": records(core.allocation(study, cheapest)),
        "recovery": records(core.recovery(study, cheapest, disrupted=cheapest.suppliers[:1])),
        "part": attributes(part, "part", "status", "problems") | {"dict": part.to_dict()},
        "its plans": [attributes(plan, *_PORTFOLIO) for plan in (part.today, part.plan)],
        "its progress": bool(steps),
    }
    found["front"]["dict"]["dominated"] = "present"
    return _without_wording(json.loads(json.dumps(found)))
