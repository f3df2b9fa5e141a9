"""Where the nodes of a picture go."""

import math
from collections import Counter
from collections.abc import Sequence

from graphsvc.networks.measures import graph_of

Point = tuple[float, float]
_SPACING = 85  # a component of n nodes gets a square with sides of this times the root of n
_GAP = 8


def arrange(
    radii: dict[str, float], shared: Counter[tuple[str, str]], width: float
) -> tuple[dict[str, Point], float]:
    """Each node's centre, and the height used. Components are set in rows, the largest first."""
    nodes = list(radii)
    places: dict[str, Point] = {}
    left = top = row_height = 0.0
    with graph_of(nodes, shared) as graph:
        graph.vs["name"] = nodes
        parts = sorted(graph.decompose(), key=lambda part: -part.vcount())
        for part in parts:
            side = _SPACING * math.sqrt(part.vcount())
            is_main = part.vcount() * 2 > len(nodes) > 2
            box = (
                (width, min(max(side, 380), 0.72 * width))
                if is_main
                else (min(1.5 * side, width), min(0.8 * side, width))
            )
            if left + box[0] > width:
                left, top, row_height = 0, top + row_height, 0
            weights = [1 + math.log(weight) for weight in part.es["weight"]] or None
            start = part.layout_kamada_kawai().coords
            points = part.layout_fruchterman_reingold(weights=weights, seed=start, niter=800).coords
            names = part.vs["name"]
            fitted = _separated(_fitted(points, box), [radii[name] for name in names], box)
            places |= {
                name: (left + x, top + y) for name, (x, y) in zip(names, fitted, strict=True)
            }
            left, row_height = left + box[0], max(row_height, box[1])
    return places, top + row_height


def _fitted(points: Sequence[Sequence[float]], box: Point) -> list[list[float]]:
    """Rotate the points to lie along the box, and scale them to fill it, leaving label margins."""
    count = len(points)
    mean = [sum(point[axis] for point in points) / count for axis in (0, 1)]
    centred = [complex(x - mean[0], y - mean[1]) for x, y in points]
    spread = sum(point * point for point in centred)
    turned = (
        [point / (spread / abs(spread)) ** 0.5 for point in centred] if abs(spread) else centred
    )
    axes = []
    for values, length, margin in (
        ([p.real for p in turned], box[0], 60),
        ([p.imag for p in turned], box[1], 30),
    ):
        low, extent = min(values), max(values) - min(values)
        axes.append(
            [
                margin + (v - low) / extent * (length - 2 * margin) if extent > 1e-3 else length / 2
                for v in values
            ]
        )
    return [list(point) for point in zip(*axes, strict=True)]


def _separated(points: list[list[float]], radii: list[float], box: Point) -> list[list[float]]:
    """Push overlapping nodes apart, keeping them inside the box."""
    for _ in range(30):
        moved = False
        for i, one in enumerate(points):
            for j, other in enumerate(points[:i]):
                dx, dy, room = one[0] - other[0], one[1] - other[1], radii[i] + radii[j] + _GAP
                if abs(dx) < room and (distance := math.hypot(dx, dy)) < room - 0.5:
                    push = (room - distance) / 2
                    dx, dy = (dx / distance * push, dy / distance * push) if distance else (push, 0)
                    one[:], other[:], moved = (
                        (one[0] + dx, one[1] + dy),
                        (other[0] - dx, other[1] - dy),
                        True,
                    )
        if not moved:
            break
    return [
        [min(max(v, r), length - r) for v, length in zip(p, box, strict=True)]
        for p, r in zip(points, radii, strict=True)
    ]
