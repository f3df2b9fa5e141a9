"""The census of the graph's terms, which is taken once for each snapshot."""

from collections.abc import Callable
from typing import TypeVar

from flask import current_app

from graphsvc.query.datasets import dataset_of
from graphsvc.query.sparql.dataset import Dataset
from graphsvc.system.errors import DataFolderError, QueryError
from graphsvc.system.workers.worker import Workspace
from graphsvc.web.cache import cached
from graphsvc.web.context import snapshot
from graphsvc.web.queues import in_workspace

T = TypeVar("T")


def counted(census: Callable[[Workspace, Dataset], T]) -> T | None:
    """A census of this snapshot, taken when first asked for. None if it cannot be had just now."""

    def take() -> T | None:
        try:
            return in_workspace("census", census, dataset_of(snapshot()))
        except QueryError as error:
            if error.kind == "busy":
                raise
            current_app.logger.warning("The graph's terms could not be counted: %s", error)
            return None  # which is kept, as the next attempt would fail too

    try:
        return cached(census, take)
    except (QueryError, DataFolderError):
        return None
