"""A network as a VOSviewer JSON file. VOSviewer lays it out by its links when it opens it."""

import json
from html import escape

from graphsvc.export.networks.exchange import about_as_text
from graphsvc.export.networks.layout import spread
from graphsvc.export.networks.network import Network, wording
from graphsvc.query.sparql.results import Value

NAME, EXTENSION, MEDIA_TYPE = "vosviewer", "vosviewer.json", "application/json"
_SCORES = {"First year": "first_year", "Last year": "last_year"}
_MOST_CLUSTERS = 1000  # that VOSviewer accepts


def write(network: Network) -> bytes:
    title, counted = wording(network)
    numbers = {node["id"]: number for number, node in enumerate(network.nodes, 1)}
    links = [
        {
            "source_id": numbers[e["source"]],
            "target_id": numbers[e["target"]],
            "strength": e["weight"],
        }
        for e in network.edges
    ]
    items = [_item(number, node, counted) for number, node in enumerate(network.nodes, 1)]
    if not links:  # then it refuses a file without coordinates
        places = spread({str(id): 1 for id in numbers}, {})
        for item, id in zip(items, numbers, strict=True):
            item["x"], item["y"] = places[str(id)]
    info = {"title": title, "description": escape(about_as_text(network), quote=False)}  # as HTML
    return json.dumps({"network": {"items": items, "links": links}, "info": info}).encode()


def _item(number: int, node: dict[str, Value], counted: str) -> dict[str, object]:
    url = {"url": node["id"]} if str(node["id"]).startswith(("http://", "https://")) else {}
    return {
        "id": number,
        "label": node["label"],
        **url,
        "cluster": min(int(node["community"] or 1), _MOST_CLUSTERS),
        "weights": {counted.capitalize(): node["works"]},
        "scores": {name: node[column] for name, column in _SCORES.items() if node[column]},
    }
