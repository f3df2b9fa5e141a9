"""What the parts of one SQL statement share: column names, parameters and named subqueries."""

import json
import re
from collections.abc import Sequence
from itertools import count

from graphsvc.query.sparql.evaluator.expressions import Context
from graphsvc.store.tables.reading import Tables

_TYPES = {str: "VARCHAR", int: "HUGEINT", bool: "BOOLEAN", float: "DOUBLE", tuple: "VARCHAR[]"}
_MOST_LOOKED_UP = 20

Bindable = str | int | float | bool | tuple[str, ...]


class Statement:
    def __init__(self, tables: Tables, context: Context) -> None:
        self.tables, self.context = tables, context
        self.vast_paths = 0  # those that are expected to have more than `most_rows`
        self.most_rows = max(tables.summary.triples, 10**6)  # that are ever sorted or held unasked
        self._numbers = count(1)
        self._parameters: dict[tuple[type, Bindable], str] = {}
        self._looked_up: set[str] = set()
        self._subqueries: list[str] = []

    def column(self) -> str:
        """A new column name. It is unique in the statement, so it needs no table qualifier."""
        return f"c{next(self._numbers)}"

    def may_look_up(self, text: str) -> bool:
        """Whether to find a constant's rank. For very many, reading the rows' texts is quicker."""
        if len(self._looked_up) < _MOST_LOOKED_UP:
            self._looked_up.add(text)
        return text in self._looked_up

    def bind(self, value: Bindable, sql_type: str = "") -> str:
        """A parameter for the value. This is the only way that a query's text may reach the SQL."""
        name = self._parameters.setdefault((type(value), value), f"p{len(self._parameters)}")
        return f"${name}::{sql_type or _TYPES[type(value)]}"

    def unnested(self, cells: Sequence[object], sql_type: str) -> str:
        """SQL for a column of these cells, passed as JSON because a long list is slow to bind."""
        return f"unnest(from_json({self.bind(json.dumps(cells))}, '[\"{sql_type}\"]'))"

    def subquery(self, select: str, name: str = "") -> str:
        """Add a materialized subquery, computed once however often it is read; return its name."""
        name = name or self.table_name()
        self._subqueries.append(f"{name} AS MATERIALIZED ({select})")
        return name

    def table_name(self) -> str:
        return f"t{next(self._numbers)}"

    def finish(self, select: str) -> tuple[str, dict[str, object]]:
        sql = _with(self._subqueries) + select
        used = set(re.findall(r"\$(p\d+)", sql))
        return sql, {
            name: list(value) if isinstance(value, tuple) else value
            for (_, value), name in self._parameters.items()
            if name in used
        }


def _with(subqueries: Sequence[str]) -> str:
    return f"WITH RECURSIVE {', '.join(subqueries)} " if subqueries else ""
