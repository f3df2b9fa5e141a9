"""A network as a Pajek file. Readers know a vertex by its label, so namesakes are numbered."""

from collections import Counter

from graphsvc.export.networks.exchange import about_as_text
from graphsvc.export.networks.network import Network

NAME, EXTENSION, MEDIA_TYPE = "pajek", "net", "text/plain"
_UNQUOTABLE = str.maketrans('"\\', "'/")  # the format has no escapes


def write(network: Network) -> bytes:
    numbers = {node["id"]: number for number, node in enumerate(network.nodes, 1)}
    lines, seen = [f"% {about_as_text(network)}", f"*Vertices {len(numbers)}"], Counter[str]()
    for number, node in enumerate(network.nodes, 1):
        label = name = " ".join(str(node["label"]).translate(_UNQUOTABLE).split())
        while seen[label]:
            seen[name] += 1
            label = f"{name} ({seen[name]})"
        seen[label] += 1
        lines.append(f'{number} "{label}"')
    lines.append("*Arcs" if network.directed else "*Edges")
    lines += (f"{numbers[e['source']]} {numbers[e['target']]} {e['weight']}" for e in network.edges)
    return "".join(f"{line}\r\n" for line in lines).encode()
