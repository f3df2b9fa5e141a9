"""One graph of a consortium's publications. The names in `__all__` are the whole public API."""

from graphsvc.api import Service
from graphsvc.errors import DataFolderError, GraphsvcError, QueryError, SettingsError
from graphsvc.pipeline.report import Problem, Summary
from graphsvc.pipeline.status import RepositoryStatus, Status
from graphsvc.sparql.results import Result

__all__ = [
    "DataFolderError",
    "GraphsvcError",
    "Problem",
    "QueryError",
    "RepositoryStatus",
    "Result",
    "Service",
    "SettingsError",
    "Status",
    "Summary",
]
