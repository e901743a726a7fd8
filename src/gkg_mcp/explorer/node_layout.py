"""Where each node goes. The same graph always gets the same picture.

Nodes are first placed so that distances on the page follow distances in the graph (stress
majorization), and then pushed apart until their labels are clear of each other. The chart's own
force layout knows nothing of labels, and lets nodes drift out of view.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Point: TypeAlias = tuple[float, float]
Matrix: TypeAlias = NDArray[np.float32]

# In pixels: about the picture's room on a laptop.
WIDTH, HEIGHT = 960, 430

_ROUNDS = 80
_LONGEST_EDGE = 240
_MOST_IN_A_COLUMN = 10


def place(
    boxes: Sequence[Point], edges: Sequence[tuple[int, int]], before: Mapping[int, Point]
) -> list[Point]:
    """The centre of each box, given as (width, height). An edge is a pair of their indexes.

    The picture is mirrored to look most like the one `before`.
    """
    sizes = np.array(boxes, dtype=np.float32)
    if not edges:
        return _grid(sizes) if boxes else []
    points = _relaxed(_distances(len(boxes), edges))
    if before:
        old = np.array(list(before.values()))
        points[:, (points[list(before)] * (old - old.mean(axis=0))).sum(axis=0) < 0] *= -1
    room = np.array([WIDTH, HEIGHT], dtype=np.float32)
    room *= max(1.0, float(np.sqrt(1.6 * sizes.prod(axis=1).sum() / room.prod())))
    points -= points.min(axis=0)
    longest = _LONGEST_EDGE * np.array([2, 1], dtype=np.float32)
    points *= np.minimum(room / np.maximum(points.max(axis=0), 1e-6), longest)
    return [(float(x), float(y)) for x, y in _separated(points, sizes, room)]


def fits_in_columns(steps: Sequence[int]) -> bool:
    return bool(steps) and max(Counter(steps).values()) <= _MOST_IN_A_COLUMN


def in_columns(steps: Sequence[int], edges: Sequence[tuple[int, int]]) -> list[Point]:
    """Paths from left to right. A node stands near those that lead to it, so fewer edges cross."""
    heights: dict[int, float] = {}

    def pull(node: int) -> float:
        near = [heights[end] for edge in edges if node in edge for end in edge if end in heights]
        return sum(near) / len(near) if near else 0

    for step in sorted(set(steps)):
        column = sorted((node for node, at in enumerate(steps) if at == step), key=pull)
        gap = min(HEIGHT / max(len(column) - 1, 1), _LONGEST_EDGE / 2)
        heights |= {node: (at - (len(column) - 1) / 2) * gap for at, node in enumerate(column)}
    across = min(WIDTH / max(*steps, 1), 1.5 * _LONGEST_EDGE)
    return [(step * across, heights[node]) for node, step in enumerate(steps)]


def _grid(sizes: Matrix) -> list[Point]:
    width, height = map(float, sizes.max(axis=0) + 16)
    across = int(np.ceil(np.sqrt(len(sizes) * (WIDTH / width) / (HEIGHT / height))))
    return [(at % across * width, at // across * height) for at in range(len(sizes))]


def _distances(count: int, edges: Sequence[tuple[int, int]]) -> Matrix:
    """Floyd and Warshall's. Unconnected parts stand at a middling distance."""
    distances = np.full((count, count), np.inf, dtype=np.float32)
    sources, targets = np.array(edges).T
    distances[sources, targets] = distances[targets, sources] = 1
    np.fill_diagonal(distances, 0)
    for via in range(count):
        np.minimum(distances, distances[:, via, None] + distances[via], out=distances)
    apart = np.isinf(distances)
    distances[apart] = distances[~apart].max() / 2 + 2
    return distances


def _relaxed(distances: Matrix) -> Matrix:
    """Points whose distances come near these, with their longest spread along x."""
    count = len(distances)
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    totals = np.maximum(weights.sum(axis=1, keepdims=True), 1e-6)
    squares = distances**2 - (distances**2).mean(axis=0)
    values, vectors = np.linalg.eigh(squares.mean(axis=1, keepdims=True) - squares)
    # Classical scaling gives the start. Noise parts the nodes that have the same neighbors.
    noise = np.random.default_rng(0).normal(scale=0.1, size=(count, 2))
    points = (noise + vectors[:, -2:] * np.sqrt(np.abs(values[-2:]) / 2)).astype(np.float32)
    for _ in range(_ROUNDS):
        x, y = points.T
        pull = weights * distances / np.maximum(np.hypot(x[:, None] - x, y[:, None] - y), 1e-4)
        wanted = (weights - pull) @ points + pull.sum(axis=1, keepdims=True) * points
        points += 0.9 * (wanted / totals - points)
    points -= points.mean(axis=0)
    turned: Matrix = points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]
    return turned


def _separated(points: Matrix, sizes: Matrix, room: Matrix) -> Matrix:
    """Each pair of boxes that overlap moves apart along the line between them."""
    (x, y), (width, height) = points.T.copy(), sizes.T
    across, down = (width[:, None] + width) / 2, (height[:, None] + height) / 2
    x, y = x + (room[0] - x.max()) / 2, y + (room[1] - y.max()) / 2
    for turn in range(2 * _ROUNDS):
        dx, dy = x[:, None] - x, y[:, None] - y
        clearance = np.maximum(np.abs(dx) / across, np.abs(dy) / down)
        np.fill_diagonal(clearance, 1)
        if clearance.min() > 0.97:
            break
        push = np.clip(1.04 / np.maximum(clearance, 1e-3) - 1, 0, 2) * 0.4
        x, y = x + (push * dx).sum(axis=1), y + (push * dy).sum(axis=1)
        if turn < _ROUNDS:  # after that, clear labels count for more than staying in the room
            x, y = np.clip(x, 0, room[0]), np.clip(y, 0, room[1])
    return np.stack([x, y], axis=1)
