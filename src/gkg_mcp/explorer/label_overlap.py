"""Whether an edge's label can be drawn without covering a node or another label."""

import math
from collections.abc import Iterable

from gkg_mcp.explorer.node_layout import Point

_LETTER = 12
# A node's box has its label at the bottom, so its middle lies below the node's own.
_DROP = 9


class FreeSpace:
    def __init__(self, nodes: Iterable[tuple[Point, Point]]) -> None:
        """Each node is its position, and its width and height."""
        self._taken = [((x, y + _DROP), size) for (x, y), size in nodes]

    def claim(self, start: Point, end: Point, length: float) -> bool:
        """Take the room for a text along the middle of a line, if it is free."""
        (x, y), (end_x, end_y) = start, end
        reach, span = int(length / _LETTER / 2), max(math.dist(start, end), 1)
        shares = (0.5 + step * _LETTER / span for step in range(-reach, reach + 1))
        letters = [(x + share * (end_x - x), y + share * (end_y - y)) for share in shares]
        if any(map(self._is_taken, letters)):
            return False
        self._taken += [(letter, (2 * _LETTER, 2 * _LETTER)) for letter in letters]
        return True

    def _is_taken(self, point: Point) -> bool:
        return any(
            abs(point[0] - x) < width / 2 and abs(point[1] - y) < height / 2
            for (x, y), (width, height) in self._taken
        )
