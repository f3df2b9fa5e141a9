"""The compiler's entry point: a query becomes one SQL statement."""

from collections.abc import Mapping
from typing import NamedTuple

from graphsvc.sparql.algebra import HIDDEN, Query, mentioned
from graphsvc.sparql.compiler.correlation import refuse_bound_negated_paths
from graphsvc.sparql.compiler.patterns import Translator
from graphsvc.sparql.compiler.relations import listed, order_by, projected, total_order
from graphsvc.sparql.compiler.searches import Searches
from graphsvc.sparql.compiler.statement import Statement
from graphsvc.sparql.compiler.values import Value
from graphsvc.sparql.text_index import TextIndex
from graphsvc.tables.reading import Tables


class Plan(NamedTuple):
    sql: str
    parameters: dict[str, object]
    columns: list[str]  # the statement's result columns
    values: Mapping[str, Value]  # each variable's value, in terms of those columns


def compile_query(query: Query, base: str, tables: Tables, index: TextIndex | None = None) -> Plan:
    """Compile the query to SQL. Raises Untranslatable."""
    statement, select = Statement(tables, base), query.select
    refuse_bound_negated_paths(select)
    variables = select.variables
    if query.form != "SELECT":
        variables = tuple(sorted(n for n in mentioned(query.template) if not n.startswith(HIDDEN)))
    relation = Translator(statement, Searches(statement, index)).relation(select, [], {})
    relation = projected(relation, variables)
    values = {name: relation.value(name) for name in variables}
    labels = [part.label for v in values.values() if not v.id for part in v.parts.values()]
    columns = list(dict.fromkeys(relation.columns + labels))
    ending = order_by(total_order(relation)) if relation.order else ""
    ending = " LIMIT 1" if query.form == "ASK" else ending
    sql = f"SELECT {listed(columns)} FROM {relation.sql}{ending}"
    return Plan(*statement.finish(sql), columns, values)
