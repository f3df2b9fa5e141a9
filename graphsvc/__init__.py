"""One graph of a consortium's publications. The names in `__all__` are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from graphsvc.api import Service
    from graphsvc.derive.mapping.coverage import Coverage
    from graphsvc.export.networks.network import Network
    from graphsvc.export.reports.report import Report
    from graphsvc.query.sparql.results import Result
    from graphsvc.read.problems import Problem, Summary
    from graphsvc.runs.classifying.outcome import Classification
    from graphsvc.runs.copying.push import Pushed
    from graphsvc.runs.harvest.status import ProblemGroup, RepositoryStatus, SourceStatus, Status
    from graphsvc.runs.harvest.validation import Validation
    from graphsvc.system.errors import DataFolderError, GraphsvcError, QueryError, SettingsError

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
    "Classification": ".runs.classifying.outcome",
    "DataFolderError": ".system.errors",
    "GraphsvcError": ".system.errors",
    "QueryError": ".system.errors",
    "SettingsError": ".system.errors",
    "ProblemGroup": ".runs.harvest.status",
    "RepositoryStatus": ".runs.harvest.status",
    "SourceStatus": ".runs.harvest.status",
    "Status": ".runs.harvest.status",
    "Validation": ".runs.harvest.validation",
    "Coverage": ".derive.mapping.coverage",
    "Network": ".export.networks.network",
    "Problem": ".read.problems",
    "Summary": ".read.problems",
    "Pushed": ".runs.copying.push",
    "Report": ".export.reports.report",
    "Result": ".query.sparql.results",
}

if not TYPE_CHECKING:  # otherwise a type checker would accept any name

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'graphsvc' has no attribute {name!r}")
        return getattr(import_module(_MODULE_OF[name], __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
