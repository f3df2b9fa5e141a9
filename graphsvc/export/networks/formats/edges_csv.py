"""A network's edges as CSV."""

from graphsvc.export.networks.network import Network

EXTENSION, MEDIA_TYPE = "csv", "text/csv"


def write(network: Network) -> bytes:
    return network.edges.to_csv()
