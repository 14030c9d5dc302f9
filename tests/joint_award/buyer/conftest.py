import pytest

from core.joint_award.buyer.report import AwardReport
from core.joint_award.buyer.reviewing import Reviewing
from core.study.parts import PartSet, parse_set


@pytest.fixture(scope="session")
def report():
    """`report(set or its data)` solves and compares it in this process, and with `explore` tries its limits too."""

    def reported(data, explore=False):
        parts = data if isinstance(data, PartSet) else parse_set(data)
        work = Reviewing(parts)
        for stage in (work.solve, work.compare, *([work.explore] if explore else [])):
            list(stage(None, lambda: False))
        return AwardReport(parts, work.review)

    return reported
