"""Placing the labels of a drawing so that they cover neither each other nor a point."""

from collections.abc import Sequence
from typing import NamedTuple

Point = tuple[float, float]
LETTER_WIDTH, LINE_HEIGHT = 6.8, 13.0  # pixels, for bold text
_CLEARANCES = (11, 24, 38, 54)  # how far a label may stand from its point, the nearest first
_POINT_RADIUS = 7


class Box(NamedTuple):
    """A rectangle, in pixels from the top left corner."""

    left: float
    top: float
    right: float
    bottom: float

    def overlap(self, other: "Box") -> float:
        """Return the area that both cover."""
        wide = min(self.right, other.right) - max(self.left, other.left)
        high = min(self.bottom, other.bottom) - max(self.top, other.top)
        return max(wide, 0) * max(high, 0)

    def nearest(self, point: Point) -> Point:
        """Return the point of the rectangle that is nearest to `point`."""
        return min(max(point[0], self.left), self.right), min(max(point[1], self.top), self.bottom)


def place_labels(labels: Sequence[tuple[str, Point]], points: Sequence[Point], frame: Box) -> list[Box]:
    """Return a box for each label: the nearest that is free and inside `frame`, or else the least covered."""
    reach = _POINT_RADIUS
    dots = [Box(x - reach, y - reach, x + reach, y + reach) for x, y in (*points, *(point for _, point in labels))]
    placed: list[Box] = []

    def clash(box: Box) -> float:
        outside = box.overlap(box) - box.overlap(frame)
        return round(sum(map(box.overlap, dots)) + 100 * (outside + sum(map(box.overlap, placed))), 3)

    for text, point in labels:
        placed.append(min(_boxes_around(point, LETTER_WIDTH * len(text)), key=clash))
    return placed


def _boxes_around(point: Point, width: float) -> list[Box]:
    """Return the places that a label could take, the nearest first."""
    boxes = []
    for gap in _CLEARANCES:
        for across, down in ((1, -1), (1, 0), (-1, -1), (-1, 0), (0, -1), (1, 1), (-1, 1), (0, 1)):
            step = gap * (0.75 if across and down else 1)
            left = point[0] + across * (step + width / 2) - width / 2
            top = point[1] + down * (step + LINE_HEIGHT / 2) - LINE_HEIGHT / 2
            boxes.append(Box(left, top, left + width, top + LINE_HEIGHT))
    return boxes
