"""What a program can learn from the documented commands and Python names, as plain data.

The recording scripts run this on the released code, and the tests on the present code, so it uses only public names.
"""

import contextlib
import csv
import inspect
import io
import json
import re
import shlex

import core
from core.cli import main


def run(line, folder="."):
    """Run a command line in a folder, and return its exit code and standard output."""
    out = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
    with contextlib.chdir(folder), contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        try:
            code = main(shlex.split(line))
        except SystemExit as end:
            code = end.code
    return code, out.buffer.getvalue().decode()


def run_for_json(line, folder):
    code, out = run(f"{line} --json", folder)
    return {"exit": code, "json": json.loads(out) if out else None}


def flags(command):
    """The flags in a command's help, as the keys of a dict."""
    return dict.fromkeys(re.findall(r"--[a-z][a-z-]+", run(f"{command} --help")[1]), True)


def read_csv(path):
    """An exported file's columns and rows, with numbers as floats."""
    header, *rows = csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig")))
    cells = [[float(cell) if re.fullmatch(r"-?[\d.]+(e-?\d+)?", cell) else cell for cell in row] for row in rows]
    return {"columns": header, "rows": [dict(zip(header, row, strict=True)) for row in cells]}


def signatures():
    """For each public function, each parameter's position if it has one, and its default."""

    def described(position, parameter):
        place = {} if parameter.kind == parameter.KEYWORD_ONLY else {"position": position}
        return place | ({} if parameter.default is parameter.empty else {"default": repr(parameter.default)})

    def parameters(function):
        listed = enumerate(inspect.signature(function).parameters.values())
        return {p.name: described(position, p) for position, p in listed if p.kind != p.VAR_KEYWORD}

    return {name: parameters(value) for name in core.__all__ if inspect.isfunction(value := getattr(core, name))}


def records(frame):
    return json.loads(frame.to_json(orient="records", double_precision=15))


def attributes(value, *names):
    return {name: getattr(value, name) for name in names}


def write_answers(path, answers):
    """Write the recorded answers as JSON, with one top-level key on each line."""
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in answers.items())
    path.write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")
