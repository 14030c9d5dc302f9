"""`search` against the paper's method and against pricing every portfolio."""

import json
import subprocess
from collections.abc import Iterator
from itertools import combinations
from math import isclose

from core.front.archive import Archive
from core.front.space import Space
from core.front.ties import TieBreak
from core.model.instance import Instance
from core.model.portfolio import Portfolio
from core.model.pricing import price

from .measuring import ROOT, heading, measure, reference, row, timed


def run(peer: str | None) -> Iterator[str]:
    yield heading("Study and method", "Points of the front", "Seconds", "Times search")
    small = measure(reference("independent-6"))
    rivals = {"search": (_costs(small.front.portfolios), small.seconds)}
    ours = measure(reference("independent-6"), method="augmecon")
    rivals["our augmecon, point to point"] = _costs(ours.front.portfolios), ours.seconds
    if peer:
        output = subprocess.check_output([peer, "-m", "benchmarks.peer"], cwd=ROOT)
        rivals["pyaugmecon, 20-point grid"] = json.loads(output.splitlines()[-1])
    yield from _rows("independent-6", rivals)

    large, instance = measure(reference("large-30")), Instance(reference("large-30"))
    archive = Archive(TieBreak(instance.current_share))
    seconds = timed(lambda: _price_all(instance, archive))
    search = _costs(large.front.portfolios), large.seconds
    yield from _rows("large-30", {"search": search, "pricing every portfolio": (_costs(archive.portfolios), seconds)})


def _costs(portfolios: tuple[Portfolio, ...]) -> list[float]:
    return [portfolio.total_cost for portfolio in portfolios]


def _rows(study: str, methods: dict[str, tuple[list[float], float]]) -> Iterator[str]:
    front, base = methods["search"]
    for name, (costs, seconds) in methods.items():
        found = sum(any(isclose(cost, point, rel_tol=1e-4) for cost in costs) for point in front)
        yield row(f"{study}, {name}", f"{found} of {len(front)}", f"{seconds:.2f}", f"{seconds / base:,.0f}")


def _price_all(instance: Instance, archive: Archive) -> None:
    space = Space(instance)
    for added in range(space.most - len(space.required) + 1):
        for others in combinations(space.optional.tolist(), added):
            members = tuple(sorted([*space.required.tolist(), *others]))
            if isinstance(priced := price(instance, members), Portfolio):
                archive.add(priced, members)
