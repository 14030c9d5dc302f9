"""Whether a set's limits can all hold and, if not, the least change that would do."""

import math
from collections.abc import Sequence

import numpy as np

from ..model.solver import Stop, StoppedError
from ..model.summary import played_out
from ..study import InputError, Problem, Study
from ..study.units import figure, yearly
from .accounts import accounts_of
from .block_program import Choice
from .open_program import OpenProgram
from .search import JointSearch

_NAMES = {"budget": "Budget", "stock_budget": "Stock budget", "max_sites": "Most sites"}
_MOST_TRIED_ALONE = 6


def any_award(search: JointSearch, stop: Stop) -> Choice:
    """Return some award that keeps every limit. Losses limit nothing, so each part is taken in its open form.

    Raises:
        InputError: If there is none. It names the limits, with the least change that would do.
        StoppedError: If `stop()` became true first.
    """
    opened = OpenProgram(search)
    limits = search.master.limits
    choice, exceeded = _least_excess(search, opened, range(len(limits)), stop) or (None, {})
    if choice is None:
        raise InputError(
            [Problem("Limits", "no award keeps the parts' own rules and the rebates' tiers. Relax a rule.")]
        )
    if not exceeded:
        return choice
    # Other limits may do as well as those that came out, so each is also tried as the only one to give way.
    ways = [exceeded]
    overall = [number for number, limit in enumerate(limits) if limit.kind != "capacity"]
    for number in overall[:_MOST_TRIED_ALONE]:
        if (found := _least_excess(search, opened, [number], stop)) and found[1].keys() != exceeded.keys():
            ways.append(found[1])
    names = dict.fromkeys(_name(*limit) for way in ways for limit in way)
    study = search.instances[0].study
    remedies = [" and ".join(_change(study, *limit, amount) for limit, amount in way.items()) for way in ways]
    cause = "they cannot hold together" if len(names) > 1 else "it cannot hold"
    text = f"{cause} with the rules of the parts. The least change that would do: {'; or '.join(remedies)}."
    raise InputError([Problem(", ".join(names), text, code="limits_conflict")])


def _least_excess(
    search: JointSearch, opened: OpenProgram, yielding: Sequence[int], stop: Stop
) -> tuple[Choice, dict[tuple[str, str], float]] | None:
    """Return the award that exceeds the `yielding` limits least and keeps the others, with what it would need."""
    master, forms = search.master, opened.forms
    joined = master.join([form.piece for form in forms], stop, penalties=np.ones(len(master.limits)))
    program, kept = joined.program, np.setdiff1d(master.excess, master.excess[list(yielding)])
    program.matrices.upper[kept] = 0
    program.cost[np.setdiff1d(np.arange(len(program.cost)), master.excess)] = 0
    found = program.search(1e-6)
    if found.columns is None and found.bound < math.inf:
        raise StoppedError
    if found.columns is None:
        return None
    own = [joined.of_part(number, found.columns) for number in range(len(forms))]
    plans = [played_out(form.part.instance, form.plan(columns)) for form, columns in zip(forms, own, strict=True)]
    exceeded = accounts_of(search.terms, search.names, search.instances, plans).exceeded
    if exceeded and stop():  # a search that was cut short proves no conflict
        raise StoppedError
    return opened.choice(found.columns, own), exceeded


def _name(kind: str, name: str) -> str:
    return _NAMES.get(kind) or (f"Capacity of “{name}”" if kind == "capacity" else f"Share of spend for {name}")


def _change(study: Study, kind: str, name: str, needed: float) -> str:
    """Return the remedy for one limit. The amount is rounded up, so that typing it in is enough."""
    if kind == "spend_share":
        return f"allow {name} {math.ceil(needed * 1000 - 1e-6) / 1000:.1%} of the spend"
    if kind == "capacity":
        needed = yearly(study, needed)
    step = 10.0 ** (math.floor(math.log10(needed)) - 3)
    amount = figure(math.ceil(needed / step - 1e-6) * step)
    if kind == "capacity":
        return f"raise the capacity of “{name}” to {amount} units a year"
    return f"allow {amount} sites" if kind == "max_sites" else f"raise the {_NAMES[kind].lower()} to {amount}"
