"""The time and memory of `search`: on the reference cases, as studies grow, on hard families and on public data."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from core.study import Study, parse_study

from .families import FAMILIES, ordinary
from .measuring import heading, measure, reference, row
from .public_data import apple_study, dispersion_study

_PUBLISHED = {(25, 3): 284.31129, (25, 5): 839.00978, (50, 5): 902.61653, (50, 10): 3429.87605}


def references() -> Iterator[str]:
    return _table((name, reference(name)) for name in ("independent-10", "large-30", "large-50", "large-100"))


def growth() -> Iterator[str]:
    sizes = [(candidates, 4, 8) for candidates in (10, 30, 100, 300, 1000)]
    sizes += [(30, allowed, 8) for allowed in (2, 3, 5, 6, 7, 8, 12, 20)]
    sizes += [(30, 4, periods) for periods in (20, 40, 80)]
    return _table(("{}, {}, {}".format(*size), parse_study(ordinary(*size))) for size in sizes)


def families() -> Iterator[str]:
    return _table((name, parse_study(change(ordinary(100, 4)))) for name, change in FAMILIES.items())


def public(folder: Path | None) -> Iterator[str]:
    if folder is None:
        yield "Left out: give --data."
        return
    yield from _table([("Apple's 778 sites", apple_study(folder / "suppliers" / "apple_suppliers_geocoded.csv"))])
    yield "\n" + heading("Most dispersed", "Published", "Found", "Status", "Seconds")
    for (nodes, chosen), optimum in _PUBLISHED.items():
        found = measure(dispersion_study(folder / "dispersion" / f"GKD_d_1_n{nodes}_coor.txt", chosen))
        widest = found.front.portfolios[-1].segregation
        yield row(f"{chosen} of {nodes}", f"{optimum:.3f}", f"{widest:.3f}", found.front.status, f"{found.seconds:.2f}")


def _table(studies: Iterable[tuple[str, Study]]) -> Iterator[str]:
    yield heading("Study", "Portfolios", "Points", "Status", "Seconds", "Times the first row", "First points, s", "MB")
    base = None
    for name, study in studies:
        m = measure(study)
        base = base or m.seconds
        times = f"{m.seconds:.2f}", f"{m.seconds / base:.1f}", f"{m.first_points:.2f}"
        yield row(name, f"{m.portfolios:,}", len(m.front.portfolios), m.front.status, *times, f"{m.megabytes:.0f}")
