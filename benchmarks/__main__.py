"""`python -m benchmarks [PART ...]` prints the tables of docs/benchmarks.md."""

import os
import platform
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from pathlib import Path

from . import (
    award,
    clicks,
    exposure,
    hazards,
    history,
    import_growth,
    imports,
    many_parts,
    places,
    rivals,
    searches,
    simulation,
    sweeps,
    targets,
)


def main() -> None:
    options: Namespace
    parts: dict[str, Callable[[], Iterable[str]]] = {
        "release": lambda: targets.against_release(options.released, options.data),
        "stock": targets.with_stock,
        "over-time": lambda: targets.over_time(options.released),
        "simulation": simulation.run,
        "shortcuts": lambda: targets.shortcuts(options.data),
        "stopping": targets.stopping,
        "rivals": lambda: rivals.run(options.peer),
        "references": searches.references,
        "growth": searches.growth,
        "families": searches.families,
        "public": lambda: searches.public(options.data),
        "hazards": hazards.run,
        "history": lambda: history.run(options.data),
        "parts": lambda: many_parts.run(options.data, released=options.released),
        "exposure": exposure.run,
        "award": award.run,
        "extensive": award.against_extensive_form,
        "or-library": lambda: award.or_library(options.data),
        "sweeps": sweeps.run,
        "imports": imports.run,
        "import-growth": import_growth.run,
        "places": lambda: places.run(options.data),
        "clicks": clicks.run,
    }
    parser = ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--data", type=Path, help="the folder of the public files")
    parser.add_argument("--released", type=Path, metavar="TREE", help="a checkout of the release to compare with")
    parser.add_argument("--peer", metavar="PYTHON", help="a Python 3.12 with pyaugmecon 2 and our requirements")
    options = parser.parse_args()
    if unknown := set(options.parts) - parts.keys():
        parser.error(f"there is no part {', '.join(unknown)}")
    print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores")
    for name in options.parts or parts:
        print(f"\n## {name}\n", flush=True)
        for line in parts[name]():
            print(line, flush=True)


if __name__ == "__main__":
    main()
