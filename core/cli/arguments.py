"""The commands and their flags."""

import re
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from typing import Any

from ..files.suppliers.coordinates import pair_of
from ..files.tables.numbers import POINT, amount_of

_WORDS = {"true": True, "yes": True, "false": False, "no": False, "none": None, "null": None}


def parse_arguments(arguments: Sequence[str]) -> Namespace:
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

    solve = command("solve", "find the Pareto front of expected cost against segregation")
    solve.add_argument("--method", choices=("search", "augmecon"), default="search")
    solve.add_argument("--intervals", type=int, metavar="Q", help="augmecon: use an ε grid of Q intervals")
    solve.add_argument("--time-limit", type=float, metavar="S", help="stop after S seconds and keep what was found")
    solve.add_argument("--csv", metavar="OUT", help="also write the portfolios to this file, a row for each supplier")
    command("import", "print the study as it is understood, as JSON")
    evaluate = command("evaluate", "price one portfolio")
    _add_names(evaluate, "--supplier", "NAME", "a supplier of the portfolio", required=True)
    risk = command("risk", "give disruption probabilities")
    _add_names(risk, "--supplier", "NAME", "list the scenarios of these suppliers")
    _add_names(risk, "--given", "HAZARD", "suppose that this hazard has happened")
    sweep = command("sweep", "find a front for each combination of values")
    _add_names(sweep, "--vary", "KEY=V1,V2", "a setting, primary or scale:FIELD, and its values", required=True)
    sweep.add_argument("--scheduler", metavar="ADDRESS", default=SUPPRESS, help="run on this Dask cluster")
    sweep.add_argument("--workers", type=int, metavar="N", help="local processes; by default one for each core")
    sweep.add_argument("--time-limit", type=float, metavar="S", help="seconds for each run")
    return parser


def _shared() -> ArgumentParser:
    parser = ArgumentParser(add_help=False)
    parser.add_argument("file", metavar="FILE", help="a study, or a supplier table (CSV, TSV, XLSX, XLS or ODS)")
    pairs: dict[str, Any] = {"action": "append", "default": [], "metavar": "KEY=VALUE"}
    parser.add_argument("--set", type=_setting, help="change a setting, as in demand=1200", **pairs)
    parser.add_argument("--firm", type=_place, metavar="LAT,LON", help="where the firm is; X,Y on a plane")
    parser.add_argument("--primary", action="append", metavar="NAME", help="a primary, in place of the file's")
    parser.add_argument("--merge", metavar="TABLE", help="add the figures of a second table, by name")
    parser.add_argument("--choose", type=_pair, help="answer a question about the table, as in sheet=Prices", **pairs)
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
    if (amount := amount_of(value)) is None or amount.unit not in ("", "%"):
        return key, value.strip()  # a word, or something for the study's own checks to refuse
    if "," in value and len(set(amount.readings.values())) > 1:
        raise ArgumentTypeError(f"“{value}” could mean two numbers. Write it without a comma.")
    return key, amount.readings.get(POINT, next(iter(amount.readings.values())))


def _place(text: str) -> tuple[float, float]:
    if (pair := pair_of(text)) is None:
        raise ArgumentTypeError(f"“{text}” is not a place. Write a latitude and a longitude, such as 48.78,9.18.")
    return pair
