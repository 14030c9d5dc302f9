"""The shape of the tree, and the built wheel."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib import metadata
from importlib.util import resolve_name

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import core
from docs import make_fields
from tests.browser import Server, solved, visit
from tests.studies import ROOT

# Each may import those on earlier lines.
LAYERS = [
    "places",
    "study",
    "history",
    "files scenarios",
    "model",
    "front",
    "simulation",
    "analysis",
    "workers",
    "whatif",
    "products",
    "many_parts",
    "joint_award",
    "storage",
    "output",
    "cli",
]
SHIPPED = ["app.py", "core", "pages", "sample_instances", ".streamlit"]


def imports(path):
    """The full name of all that a file imports, each with whether the import is relative."""
    package = ".".join(path.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((alias.name.split("."), False) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (([*module.split("."), alias.name], node.level > 0) for alias in node.names)


def test_imports_run_one_way_and_core_knows_no_streamlit():
    rank = {name: number for number, names in enumerate(LAYERS) for name in names.split()}
    for path in (ROOT / "core").glob("*/**/*.py"):
        layer = path.relative_to(ROOT).parts[1]
        for name, relative in imports(path):
            if not relative:
                assert name[0] not in ("streamlit", "pages", "core"), f"{path} imports {name}"
            elif name[1] != layer:
                assert rank[name[1]] < rank[layer], f"{path} imports {name}"
                assert layer != "workers" or name[1] == "study", f"workers run any task, but {path} imports {name}"


def test_every_public_name_exists_and_is_documented():
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for name in core.__all__:
        assert getattr(core, name).__doc__
        assert f"`{name}" in manual


def test_the_field_reference_is_current():
    assert make_fields.PAGE.read_text(encoding="utf-8") == make_fields.page(), "run python -m docs.make_fields"


def test_the_python_examples_of_the_docs_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "api.md").read_text(encoding="utf-8"), re.DOTALL)
    exec(example, names := {})
    assert names["front"].status == "complete"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The wheel, built from a copy of the tree and unpacked on its own."""
    source, target = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("installed")
    for name in [*SHIPPED, "pyproject.toml", "requirements.txt", "README.md", "LICENSE", "docs"]:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, source)
    shipped = {f"secondsource/{p.relative_to(source).as_posix()}" for n in SHIPPED for p in (source / n).rglob("*.*")}
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation"], cwd=source, check=True, capture_output=True
    )
    with zipfile.ZipFile(next((source / "dist").glob("*.whl"))) as wheel:
        assert shipped <= set(wheel.namelist())
        wheel.extractall(target)
    return target


def test_the_wheel_declares_the_terms_of_its_data_and_carries_their_notices(installed):
    (wheel,) = metadata.distributions(path=[str(installed)])
    notices = {path.name: path.read_text(encoding="utf-8") for path in wheel.files if "licenses" in path.parts}
    assert {"LICENSE", "LGPL-2.1.txt", "world-atlas-ISC.txt", "Unicode-3.0.txt"} < notices.keys()
    terms = wheel.metadata["License-Expression"].split(" AND ")
    assert {"MIT", "CC-BY-4.0", "LGPL-2.1-or-later"} < set(terms)
    folders = "places/assets/*", "history/assets/*"
    data = [path.name for path in wheel.files if any(map(path.match, folders)) and path.suffix != ".toml"]
    assert data
    assert [name for name in [*terms, *data] if name not in notices["credits.md"]] == []


def test_every_library_is_listed_and_bounded_to_what_is_tested():
    lines = [line for name in ROOT.glob("requirements*.txt") for line in name.read_text().splitlines()]
    cluster = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]["cluster"]
    assert set(cluster) <= set(lines)
    for wanted in [Requirement(line) for line in lines if line[0] not in "#-"]:
        assert {bound.operator for bound in wanted.specifier} == {">=", "<"}, wanted
        assert metadata.version(wanted.name) in wanted.specifier, wanted
    listed = set(re.findall(r"(?m)^[\w-]+", (ROOT / "requirements.txt").read_text().lower())) | {"distributed"}
    sources = [path for folder in ("core", "pages") for path in (ROOT / folder).rglob("*.py")]
    used = {name[0] for path in sources if not path.name.startswith("build_") for name, _ in imports(path)}
    homes = metadata.packages_distributions()
    for module in used - sys.stdlib_module_names - {"core", "pages"}:
        assert listed & set(map(canonicalize_name, homes[module])), module


def test_the_installed_command_works_from_another_folder(installed, tmp_path):
    assert {path.name.split("-")[0] for path in installed.iterdir()} == {"secondsource"}
    study = installed / "secondsource" / "sample_instances" / "suppliers.xlsx"
    command = [
        sys.executable,
        "-m",
        "secondsource.core",
        "sweep",
        study,
        "--firm=48,9",
        "--vary=max_suppliers=1",
        "--json",
    ]
    out = subprocess.check_output(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(installed)})
    assert json.loads(out)["runs"][0]["status"] == "complete"


def test_the_installed_dashboard_solves_its_example(installed, tmp_path, tabs):
    command = ["secondsource.core", "--no-browser", "--port={port}"]
    with Server(tmp_path, command=command, cwd=tmp_path, PYTHONPATH=str(installed)) as server:
        visit(page := tabs(server))
        solved(page)
        assert page.get_by_text("Recommended.").is_visible()
