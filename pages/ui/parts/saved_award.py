"""The joint award that is saved for a set of parts, and the open part's share of it."""

from dataclasses import dataclass

import streamlit as st

from core.joint_award.buyer.report import AwardReport
from core.joint_award.buyer.review import digest_of
from core.joint_award.result import Accounts
from core.model.portfolio import Portfolio
from core.model.pricing import reprice
from core.storage.store import Saved
from core.study.parts import PartSet

from ..server import services


@dataclass(frozen=True)
class AwardedPart:
    """One part in the joint award.

    Attributes:
        plan: Its plan in the award.
        today: Today's award, if it has one, with only this part's share of each site's capacity. The part's own study
            would give it the whole site, and so make it look safer than the same plan in the award.
    """

    report: AwardReport
    plan: Portfolio
    today: Portfolio | None


def digest(parts: PartSet) -> str:
    """Return the digest under which the set's award is saved."""
    kept = st.session_state.get("award digest")
    if kept is None or kept[0] is not parts:
        kept = st.session_state["award digest"] = parts, digest_of(parts)
    return kept[1]


def saved_report(study_id: str, parts: PartSet) -> AwardReport | None:
    """Return the saved award for the set as it now is, if there is one."""
    if (review := services().store.award(study_id, digest(parts))) is None:
        return None
    kept = st.session_state.get("award report")
    if kept is None or kept[0] is not parts or kept[1].review is not review:
        kept = st.session_state["award report"] = parts, AwardReport(parts, review)
    return kept[1]


def awarded_part(saved: Saved) -> AwardedPart | None:
    """Return the open part's share of the award for the set as it now is, or None if there is none."""
    if not (saved.parts and saved.parts.over_time and (report := saved_report(saved.id, saved.parts))):
        return None
    kept = st.session_state.get("awarded plans")
    if kept is None or kept[0] is not report or kept[1] != saved.part:
        kept = st.session_state["awarded plans"] = report, saved.part, _part_in(report, saved)
    return kept[2]


def _part_in(report: AwardReport, saved: Saved) -> AwardedPart | None:
    review = report.review

    def plan_in(accounts: Accounts) -> Portfolio | None:
        plan = next((part.plan for part in accounts.parts if part.part == saved.part), None)
        # The award is priced without the sites' qualification and, with products, maybe at other costs of a unit short.
        return reprice(saved.study, plan) if plan else None

    if (plan := plan_in(review.after)) is None:
        return None
    has_today = review.today is not None and saved.part not in review.without_today
    return AwardedPart(report, plan, plan_in(review.before) if has_today else None)
