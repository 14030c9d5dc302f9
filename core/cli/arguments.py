"""The commands and their flags."""

import math
import re
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from .terminal import tell

_PLAIN = re.compile(r"[-+−\d.,'’\s]+%?\s*")
_WORDS = {"true": True, "yes": True, "false": False, "no": False, "none": None, "null": None}


def parse_arguments(arguments: Sequence[str]) -> Namespace:
    """Read a command line. On a usage error or --help, this prints and exits."""
    joined: list[str] = []
    for argument in arguments:  # argparse would take a southern latitude for a flag
        if joined[-1:] == ["--firm"] and re.match(r"-[\d.]", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return _parser().parse_args(joined)


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        "secondsource",
        description="Choose suppliers that survive disruption. Without a command it opens the dashboard.",
        allow_abbrev=False,
    )
    parser.add_argument("--port", type=int, help="the dashboard's port; by default 8501 or the next that is free")
    parser.add_argument("--no-browser", action="store_true", help="serve the dashboard without opening a browser")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run the dashboard's sweeps on this Dask cluster")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, purpose: str) -> Any:
        return commands.add_parser(name, parents=[_shared()], help=purpose, description=purpose, allow_abbrev=False)

    solve = command("solve", "find the plans that trade expected cost against segregation, or against a bad year")
    _add_against(solve)
    solve.add_argument("--max-tail-cost", type=_amount, metavar="X", help="the cheapest plan with a bad year under X")
    solve.add_argument("--method", choices=("search", "augmecon"), default="search")
    steps = "equal steps between the two ends: the ladder of --against tail (10 by default), or the grid of augmecon"
    solve.add_argument("--intervals", type=int, metavar="Q", help=steps)
    solve.add_argument("--time-limit", type=float, metavar="S", help="stop after S seconds and keep what was found")
    solve.add_argument("--csv", metavar="OUT", help="also write the portfolios to this file, a row for each supplier")
    command("import", "print the study as it is understood, as JSON")
    evaluate = command("evaluate", "price one portfolio")
    _add_names(evaluate, "--supplier", "NAME", "a supplier of the portfolio", required=True)
    evaluate.add_argument(
        "--max-tail-cost", type=_amount, metavar="X", help="its cheapest plan with a bad year under X"
    )
    risk = command("risk", "give disruption probabilities")
    _add_names(risk, "--supplier", "NAME", "list the scenarios of these suppliers")
    _add_names(risk, "--given", "HAZARD", "suppose that this hazard has happened")
    sweep = command("sweep", "find a front for each combination of values")
    _add_names(sweep, "--vary", "KEY=V1,V2", "what to vary, as in demand=80,100, and its values", required=True)
    _add_against(sweep)
    _add_workers(sweep, "each run")
    parts = command("parts", "rank the parts of a bid sheet or an order history by what a second source would save")
    parts.add_argument("--csv", metavar="OUT", help="also write the award for all parts to this file")
    parts.add_argument("--xlsx", metavar="OUT", help="also write the ranking and the award as a workbook")
    parts.add_argument("--brief", metavar="OUT", help="also write a one-page brief, as HTML")
    _add_workers(parts, "each part")
    award = command("award", "award all parts together, under shared capacity, qualification, rebates and limits")
    gap = "stop once the award is proved to be this near to the best possible; 0.001, or 0.1%%, by default"
    award.add_argument("--gap", type=_fraction, metavar="G", help=gap)
    limit = (
        "budget=50000, stock_budget=200000, max_sites=12, share:country=40%% or share:vendor:NAME=25%%; none lifts one"
    )
    award.add_argument("--limit", action="append", default=[], type=_limit, metavar="KEY=VALUE", help=limit)
    award.add_argument("--csv", metavar="OUT", help="also write the award to this file, by part and supplier")
    award.add_argument("--xlsx", metavar="OUT", help="also write the orders and the comparisons as a workbook")
    award.add_argument("--brief", metavar="OUT", help="also write a one-page brief to sign, as HTML")
    explore = "also solve again for each step of budget, each limit and each full site"
    award.add_argument("--explore", action="store_true", help=explore)
    _add_workers(award, "the whole award; 600 by default")
    simulate = command("simulate", "play today's award and the recommended plan through random years")
    years = "how many; by default 100,000 for a study and 10,000 for a set of parts"
    simulate.add_argument("--years", type=int, metavar="N", help=years)
    simulate.add_argument("--seed", type=int, default=0, metavar="S", help="the same seed gives the same years")
    _add_workers(simulate, "the study, each part or the whole joint award")
    exposure = command("exposure", "find what each site, maker, country and hazard would stop, and the margin lost")
    weeks = "the sites make nothing for N weeks; by default each recovers at its usual pace"
    exposure.add_argument("--weeks", type=float, metavar="N", help=weeks)
    return parser


def _add_against(parser: ArgumentParser) -> None:
    purpose = "what cost is traded against: distance apart (the default), or a bad year's cost, which needs no places"
    parser.add_argument("--against", choices=("segregation", "tail"), help=purpose)


def _add_workers(parser: ArgumentParser, task: str) -> None:
    parser.add_argument("--scheduler", metavar="ADDRESS", default=SUPPRESS, help="run on this Dask cluster")
    parser.add_argument("--workers", type=int, metavar="N", help="local processes; by default one for each core")
    parser.add_argument("--time-limit", type=float, metavar="S", help=f"seconds for {task}")


def _shared() -> ArgumentParser:
    """Return the flags that every command has: its file, and how to read and change it."""
    parser = ArgumentParser(add_help=False)
    parser.add_argument(
        "file", metavar="FILE", help="a saved study or set of parts, or a table (CSV, TSV, XLSX, XLS or ODS)"
    )

    def repeated(flag: str, metavar: str, purpose: str, kind: Callable[[str], Any] = str) -> None:
        parser.add_argument(flag, action="append", default=[], type=kind, metavar=metavar, help=purpose)

    repeated("--set", "KEY=VALUE", "change a setting, as in demand=480000/year or stock=2weeks", _setting)
    repeated("--rate", "CODE=VALUE", "what one unit of a quoted currency is worth, as in EUR=1.08", _rate)
    parser.add_argument("--firm", type=_place, metavar="LAT,LON", help="where the firm is; or a town; X,Y on a plane")
    parser.add_argument("--primary", action="append", metavar="NAME", help="a primary, in place of the file's")
    parser.add_argument("--part", metavar="NAME", help="one part of a table that has several")
    repeated("--history", "cyclones|FILE", "add the recorded cyclones, or an earthquake catalogue from the USGS")
    repeated("--merge", "TABLE", "add the figures of a second table, by name")
    repeated("--choose", "KEY=VALUE", "answer a question about the table, as in sheet=Prices", _pair)
    parser.add_argument("--reading", metavar="FILE", help="read the table as this saved reading says")
    parser.add_argument("--save-reading", metavar="OUT", help="write how the table was read, as JSON")
    parser.add_argument("--verbose", action="store_true", help="list every assumption, and how the file was read")
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    return parser


def _add_names(parser: ArgumentParser, flag: str, metavar: str, purpose: str, *, required: bool = False) -> None:
    parser.add_argument(flag, action="extend", nargs="+", default=[], metavar=metavar, help=purpose, required=required)


def _pair(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"“{text}” has no value. Write KEY=VALUE.")
    return key.strip(), value


def _setting(text: str) -> tuple[str, Any]:
    key, value = _pair(text)
    if value.strip().casefold() in _WORDS:
        return key, _WORDS[value.strip().casefold()]
    number = _number(value)  # else a word, or something for the study's own checks to refuse
    return key, value.strip() if number is None else number


def _limit(text: str) -> tuple[str, Any]:
    if re.fullmatch(r"[^=]*=\s*", text):
        raise ArgumentTypeError(f"“{text}” has no value. Give a number, or none to lift the limit.")
    return _setting(text)


def _fraction(text: str) -> float:
    if (number := _number(text)) is None:
        raise ArgumentTypeError(f"“{text}” is not a number. Give one such as 0.001 or 0.1%.")
    return number


def _rate(text: str) -> tuple[str, float]:
    code, value = _pair(text)
    if "%" in value or (rate := _number(value)) is None or rate <= 0:
        raise ArgumentTypeError(f"“{text}” is not an exchange rate. Give a number above 0, as in EUR=1.08.")
    return code.upper(), rate


def _amount(text: str) -> float:
    if text.strip().casefold() == "inf":
        return math.inf
    if "%" in text or (number := _number(text)) is None or number < 0:
        raise ArgumentTypeError(f"“{text}” is not an amount. Give a number of at least 0, such as 1950000.")
    return number


def _number(text: str) -> float | None:
    """Read a number as people write it, such as 23,4 or 95%. Return None for other text, and refuse one in doubt."""
    with suppress(ValueError):  # the usual case need not wait for the reader of spreadsheets' numbers
        if math.isfinite(plain := float(text)):
            return plain
    from ..files.tables.numbers import POINT, amount_of

    if not _PLAIN.fullmatch(text) or (amount := amount_of(text)) is None:
        return None
    if "," in text and len(set(amount.readings.values())) > 1:
        raise ArgumentTypeError(f"“{text}” could mean two numbers. Write it without a comma.")
    return amount.readings.get(POINT, next(iter(amount.readings.values())))


def _place(text: str) -> tuple[float, float]:
    """Read a pair of coordinates, or find a town."""
    from ..places.coordinates import pair_of

    if pair := pair_of(text):
        return pair
    from ..places.typed import place_of

    if (place := place_of(text)) is None or place.doubt:
        doubt = f" It may be {place.label}, but {place.doubt}." if place else ""
        remedy = "Write a town and its country, or a latitude and a longitude such as 48.78,9.18."
        raise ArgumentTypeError(f"“{text}” is not a place that is known for sure.{doubt} {remedy}")
    tell("Note", [f"Firm: it is placed at {place.label}."])
    return place.point
