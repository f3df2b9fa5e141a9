"""A network as JSON, in the node-link form that networkx reads."""

import json

from graphsvc.export.networks.network import Network

EXTENSION, MEDIA_TYPE = "json", "application/json"


def write(network: Network) -> bytes:
    about = {
        "directed": network.directed,
        "multigraph": False,
        "graph": {"omitted": network.omitted, **network.about},
    }
    return json.dumps(about | {"nodes": network.nodes.rows, "edges": network.edges.rows}).encode()
