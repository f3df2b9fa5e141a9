"""The compiler's entry point: a query becomes one SQL statement."""

from collections.abc import Mapping
from typing import NamedTuple

from graphsvc.query.sparql.algebra import Select
from graphsvc.query.sparql.compiler.patterns import Translator
from graphsvc.query.sparql.compiler.relations import listed, order_by, projected, total_order
from graphsvc.query.sparql.compiler.searches import Searches
from graphsvc.query.sparql.compiler.statement import Statement
from graphsvc.query.sparql.compiler.values import Value
from graphsvc.query.sparql.evaluator.expressions import Context
from graphsvc.query.sparql.text_index import TextIndex
from graphsvc.store.tables.reading import Tables


class Plan(NamedTuple):
    sql: str
    parameters: dict[str, object]
    columns: list[str]  # the statement's result columns
    values: Mapping[str, Value]  # each variable's value, in terms of those columns
    is_vast: bool  # whether it must first follow a path to far more rows than the graph has


def compile_select(
    select: Select, tables: Tables, context: Context, index: TextIndex | None
) -> Plan:
    """Compile a query or a part of one to SQL. Raises Untranslatable."""
    statement, variables = Statement(tables, context), select.variables
    relation = Translator(statement, Searches(statement, index)).relation(select, [], {})
    relation = projected(relation, variables)
    values = {name: relation.value(name) for name in variables}
    labels = [part.label for v in values.values() if not v.id for part in v.parts.values()]
    columns = list(dict.fromkeys(relation.columns + labels))
    ending = order_by(total_order(relation)) if relation.order else ""
    sql = f"SELECT {listed(columns)} FROM {relation.sql}{ending}"
    return Plan(*statement.finish(sql), columns, values, statement.vast_paths > 0)
