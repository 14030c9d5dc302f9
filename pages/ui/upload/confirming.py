"""Confirm a reading: ask what the file does not say, and open the result or add it to the open study."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from core.files.outcome import Outcome
from core.study import FieldSpec, InputError, Problem, Settings, Study, advice, specs
from core.study.parts import ForAllParts, PartSet, edits
from core.study.parts.opened_part import with_study

from .. import state
from ..fields import saving_field
from ..parts import open_set
from ..questions import ask
from ..questions.boxes import Boxes
from ..text import show_problems
from .findings import to_check
from .session import Upload

_ACROSS = 3
_EXAMPLES = {"shortage_multiple": "5, if left empty", "stock_weeks": "none"}


def open_as_new(upload: Upload, outcome: Outcome) -> str | None:
    """Draw the form that confirms the reading. Once it is sent, open the result and return the page to go to."""
    if outcome.parts and _is_one_study(outcome.parts):
        return _open_one_part(upload, outcome.parts, outcome.lacking_rates)
    if outcome.parts:
        parts = _parts_form(outcome.parts, upload.key, outcome.lacking_rates, lambda s: upload.read(s).require_parts())
        return "parts" if parts and open_set.open_new(parts) else None
    if outcome.draft and outcome.tables:
        return _open_suppliers(upload, outcome, outcome.draft)
    if outcome.draft and st.button("Open as a new study", type="primary", help="The study that is open stays saved."):
        return _open(outcome.draft)
    return None


def ask_for_rates(upload: Upload, outcome: Outcome, currency: str | None) -> None:
    """Ask for the exchange rates without which a second table's amounts cannot be converted to `currency`."""
    codes = sorted({*outcome.lacking_rates, *upload.rates})
    with st.container(horizontal=True):
        for code in codes:
            save = partial(upload.rates.__setitem__, code)
            saving_field(_rate_field(code, currency), upload.rates.get(code), f"rate {upload.key} {code}", save)


def is_ready(outcome: Outcome) -> bool:
    """True if a second table has no problem, no open question and no lacking rate."""
    return not outcome.lacking_rates and (outcome.parts or outcome.study) is not None


def _is_one_study(parts: PartSet) -> bool:
    """True if a set has one part, and nothing that a single study could not hold."""
    site_terms = any(site.capacity is not None or site.qualification_cost for site in parts.sites.values())
    return len(parts.parts) == 1 and not (site_terms or parts.rebates or parts.products)


def _rate_field(code: str, currency: str | None) -> FieldSpec:
    return FieldSpec(f"1 {code} in {currency}", "An exchange rate is never assumed.", above_low=True)


def _open(study: Study, *notes: Problem) -> str:
    state.open_new(study)
    state.note(*notes)
    return "suppliers" if advice.obstacles(study, "tail") else "portfolios"


def _open_suppliers(upload: Upload, outcome: Outcome, draft: Study) -> str | None:
    latest = outcome

    def reread(settings: dict[str, Any]) -> Study:
        nonlocal latest
        latest = upload.read(settings)
        return latest.require()

    if draft.settings.period:  # a quote sheet's title says what is bought, and is offered as the name
        draft = replace(draft, name=outcome.title or draft.name)
    if (study := ask(draft, _form_key(upload, draft), outcome.lacking_rates, reread)) is None:
        return None
    seen = to_check(outcome.log)  # with the rates, prices in different currencies can be compared, and may look odd
    return _open(study, *(note for note in to_check(latest.log) if note not in seen))


def _open_one_part(upload: Upload, parts: PartSet, lacking: list[str]) -> str | None:
    """Open the price breaks or order lines of a single part as an ordinary study."""
    (name,) = parts.parts
    if problems := parts.obstacles(name):
        show_problems(problems)
        return None
    draft = parts.study(name)
    study = ask(draft, _form_key(upload, draft), lacking, lambda s: upload.read(s).require_parts().study(name))
    if study is None:
        return None
    answered = with_study(parts, name, study)  # the demand decides which price break holds
    return _open(answered.study(name), *answered.notes_on(name))


def _form_key(upload: Upload, draft: Study) -> str:
    """The form starts afresh when an edit changes the currency, or it would keep offering the earlier one."""
    return f"{upload.key} {draft.currency}"


def _parts_form(
    parts: PartSet, key: str, lacking: list[str], reread: Callable[[dict[str, Any]], PartSet]
) -> PartSet | None:
    """Ask for the rules and exchange rates that a set lacks. Returns the finished set once the form is sent."""
    own = parts.settings
    codes = sorted({*parts.foreign_currencies, *lacking} - own.exchange_rates.keys())
    asked = _open_questions(parts)
    for code in codes:
        asked[code] = _rate_field(code, own.currency)
    boxes, names = Boxes(f"parts questions {key}"), list(asked)
    with st.form(boxes.form):
        for first in range(0, len(names), _ACROSS):
            for column, name in zip(st.columns(_ACROSS, vertical_alignment="bottom"), names[first:], strict=False):
                with column:
                    boxes.draw(name, asked[name], _EXAMPLES.get(name, ""), "3" if name == "investment_years" else "")
        if not st.form_submit_button("Award the parts", type="primary"):
            return None
        rules = {name: boxes.number(name) for name in names if name not in codes}
        rates = {code: boxes.number(code, needed="Enter the rate.") for code in codes}
        answers = {name: value for name, value in rules.items() if value is not None}
        changes = answers | {"currency": own.currency, "exchange_rates": own.exchange_rates | rates}
        try:
            if boxes.problems:
                raise InputError(boxes.problems)
            # Amounts are converted while the file is read, and the stock decides which deliveries were late.
            if lacking or (parts.late and "stock_weeks" in answers):
                parts = reread(changes)
            return edits.change_settings(parts, changes)
        except InputError as error:
            show_problems(error.problems)
            return None


def _open_questions(parts: PartSet) -> dict[str, FieldSpec]:
    """Return the rules for all parts that matter and that the file does not give."""
    every, asked = parts.parts.values(), {}
    without_margin = [part for part in every if part.name not in parts.users]
    if parts.for_all.shortage_multiple is None and any(part.settings.shortage_cost is None for part in without_margin):
        asked["shortage_multiple"] = specs(ForAllParts)["shortage_multiple"]
    if parts.for_all.stock_weeks is None and any(part.settings.stock is None for part in every):
        asked["stock_weeks"] = specs(ForAllParts)["stock_weeks"]
    has_tooling = any(offer.given().get("connection_cost") for part in every for offer in part.offers.values())
    has_qualification = any(site.qualification_cost for site in parts.sites.values())
    if (has_tooling or has_qualification) and not parts.settings.investment_years:
        asked["investment_years"] = specs(Settings)["investment_years"]
    return asked
