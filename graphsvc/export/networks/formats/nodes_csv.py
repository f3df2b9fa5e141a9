"""A network's nodes as CSV."""

from graphsvc.export.networks.network import Network

EXTENSION, MEDIA_TYPE = "nodes.csv", "text/csv"


def write(network: Network) -> bytes:
    return network.nodes.to_csv()
