"""The solves that must feel instant: against an earlier release, against HiGHS alone, and without each shortcut."""

import json
import subprocess
import sys
import time
from collections.abc import Iterator
from math import inf
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from core.front.search.bounds import Bounds
from core.front.solve import solve
from core.model.instance import Instance
from core.model.pricing import price
from core.model.programs import SolverCache
from core.model.solver import Program
from core.study import Study, edit, parse_study
from core.study.over_time import set_over_time

from .families import FAMILIES, like, ordinary
from .measuring import ROOT, heading, reference, row, timed
from .public_data import apple_study

_EARLY_SECONDS = 5
_RELEASED_LIMIT = 120


def against_release(released: Path | None, data: Path | None) -> Iterator[str]:
    yield heading(
        "Study", "Points", "Release, s", "Now, s", "Times faster", "Same front", "HiGHS alone, s", "Times that", "MB"
    )
    notes = []
    for name, study in _format_1_studies(data).items():
        now, floor = _solved(ROOT, study), _highs_seconds(study)
        compared = ["", f"{now['seconds']:.2f}", "", ""]
        if released:
            then = _solved(released, study, time_limit=_RELEASED_LIMIT)
            whole = then["status"] == "complete"
            seconds, ratio = then["seconds"], then["seconds"] / now["seconds"]
            more, same = ("", "yes" if _same(now["front"], then["front"]) else "NO") if whole else ("over ", "unknown")
            compared = [f"{more}{seconds:.1f}", compared[1], f"{more}{ratio:.1f}", same]
        above = f"{now['seconds'] / floor:.1f}"
        yield row(name, f"{len(now['front']):,}", *compared, f"{floor:.2f}", above, f"{now['megabytes']:.0f}")
        if now["seconds"] > _EARLY_SECONDS:
            notes.append(
                f"- {name}: after {_EARLY_SECONDS} s the front is within {_gap(now):.2%} of the final one in both "
                f"objectives, and at half the time progress shows {now['halfway']:.0%}."
            )
    yield from ["", *notes, "", heading("Cold `solve --json` of global.json, median of 5", "Seconds", "Times faster")]
    trees = {"release": released, "now": ROOT} if released else {"now": ROOT}
    runs = np.median([[_cold(tree) for tree in trees.values()] for _ in range(5)], axis=0)
    yield from (row(name, f"{t:.2f}", f"{runs[0] / t:.1f}") for name, t in zip(trees, runs, strict=True))


def with_stock() -> Iterator[str]:
    yield heading("Study", "Points", "Against segregation, s", "Rungs", "Against tail cost, s", "Ratio", "MB")
    studies = {"quote-sheet": reference("quote-sheet"), "stock-30": reference("stock-30")}
    for path in sorted((ROOT / "sample_instances").glob("*.json")):
        studies[path.name] = parse_study(json.loads(path.read_bytes()))
    for seed in (1, 2, 3):
        studies[f"100 like stock-30, 4 chosen, 26 weeks, seed {seed}"] = like(reference("stock-30"), 100, 4, seed, 26)
    for name, study in (studies | {"large-50": reference("large-50")}).items():
        first, second = _solved(ROOT, study), _solved(ROOT, study, against="tail")
        assert first["status"] == second["status"] == "complete"
        cells = [cell for each in (first, second) for cell in (len(each["front"]), f"{each['seconds']:.2f}")]
        most = max(first["megabytes"], second["megabytes"])
        yield row(name, *cells, f"{second['seconds'] / first['seconds']:.1f}", f"{most:.0f}")


def over_time(released: Path | None) -> Iterator[str]:
    """Both fronts of a study over time, against the same study at once in a release and now."""
    yield heading("Study, both fronts, median of 3", "Release at once, s", "Now at once, s", "Over time, s", "Ratio")
    sample = parse_study(json.loads((ROOT / "sample_instances" / "housing.json").read_bytes()))
    studies = {"housing.json": sample, "quotes-30": reference("quotes-30"), "stock-30": reference("stock-30")}
    studies["100 like stock-30, 4 chosen"] = like(reference("stock-30"), 100, 4, 1, 26)
    for name, study in studies.items():
        at_once = edit.change_settings(study, dict.fromkeys(("disruptions", "recovery_spread", "overlap")))
        trials = [(released or ROOT, at_once), (ROOT, at_once), (ROOT, set_over_time(study, True))]
        then, now, varying = np.median([[_both_fronts(*trial) for trial in trials] for _ in range(3)], axis=0)
        yield row(name, f"{then:.2f}" if released else "", f"{now:.2f}", f"{varying:.2f}", f"{varying / then:.1f}")


def _both_fronts(tree: Path, study: Study) -> float:
    return float(sum(_solved(tree, study, against=against)["seconds"] for against in ("segregation", "tail")))


def shortcuts(data: Path | None) -> Iterator[str]:
    yield heading("Shortcut, and the study", "With, s", "Without, s", "Ratio")
    thousand = like(reference("large-100"), 1000, 5)
    tight = parse_study(FAMILIES["tight capacity"](ordinary(100, 4)))
    trials: list[tuple[str, Study, dict[str, Any], Any]] = [
        ("pattern bound: 1,000 candidates", thousand, {}, patch.object(Bounds, "by_pattern", False)),
        ("pattern bound: tight capacity", tight, {}, patch.object(Bounds, "by_pattern", False)),
        (
            "pattern bound: large-50's ladder",
            reference("large-50"),
            {"against": "tail"},
            patch.object(Bounds, "by_pattern", False),
        ),
        (
            "merged bound: 100 like stock-30",
            like(reference("stock-30"), 100, 4, 2, 26),
            {},
            patch.object(Bounds, "tight", _no_bound),
        ),
    ]
    if data:
        trials.append(("shared bounds: Apple", _apple(data), {}, patch.object(Bounds, "shared", _no_bound)))
    for name, study, options, switched_off in trials:
        solve(study, time_limit=1, **options)
        with_it = timed(lambda: solve(study, **options))  # noqa: B023
        with switched_off:
            without = timed(lambda: solve(study, **options))  # noqa: B023
        yield row(name, f"{with_it:.2f}", f"{without:.2f}", f"{without / with_it:.1f}")


def stopping() -> Iterator[str]:
    yield heading("Study and method", "Longest overshoot of limits from 0.1 to 3 s")
    trials: dict[str, tuple[Study, dict[str, Any]]] = {
        "10,000 candidates": (parse_study(ordinary(10_000, 4)), {}),
        "8 chosen, 120 periods": (parse_study(ordinary(30, 8, 120)), {}),
        "20 chosen": (parse_study(ordinary(30, 20)), {}),
        "large-100's ladder": (reference("large-100"), {"against": "tail"}),
        "large-100, augmecon": (reference("large-100"), {"method": "augmecon"}),
    }
    for name, (study, options) in trials.items():
        late = [timed(lambda: solve(study, time_limit=s, **options)) - s for s in (0.1, 0.4, 0.9, 1.7, 3)]  # noqa: B023
        yield row(name, f"{max(late):.2f}")


def _format_1_studies(data: Path | None) -> dict[str, Study]:
    base = reference("large-100")
    studies = {"large-100": base, "large-100, up to 8 chosen": edit.change_settings(base, {"max_suppliers": 8})}
    studies |= {f"1,000 like large-100, seed {seed}": like(base, 1000, 5, seed) for seed in (1, 2)}
    return studies | ({"Apple, no primary": _apple(data)} if data else {})


def _apple(data: Path) -> Study:
    return edit.set_primaries(apple_study(data / "suppliers" / "apple_suppliers_geocoded.csv"), [])


def _solved(tree: Path, study: Study, **options: Any) -> dict[str, Any]:
    order = {"warm_up": ordinary(4, 2), "study": study.to_dict(), "options": options, "early": _EARLY_SECONDS}
    command = [sys.executable, str(Path(__file__).with_name("one_solve.py"))]
    return json.loads(subprocess.check_output(command, cwd=tree, input=json.dumps(order).encode()))


def _cold(tree: Path) -> float:
    command = [sys.executable, "-m", "core", "solve", "sample_instances/global.json", "--json"]
    return timed(lambda: subprocess.run(command, cwd=tree, check=True, capture_output=True))


def _highs_seconds(study: Study) -> float:
    """Return the time inside HiGHS when only the front's own points are priced, one after another on one core."""
    instance, cache, spent, run = Instance.of(study), SolverCache(), [], Program._run

    def clocked(*arguments: Any) -> float:
        start = time.perf_counter()
        value = run(*arguments)
        spent.append(time.perf_counter() - start)
        return value

    points = solve(study).portfolios
    with patch.object(Program, "_run", clocked):
        for portfolio in points[::-1]:
            price(instance, instance.positions(portfolio.suppliers), cache=cache)
    return sum(spent)


def _same(first: list[Any], second: list[Any]) -> bool:
    """Return whether each point of one front is matched in the other, allowing for ties in the ninth digit."""
    return all(
        any(cost <= own * (1 + 3e-9) and spread >= wide * (1 - 3e-9) for _, cost, spread in other)
        for front, other in ((first, second), (second, first))
        for _, own, wide in front
    )


def _gap(answer: dict[str, Any]) -> float:
    """Return the least ε for which each final point has an early one within ε of it, or better, in both objectives."""
    return max(
        min(
            (max(cost / final - 1, 1 - spread / widest if widest else 0) for cost, spread in answer["early"]),
            default=inf,
        )
        for _, final, widest in answer["front"]
    )


def _no_bound(*arguments: Any) -> Any:
    return np.full(len(next(each for each in arguments if isinstance(each, np.ndarray))), -inf)
