"""Questions about a set of points in the plane."""

import numpy as np

SLACK = 1 + 1e-6  # typed coordinates are rounded
_SEARCH_STEPS = 50_000


def distances(points: np.ndarray) -> np.ndarray:
    """Between each two points; infinite from a point to itself."""
    return abs(points[:, None] - points) + np.diag(np.full(len(points), np.inf))


def gray_labels(order: int, pairs: np.ndarray) -> np.ndarray | None:
    """Labels that differ in one bit across each of `pairs`, or None if there are none."""
    width = order.bit_length() - 1
    adjacent = np.zeros((order, order), bool)
    adjacent[tuple(pairs.T)] = adjacent[tuple(pairs.T[::-1])] = True
    if adjacent.sum(axis=1).max() > width or not _is_bipartite(adjacent):
        return None
    visits = _most_constrained_first(adjacent)
    labels = np.full(order, -1)

    def options(point: int) -> list[int]:
        taken = labels[labels >= 0]
        fixed = labels[adjacent[point] & (labels >= 0)]
        free = set(range(order) if len(taken) else [0]) - set(taken.tolist())
        for label in fixed.tolist():
            free &= {label ^ 1 << bit for bit in range(width)}
        # Bits that no label uses yet are interchangeable: try the lowest alone.
        ceiling = 2 << int(taken.max(initial=0)).bit_length() if len(fixed) else order
        return sorted((label for label in free if label < ceiling), reverse=True)

    stack = [options(visits[0])]
    for _ in range(_SEARCH_STEPS):
        point = visits[len(stack) - 1]
        if stack[-1]:
            labels[point] = stack[-1].pop()
            if len(stack) == order:
                return labels
            stack.append(options(visits[len(stack)]))
        else:
            labels[point] = -1
            stack.pop()
            if not stack:
                return None
    raise ValueError(f"points: the search for Gray labels found no answer in {_SEARCH_STEPS} steps")


def phase_margin(points: np.ndarray, ring_known: bool) -> float:
    """The least rotation, in radians, that takes a point to the edge of its decision region."""
    radius = abs(points)
    rivals = (
        np.isclose(radius[:, None], radius) if ring_known else np.ones((len(points),) * 2, bool)
    )
    own, other = np.nonzero(rivals & ~np.eye(len(points), dtype=bool) & (radius[:, None] > 0))
    gap = points[other] - points[own]
    # The turned point p meets the bisector where Re(p conj(gap)) = (|other|^2 - |own|^2) / 2.
    cosine = (radius[other] ** 2 - radius[own] ** 2) / (2 * radius[own] * abs(gap))
    turns = abs(np.angle(gap / points[own])) - np.arccos(cosine.clip(-1, 1))
    return float(turns[cosine <= 1].min(initial=np.pi))


def _is_bipartite(adjacent: np.ndarray) -> bool:
    """Each step changes a label's parity, so a cycle of odd length rules Gray labels out."""
    side = np.zeros(len(adjacent), int)
    for point in _most_constrained_first(adjacent):
        seen = side[adjacent[point]]
        if (seen > 0).any() and (seen < 0).any():
            return False
        side[point] = -1 if (seen > 0).any() else 1
    return True


def _most_constrained_first(adjacent: np.ndarray) -> list[int]:
    """The points, each next one having the most neighbours among those before it."""
    score = adjacent.sum(axis=1) / len(adjacent)
    visits = []
    for _ in adjacent:
        visits.append(int(score.argmax()))
        score += adjacent[visits[-1]]
        score[visits[-1]] = -np.inf
    return visits


def borders(plane: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The pairs of points whose regions touch, and where on their bisector that starts and ends."""
    from scipy.spatial import Delaunay

    # Far corners let points on one line or one circle be triangulated.
    corners = 1e3 * abs(plane).max() * np.array([1, 1j, -1, -1j])
    triangles = Delaunay(np.r_[plane, corners].view(float).reshape(-1, 2)).simplices
    pairs = np.unique(np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0)
    first, second = pairs[pairs[:, 1] < len(plane)].T
    others = in_border_frame(plane[:, None], plane[first], plane[second])
    excess = abs(others) ** 2 - abs(plane[second] - plane[first]) ** 2 / 4
    above, below = others.imag > 1e-9, others.imag < -1e-9
    limits = excess / np.where(above | below, 2 * others.imag, 1)
    low, high = (
        limits.max(0, initial=-np.inf, where=below),
        limits.min(0, initial=np.inf, where=above),
    )
    real = high > low + 1e-9
    return first[real], second[real], np.array([low[real], high[real]])


def in_border_frame(points: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Coordinates in which the bisector is the imaginary axis, with `second` on its right."""
    return (points - (first + second) / 2) * abs(second - first) / (second - first)
