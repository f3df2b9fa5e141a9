"""One graph of a consortium's publications. The names in `__all__` are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from graphsvc.api import Service
    from graphsvc.classifying.outcome import Classification
    from graphsvc.copying.push import Pushed
    from graphsvc.errors import DataFolderError, GraphsvcError, QueryError, SettingsError
    from graphsvc.harvest.status import ProblemGroup, RepositoryStatus, SourceStatus, Status
    from graphsvc.harvest.validation import Validation
    from graphsvc.mapping.coverage import Coverage
    from graphsvc.networks.network import Network
    from graphsvc.problems import Problem, Summary
    from graphsvc.reports.report import Report
    from graphsvc.sparql.results import Result

__all__ = [
    "Classification",
    "Coverage",
    "DataFolderError",
    "GraphsvcError",
    "Network",
    "Problem",
    "ProblemGroup",
    "Pushed",
    "QueryError",
    "Report",
    "RepositoryStatus",
    "Result",
    "Service",
    "SettingsError",
    "SourceStatus",
    "Status",
    "Summary",
    "Validation",
]
# Each name is loaded when it is first used, so that a query worker need not load them all.
_MODULE_OF = {
    "Service": ".api",
    "Classification": ".classifying.outcome",
    "DataFolderError": ".errors",
    "GraphsvcError": ".errors",
    "QueryError": ".errors",
    "SettingsError": ".errors",
    "ProblemGroup": ".harvest.status",
    "RepositoryStatus": ".harvest.status",
    "SourceStatus": ".harvest.status",
    "Status": ".harvest.status",
    "Validation": ".harvest.validation",
    "Coverage": ".mapping.coverage",
    "Network": ".networks.network",
    "Problem": ".problems",
    "Summary": ".problems",
    "Pushed": ".copying.push",
    "Report": ".reports.report",
    "Result": ".sparql.results",
}

if not TYPE_CHECKING:  # otherwise a type checker would accept any name

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'graphsvc' has no attribute {name!r}")
        return getattr(import_module(_MODULE_OF[name], __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
