"""A snapshot as the query engine sees it."""

from graphsvc.querying.item_search import ItemSearch
from graphsvc.rdf.iris import graph_prefixes
from graphsvc.rdf.prefixes import RDF_PREFIXES
from graphsvc.snapshot.snapshot import SEARCH, STORE, TABLES, Snapshot
from graphsvc.sparql.dataset import Dataset
from graphsvc.sparql.remote import with_prologue
from graphsvc.sparql.request import Request


def dataset_of(snapshot: Snapshot) -> Dataset:
    base_url = snapshot.manifest.base_url
    if snapshot.folder is None:
        return Dataset(base_url, graph_prefixes(base_url), text_index=ItemSearch(None, base_url))
    folder = snapshot.folder.absolute()
    return Dataset(
        base_url,
        graph_prefixes(base_url),
        f"{folder}/{STORE}",
        f"{folder}/{TABLES}" if snapshot.has_tables else None,
        ItemSearch(f"{folder}/{SEARCH}", base_url),
    )


def for_another_endpoint(request: Request, base_url: str | None) -> Request:
    """The request with the usual prefixes declared.

    Without a base URL, `gs:` is left to the endpoint, as another graphsvc knows its own.
    """
    prefixes = graph_prefixes(base_url) if base_url else RDF_PREFIXES
    return request._replace(query=with_prologue(request.query, base_url, prefixes))
