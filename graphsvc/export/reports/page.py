"""A report as one HTML file that needs no other, for reading and printing."""

import re
from functools import cache

from jinja2 import Environment, PackageLoader, Template

from graphsvc.export.reports.tables import Scope, Table
from graphsvc.model.iris import doi_link
from graphsvc.store.graph.charts import Chart, by_month, by_year

_MONTH = re.compile(r"\d{4}-\d\d")


def page(scope: Scope, tables: list[Table]) -> bytes:
    return _template().render(scope=scope, tables=tables).encode()


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(timeline=_timeline, links=_links, doi_link=doi_link)
    return environment.get_template("page.html")


def _timeline(table: Table) -> Chart | None:
    """The chart of a table whose first column is `year` or `month`."""
    period = table.result.columns[0]
    amounts = {row[period]: round(float(row[table.charted] or 0)) for row in table.result}
    if period == "year":
        return by_year({year: n for year, n in amounts.items() if isinstance(year, int)})
    if period == "month":
        return by_month({str(m): n for m, n in amounts.items() if _MONTH.fullmatch(str(m))})
    return None


def _links(table: Table, scope: Scope) -> str:
    """The column with the graph's own IRIs, if there is one. The page links each row with it."""
    columns, base_url = table.result.columns, scope.iri.rsplit("/", 2)[0] + "/"
    last = [column for column in columns if column != "retracted"][-1]
    has_text = not {"title", "name"}.isdisjoint(columns)
    return last if has_text and all(str(r[last]).startswith(base_url) for r in table.result) else ""
