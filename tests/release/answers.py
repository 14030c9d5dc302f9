"""What a program can learn from the documented commands and Python names, as plain data.

`record.py` runs this on the released code, and the tests on the present code. So it uses nothing else.
"""

import contextlib
import csv
import inspect
import io
import json
import re
import shlex
import tempfile
import warnings
from pathlib import Path

import core
from core.cli import main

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


def _run(line):
    out = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
    with contextlib.chdir(HERE / "samples"), contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        try:
            code = main(shlex.split(line))
        except SystemExit as end:
            code = end.code
    return code, out.buffer.getvalue().decode()


def command(line):
    code, out = _run(f"{line} --json")
    return {"exit": code, "json": json.loads(out) if out else None}


def flags(name):
    return dict.fromkeys(re.findall(r"--[a-z][a-z-]+", _run(f"{name} --help")[1]), True)


def exported_csv():
    with tempfile.TemporaryDirectory() as folder:
        _run(f"solve global.json --set max_suppliers=2 --csv {shlex.quote(folder)}/out.csv")
        header, *rows = csv.reader(io.StringIO(Path(folder, "out.csv").read_text(encoding="utf-8-sig")))
    cells = [[float(cell) if re.fullmatch(r"-?[\d.]+(e-?\d+)?", cell) else cell for cell in row] for row in rows]
    return {"columns": header, "rows": [dict(zip(header, row, strict=True)) for row in cells]}


def signatures():
    """Each parameter's position if it has one, and its default."""

    def described(position, parameter):
        place = {} if parameter.kind == parameter.KEYWORD_ONLY else {"position": position}
        return place | ({} if parameter.default is parameter.empty else {"default": repr(parameter.default)})

    functions = {name: value for name in core.__all__ if inspect.isfunction(value := getattr(core, name))}
    return {
        name: {p.name: described(position, p) for position, p in enumerate(inspect.signature(f).parameters.values())}
        for name, f in functions.items()
    }


def python_api():
    def table(frame):
        return json.loads(frame.to_json(orient="records", double_precision=15))

    def attributes(value, *names):
        return {name: getattr(value, name) for name in names}

    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        core.load(HERE / "samples" / "suppliers.csv", firm=(48.78, 9.18), primaries=["Penang"], merge=None, choices={})
    study = core.load(HERE / "samples" / "global.json", settings={"max_suppliers": 2})
    progress = []
    front = core.solve(study, start=[["Shenzhen", "Penang"]], on_progress=progress.append, should_stop=lambda: False)
    pair = core.evaluate(study, ["Shenzhen", "Austin"])
    (run,) = core.sweep(study, {"demand": [9000]}, workers=1)
    try:
        core.parse_study(study.to_dict() | {"settings": {"demand": -1}})
    except core.InputError as error:
        problems = [(type(problem.place).__name__, type(problem.message).__name__) for problem in error.problems]
    figures = "suppliers", "total_cost", "segregation", "cost_breakdown", "fill_rate", "cost_interval"
    found = {
        "warns": {warning.category.__name__: True for warning in told if warning.category is UserWarning},
        "progress": {type(so_far).__name__: True for so_far in progress},
        "front": attributes(front, "status", "notes") | {"table": table(front.table())},
        "points": front.to_dict()["front"],
        "portfolio": attributes(pair, *figures, "extra_capacity", "extra_recovery", "expected_share"),
        "allocation": table(core.allocation(study, pair)),
        "recovery": table(core.recovery(study, pair, disrupted=["Shenzhen"])),
        "risk": core.risk(study, ["Shenzhen", "Austin"], []),
        "run": attributes(run, "settings", "status") | {"front": [p.to_dict() for p in run.portfolios]},
        "problems": problems,
    }
    return json.loads(json.dumps(found))
