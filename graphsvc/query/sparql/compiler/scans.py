"""The relations that a plan starts from: the triples that match a pattern, and VALUES."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from pyoxigraph import NamedNode

from graphsvc.query.sparql.algebra import Constant, Triple, Values
from graphsvc.query.sparql.compiler.relations import Relation, listed
from graphsvc.query.sparql.compiler.sql import FALSE, all_of
from graphsvc.query.sparql.compiler.statement import Statement
from graphsvc.query.sparql.compiler.values import (
    SQL_TYPES,
    Part,
    Value,
    dissected,
    from_text,
    stored,
)
from graphsvc.store.tables.summary import Predicate
from graphsvc.store.tables.terms import IRI_TAG, TAG_MASK, canonical


def scan(statement: Statement, triple: Triple, excluded: Iterable[NamedNode] = ()) -> Relation:
    tables, summary = statement.tables, statement.tables.summary
    slots = {"s": triple.subject, "p": triple.predicate, "o": triple.object}
    ids = {
        column: tables.id_of(*canonical([slot]))
        for column, slot in slots.items()
        if not isinstance(slot, str)
    }
    omitted = {tables.id_of(iri) for iri in excluded}
    conditions = [FALSE if id is None else f"{column} = {id}" for column, id in ids.items()]
    conditions += [f"p <> {id}" for id in sorted(filter(None, omitted))]
    predicates = [
        predicate
        for predicate in summary.predicates.values()
        if ids.get("p", predicate.id) == predicate.id and predicate.id not in omitted
    ]
    tags = {
        "s": {summary.tags[n] for predicate in predicates for n in predicate.subject_tags},
        "p": {IRI_TAG},
        "o": {summary.tags[n] for predicate in predicates for n in predicate.object_tags},
    }
    spreads = _spreads(predicates)
    rows = float(sum(predicate.triples for predicate in predicates))
    if None in ids.values():
        rows = 0
    elif ids.keys() == {"p", "o"} and predicates and predicates[0].counts:
        rows = sum(triples for id, triples in predicates[0].counts if id == ids["o"])
    elif ids.keys() == {"p", "o"} and spreads["o"] < rows / 10:
        rows = tables.count(all_of(conditions))  # one object may be far above the average
    else:
        for column in ids.keys() - {"p"}:
            rows /= spreads[column]
    columns: dict[str, str] = {}
    for column, slot in slots.items():
        if isinstance(slot, str) and columns.setdefault(slot, column) != column:
            conditions.append(f"{column} = {columns[slot]}")
    values = {
        variable: stored(statement, statement.column(), tags[column], True, column != "p")
        for variable, column in columns.items()
    }
    selected = listed([f"{columns[variable]} AS {value.id}" for variable, value in values.items()])
    sql = f"(SELECT {selected} FROM triples WHERE {all_of(conditions) if predicates else FALSE})"
    return Relation(sql, values, rows, {name: spreads[column] for name, column in columns.items()})


def _spreads(predicates: Sequence[Predicate]) -> dict[str, float]:
    return {
        "s": max(
            1, sum(predicate.subjects for predicate in predicates) / (len(predicates) or 1) ** 0.5
        ),
        "p": max(1, len(predicates)),
        "o": max(1, sum(predicate.objects for predicate in predicates)),
    }


def table(statement: Statement, values: Values) -> Relation:
    """The relation for a VALUES block, with its rows in their given order."""
    place = statement.column()
    selected, bound = [f"unnest(range({len(values.rows)})) AS {place}"], {}

    def column(cells: Iterable[object], convert: str = "{}") -> str:
        cell = statement.unnested([*cells], "VARCHAR")
        selected.append(f"{convert.format(cell)} AS {(name := statement.column())}")
        return name

    for number, variable in enumerate(values.variables):
        terms = [row[number] for row in values.rows]
        if any(term is not None for term in terms):
            bound[variable] = _cells(statement, terms, column)
    relation = Relation(f"(SELECT {', '.join(selected)})", bound, len(values.rows))
    return replace(relation, order=((place, False),)) if values.rows[1:] else relation


def _cells(
    statement: Statement, terms: Sequence[Constant | None], column: Callable[..., str]
) -> Value:
    is_certain, tables = None not in terms, statement.tables
    fixed = terms[0] if len(terms) == 1 else None
    found = [(None, "", "") if term is None else dissected(term) for term in terms]
    is_canonical = not any(label for kind, label, _ in found if kind in SQL_TYPES)
    ids = tables.ids_of({term for term in terms if term is not None}) if is_canonical else {}
    if all(term is None or term in ids for term in terms):
        tags = (tables.summary.tags[id & TAG_MASK] for id in ids.values())
        id = column((None if term is None else ids[term] for term in terms), "{}::BIGINT")
        return replace(stored(statement, id, tags, is_certain), constant=fixed)
    parts = {}
    for kind in sorted({kind for kind, _, _ in found if kind}):
        own = [(label, text) if its is kind else (None, None) for its, label, text in found]
        sql = column((text for _, text in own), from_text(kind, "{}"))
        has_label = any(label for label, _ in own)
        parts[kind] = Part(sql, column(label for label, _ in own)) if has_label else Part(sql)
    return Value(parts, is_certain=is_certain, constant=fixed)
