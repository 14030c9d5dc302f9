"""A review with its set of parts: all that the page, the command and the exports show."""

from functools import cached_property

from ...many_parts.ranking import Ranking
from ...study.parts import PartSet
from .orders import OrderLine, SupplierChange, order_lines, supplier_changes
from .review import Review


class AwardReport:
    """Each view of the award is worked out when it is first needed.

    Attributes:
        parts: The set in which the award is priced.
        study: The set's `site_study`, which has its currency and calendar.
    """

    def __init__(self, parts: PartSet, review: Review) -> None:
        self.parts, self.review = review.priced_set(parts), review
        self.study = self.parts.site_study

    @cached_property
    def ranking(self) -> Ranking:
        """The award's moves, in order of the risk that they remove."""
        return Ranking.of(self.parts, self.review.results, joint=True)

    @cached_property
    def lines(self) -> list[OrderLine]:
        return order_lines(self.parts, self.review)

    @cached_property
    def suppliers(self) -> list[SupplierChange]:
        return supplier_changes(self.parts, self.review, self.lines)
