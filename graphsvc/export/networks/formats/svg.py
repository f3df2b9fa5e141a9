"""A network as an SVG picture. Size is works, colour is community, and every node is a link."""

import math
import textwrap
from collections.abc import Iterator
from typing import Any

from lxml import etree
from lxml.builder import ElementMaker

from graphsvc.export.networks.exchange import about_as_text
from graphsvc.export.networks.layout import Point, arrange
from graphsvc.export.networks.network import Network, wording

EXTENSION, MEDIA_TYPE = "svg", "image/svg+xml"
MOST_DRAWN = 150
_WIDTH, _LINE = 1100, 16
_LETTER = 6.8  # the mean width of one, and twice that in Chinese and the like
_SVG = "http://www.w3.org/2000/svg"
# These stay distinct with the common kinds of colour blindness. Further communities are grey.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a5195", "#8c8c1a")
_GREY, _INK, _PAPER = "#8b929a", "#1f2328", "#ffffff"

Box = tuple[float, float, float, float]


def write(network: Network, width: int = _WIDTH) -> bytes:
    nodes, edges, ego = network.nodes, network.edges, network.ego  # the best connected come first
    rows: list[Any] = sorted(nodes.rows, key=lambda node: node["id"] != ego)[:MOST_DRAWN]
    most = max([1, *(row["works"] for row in rows)])
    largest = 26 if len(rows) < 20 else 15
    radii = {row["id"]: 3.5 + largest * math.sqrt(row["works"] / most) for row in rows}
    ties: list[Any] = [e for e in edges if e["source"] in radii and e["target"] in radii]
    places, height = arrange(radii, {(e["source"], e["target"]): e["weight"] for e in ties}, width)

    e = ElementMaker(namespace=_SVG, nsmap={None: _SVG})
    title, counted = wording(network)
    total = len(nodes) + network.omitted
    caption = f"The {len(rows)} best connected of {total:,}. " if total > len(rows) else ""
    caption += (
        f"Size shows {counted}, width weight, and colour community." if rows else "Nothing matches."
    )
    caption += " Rings are from outside the department." if "member" in nodes.columns else ""
    lines, discs = e.g(stroke=_GREY), e.g({"class": "discs"}, stroke=_PAPER)
    heaviest = max([1, *(tie["weight"] for tie in ties)])
    for tie in reversed(ties):
        (x1, y1), (x2, y2), share = (
            places[tie["source"]],
            places[tie["target"]],
            tie["weight"] / heaviest,
        )
        style = {
            "stroke-width": f"{0.7 + min(heaviest - 1, 6) * share:.1f}",
            "opacity": f"{0.3 + 0.3 * share:.2f}",
        }
        lines.append(e.line(style, x1=f"{x1:.0f}", y1=f"{y1:.0f}", x2=f"{x2:.0f}", y2=f"{y2:.0f}"))
    for row in rows:
        (x, y), community = places[row["id"]], row["community"]
        colour = COLOURS[community - 1] if community <= len(COLOURS) else _GREY
        ring = {"stroke": _INK, "stroke-width": "2.5"} if row["id"] == ego else {}
        if row.get("member") == "no":
            ring, colour = {"stroke": colour, "stroke-width": "2"} | ring, _PAPER
        disc = e.circle(
            ring, cx=f"{x:.0f}", cy=f"{y:.0f}", r=f"{radii[row['id']]:.1f}", fill=colour
        )
        discs.append(
            e.a(
                e.title(f"{row['label']}: {counted} {row['works']}, ties {row['degree']}"),
                disc,
                {"href": row["id"]} if row["id"].startswith(("http://", "https://")) else {},
            )
        )
    # A pale plate under each label keeps the ties from running through it.
    plates = e.g({"class": "plates", "pointer-events": "none"}, fill=_PAPER, opacity="0.8")
    labels = e.g({"class": "labels", "text-anchor": "middle", "pointer-events": "none"}, fill=_INK)
    for text, (left, top, right, bottom) in _labels(rows, places, radii, (width, height)):
        box = {"x": left, "y": top, "width": right - left, "height": bottom - top, "rx": 4}
        plates.append(e.rect({name: f"{value:.0f}" for name, value in box.items()}))
        labels.append(e.text(text, x=f"{(left + right) / 2:.0f}", y=f"{bottom - 3:.0f}"))
    said = textwrap.wrap(caption, int(width / _LETTER))
    size = {"width": str(width), "height": f"{height + _LINE * (len(said) + 1):.0f}"}
    svg = e.svg(
        {
            "viewBox": f"0 0 {size['width']} {size['height']}",
            "class": "network",
            "font-family": "sans-serif",
            "font-size": "12",
        },
        e.title(title),
        e.metadata(about_as_text(network)),
        e.rect(size, fill=_PAPER),
        lines,
        discs,
        plates,
        labels,
        *(
            e.text(line, x="10", y=f"{height + 4 + _LINE * n:.0f}", fill="#5d646d")
            for n, line in enumerate(said, 1)
        ),
    )
    return etree.tostring(svg, encoding="utf-8", xml_declaration=True)


def _labels(
    rows: list[Any], places: dict[str, Point], radii: dict[str, float], size: Point
) -> Iterator[tuple[str, Box]]:
    """Place each label below, above or beside its node, if there is room; best connected first."""
    taken: list[Box] = [
        (x - radii[id] * 0.8, y - radii[id] * 0.8, x + radii[id] * 0.8, y + radii[id] * 0.8)
        for id, (x, y) in places.items()
    ]
    for row in rows:
        text = row["label"] if len(row["label"]) <= 44 else row["label"][:43] + "…"
        (x, y), radius = places[row["id"]], radii[row["id"]]
        half = sum(_LETTER if letter > "\u2e80" else _LETTER / 2 for letter in text)
        for dx, dy in (
            (0, radius + 8),
            (0, -radius - 8),
            (radius + half + 3, 0),
            (-radius - half - 3, 0),
        ):
            middle = min(max(x + dx, half + 2), size[0] - half - 2)
            box = middle - half, y + dy - 7, middle + half, y + dy + 7
            if (
                box[1] >= 0
                and box[3] <= size[1] + 6
                and not any(_overlap(box, other) for other in taken)
            ):
                taken.append(box)
                yield text, box
                break


def _overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]
