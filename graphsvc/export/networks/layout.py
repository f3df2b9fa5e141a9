"""Where the nodes of a picture go."""

import cmath
import math
from collections.abc import Mapping, Sequence
from typing import Any

from graphsvc.export.networks.measures import graph_of
from graphsvc.export.networks.ties import Pair

Point = tuple[float, float]
_SPACING = 85  # a component of n nodes gets a square with sides of this times the root of n
_GAP, _LEAST_HEIGHT = 8, 380
_RIM, _BETWEEN_COMMUNITIES, _STEPS = 0.6, 0.1, 300


def arrange(
    radii: dict[str, float], shared: Mapping[Pair, float], width: float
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
                (width, min(max(side, _LEAST_HEIGHT), max(0.72 * width, _LEAST_HEIGHT)))
                if is_main
                else (min(1.5 * side, width), min(0.8 * side, width))
            )
            if left + box[0] > width:
                left, top, row_height = 0, top + row_height, 0
            weights = [math.log2(1 + weight) for weight in part.es["weight"]] or None
            start = part.layout_kamada_kawai().coords
            points = part.layout_fruchterman_reingold(
                weights=weights, seed=start, niter=_STEPS
            ).coords
            names = part.vs["name"]
            fitted = _separated(_fitted(points, box), [radii[name] for name in names], box)
            places |= {
                name: (left + x, top + y) for name, (x, y) in zip(names, fitted, strict=True)
            }
            left, row_height = left + box[0], max(row_height, box[1])
    return places, top + row_height


def spread(communities: Mapping[str, int], shared: Mapping[Pair, float]) -> dict[str, Point]:
    """Places for thousands of nodes. Small components lie in rings around the largest."""
    places: dict[str, Point] = {}
    inner = outer = angle = 0.0
    with graph_of(nodes := list(communities), shared) as graph:
        graph.vs["name"], graph.vs["community"] = nodes, list(communities.values())
        for part in sorted(graph.decompose(), key=lambda part: -part.vcount()):
            radius, centre = math.sqrt(part.vcount()), 0j
            if places:
                if (
                    not inner
                    or angle + 2 * (half := math.asin(radius / (inner + radius))) > math.tau
                ):
                    inner, angle = outer, 0.0
                    half = math.asin(radius / (inner + radius))
                centre, angle = cmath.rect(inner + radius, angle + half), angle + 2 * half
            outer = max(outer, inner + radius * (2 if places else 1))
            for name, point in zip(part.vs["name"], _in_a_disc(part), strict=True):
                place = centre + point * (radius - _RIM)
                places[name] = round(place.real, 2), round(place.imag, 2)
    return places


def _in_a_disc(part: Any) -> list[complex]:
    """Lay out a component within a radius of 1. Ties inside a community pull harder."""
    size, community = part.vcount(), part.vs["community"]
    if size <= 3:
        return [cmath.rect(size > 1, math.tau * n / size) for n in range(size)]
    pulls = [
        math.log2(1 + weight) * (1 if community[one] == community[other] else _BETWEEN_COMMUNITIES)
        for (one, other), weight in zip(part.get_edgelist(), part.es["weight"], strict=True)
    ]
    points = [
        complex(*point) for point in part.layout_fruchterman_reingold(pulls, niter=_STEPS).coords
    ]
    middle = sum(points) / size
    # Each point keeps its direction, but moves halfway to where an even disc would have its rank.
    ranked = sorted(range(size), key=lambda n: abs(points[n] - middle))
    farthest = abs(points[ranked[-1]] - middle) or 1
    for rank, n in enumerate(ranked):
        distance, direction = cmath.polar(points[n] - middle)
        points[n] = cmath.rect((distance / farthest + math.sqrt(rank / size)) / 2, direction)
    return points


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
