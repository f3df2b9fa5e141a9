"""A report, and the formats in which it is written."""

from collections.abc import Iterable

from graphsvc.export.reports.tables import Scope, Table
from graphsvc.query.sparql.results import Result
from graphsvc.system.errors import WrongArgument

MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "html": "text/html",
}


class Report:
    """A report on an institution, a department or all. `tables` has each table by its name."""

    def __init__(self, scope: Scope, tables: Iterable[Table]) -> None:
        self._scope, self._tables = scope, {table.name: table for table in tables}
        self.tables: dict[str, Result] = {n: table.result for n, table in self._tables.items()}

    def write(self, format: str, table: str | None = None) -> bytes:
        """The report as xlsx, html or csv, or only one table of it.

        For csv, that is by default the works, or the years of a report on open access.
        """
        if format not in MEDIA_TYPES:
            raise WrongArgument(f"a report is one of {', '.join(MEDIA_TYPES)}, not {format!r}")
        if table and table not in self._tables:
            raise WrongArgument(f"there is no table {table!r}; there are {', '.join(self.tables)}")
        if format == "csv":  # without the mark, Excel takes it for another encoding
            usual = next((name for name in ("works", "year") if name in self.tables), None)
            return self.tables[table or usual or next(iter(self.tables))].to_csv(for_excel=True)
        # These two import libraries that are slow to load.
        from graphsvc.export.reports.page import page
        from graphsvc.export.reports.workbook import workbook

        chosen = [self._tables[table]] if table else list(self._tables.values())
        return (workbook if format == "xlsx" else page)(self._scope, chosen)
