"""A snapshot as the query engine sees it."""

from graphsvc.model.iris import graph_prefixes
from graphsvc.model.prefixes import RDF_PREFIXES
from graphsvc.query.item_search import ItemSearch
from graphsvc.query.sparql.dataset import Dataset
from graphsvc.query.sparql.prologue import with_prologue
from graphsvc.query.sparql.request import Request
from graphsvc.store.snapshot.snapshot import SEARCH, STORE, TABLES, Snapshot


def dataset_of(snapshot: Snapshot) -> Dataset:
    base_url = snapshot.manifest.base_url
    if snapshot.folder is None:
        return Dataset(base_url, graph_prefixes(base_url), text_index=ItemSearch(None, base_url))
    folder = snapshot.folder.absolute()
    return Dataset(
        base_url,
        graph_prefixes(base_url),
        f"{folder}/{STORE}",
        f"{folder}/{TABLES}" if snapshot.is_current else None,
        ItemSearch(f"{folder}/{SEARCH}", base_url, snapshot.is_current),
    )


def for_another_endpoint(request: Request, base_url: str | None) -> Request:
    """The request with the usual prefixes declared.

    Without a base URL, `gs:` is left to the endpoint, as another graphsvc knows its own.
    """
    prefixes = graph_prefixes(base_url) if base_url else RDF_PREFIXES
    return request._replace(query=with_prologue(request.query, base_url, prefixes))
