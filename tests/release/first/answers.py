"""The questions that are put to the first release, commit d1dfbf5, and to the present code."""

import json
import shlex
import tempfile
import warnings
from pathlib import Path

import core

from ..programs import attributes, read_csv, records, run, run_for_json

HERE = Path(__file__).parent
COMMANDS = [
    "solve global.json",
    "solve paper.json --method search --time-limit 600 --set max_suppliers=2",
    "solve paper.json --method augmecon --intervals 2 --set max_suppliers=2 --set periods=2",
    "solve suppliers.xlsx --firm 48.78,9.18 --primary Penang --set demand=6000",
    "import suppliers.csv",
    "import suppliers.xlsx --merge suppliers.csv --choose country=none",
    "import paper.json",
    "evaluate global.json --supplier Shenzhen Penang",
    "risk global.json --supplier Shenzhen Dongguan --given 'Port closure (illustrative)'",
    "sweep global.json --set max_suppliers=2 --workers 1 --time-limit 600"
    " --vary scale:capacity:country:China=0,100% --vary scale:demand=+20%",
    "evaluate global.json --supplier Nobody",
]
HELP = ["", "solve", "import", "evaluate", "risk", "sweep"]


def command(line):
    return run_for_json(line, HERE / "samples")


def exported_csv():
    with tempfile.TemporaryDirectory() as folder:
        run(f"solve global.json --set max_suppliers=2 --csv {shlex.quote(folder)}/out.csv", HERE / "samples")
        return read_csv(Path(folder, "out.csv"))


def python_api():
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        core.load(HERE / "samples" / "suppliers.csv", firm=(48.78, 9.18), primaries=["Penang"], merge=None, choices={})
    study = core.load(HERE / "samples" / "global.json", settings={"max_suppliers": 2})
    progress = []
    front = core.solve(study, start=[["Shenzhen", "Penang"]], on_progress=progress.append, should_stop=lambda: False)
    pair = core.evaluate(study, ["Shenzhen", "Austin"])
    (swept,) = core.sweep(study, {"demand": [9000]}, workers=1)
    try:
        core.parse_study(study.to_dict() | {"settings": {"demand": -1}})
    except core.InputError as error:
        problems = [(type(problem.place).__name__, type(problem.message).__name__) for problem in error.problems]
    figures = "suppliers", "total_cost", "segregation", "cost_breakdown", "fill_rate", "cost_interval"
    found = {
        "warns": {warning.category.__name__: True for warning in told if warning.category is UserWarning},
        "progress": {type(so_far).__name__: True for so_far in progress},
        "front": attributes(front, "status", "notes") | {"table": records(front.table())},
        "points": front.to_dict()["front"],
        "portfolio": attributes(pair, *figures, "extra_capacity", "extra_recovery", "expected_share"),
        "allocation": records(core.allocation(study, pair)),
        "recovery": records(core.recovery(study, pair, disrupted=["Shenzhen"])),
        "risk": core.risk(study, ["Shenzhen", "Austin"], []),
        "run": attributes(swept, "settings", "status") | {"front": [p.to_dict() for p in swept.portfolios]},
        "problems": problems,
    }
    return json.loads(json.dumps(found))
