"""Property paths. A closure is a recursive query, which starts from the nodes that are known."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import cast

from pyoxigraph import NamedNode

from graphsvc.query.sparql.algebra import (
    HIDDEN,
    Compound,
    Constant,
    Path,
    Slot,
    Triple,
    Values,
    Walk,
    mentioned,
    zero_length_matches,
)
from graphsvc.query.sparql.compiler.joins import join, semi_join
from graphsvc.query.sparql.compiler.relations import (
    Relation,
    Scope,
    distinct,
    projected,
    renamed,
    shared,
    union,
)
from graphsvc.query.sparql.compiler.scans import scan, table
from graphsvc.query.sparql.compiler.statement import Statement
from graphsvc.query.sparql.compiler.values import stored
from graphsvc.store.tables.terms import TAG_MASK, canonical

_START, _END, _VIA = (f"{HIDDEN} {name}" for name in ("start", "end", "via"))
_MOST_STEPS_FORESEEN = 4


def walk(statement: Statement, pattern: Walk, known: Mapping[str, Relation]) -> Relation:
    """The relation for a property path. `known` limits the values that some variables need take."""
    named = [slot for slot in (pattern.subject, pattern.object) if not isinstance(slot, str)]
    may_stay = zero_length_matches(pattern.path, True, True)
    if may_stay and not all(statement.tables.has_node(term) for term in canonical(named)):
        return _from_a_stranger(statement, pattern, named)
    ends = [(pattern.subject, pattern.path), (pattern.object, Compound("^", (pattern.path,)))]
    origins = [_origins(statement, slot, known) for slot, _ in ends]
    sizes = [found.rows if found else float("inf") for found in origins]
    side = sizes.index(min(sizes))
    (start, path), (end, _) = ends[side], ends[1 - side]
    pairs = _pairs(statement, path, origins[side])
    if not isinstance(end, str):
        pairs = semi_join(statement, pairs, _node(statement, _END, end), True)
    elif start == end:
        pairs = Scope(statement, pairs).where(
            f"{pairs.values[_START].id} = {pairs.values[_END].id}"
        )
    return _named(
        pairs, {s: own for s, own in ((start, _START), (end, _END)) if isinstance(s, str)}
    )


def _from_a_stranger(statement: Statement, pattern: Walk, named: Sequence[Constant]) -> Relation:
    """The relation for a path with an end that is in no triple, which can only lead to itself."""
    are_named = (not isinstance(slot, str) for slot in (pattern.subject, pattern.object))
    count = zero_length_matches(pattern.path, *are_named) if named[0] == named[-1] else 0
    variables = tuple(mentioned(pattern))
    return table(statement, Values(variables, ((named[0],) * len(variables),) * count))


def _node(statement: Statement, variable: str, term: Constant) -> Relation:
    """A relation that binds the variable to the term, if the graph has it."""
    id, column = statement.tables.id_of(*canonical([term])), statement.column()
    tags = [] if id is None else [statement.tables.summary.tags[id & TAG_MASK]]
    sql = f"(SELECT {id or 0}::BIGINT AS {column} WHERE {id is not None})"
    return Relation(sql, {variable: stored(statement, column, tags, True, True)})


def _origins(statement: Statement, slot: Slot, known: Mapping[str, Relation]) -> Relation | None:
    if not isinstance(slot, str):
        return _node(statement, _START, slot)
    if slot not in known or not known[slot].values[slot].id:
        return None
    found = replace(_named(known[slot], {_START: slot}), order=())
    return renamed(statement, distinct(statement, found))


def _named(relation: Relation, names: Mapping[str, str]) -> Relation:
    """Keep and rename variables. `names` maps each new name to the old one."""
    values = {new: relation.values[old] for new, old in names.items()}
    return replace(
        relation, values=values, distinct={n: relation.spread(o) for n, o in names.items()}
    )


def _pairs(
    statement: Statement, path: Path, origins: Relation | None, is_inverse: bool = False
) -> Relation:
    """The start and end nodes that the path connects, starting from `origins` if given."""
    start, end = (_END, _START) if is_inverse else (_START, _END)
    match path:
        case NamedNode():
            found = scan(statement, Triple(start, path, end))
        case Compound("^", (inner,)):
            return _pairs(statement, inner, origins, not is_inverse)
        case Compound("!", excluded):
            found = scan(statement, Triple(start, _VIA, end), cast("list[NamedNode]", excluded))
            found = projected(found, [_START, _END])
        case Compound("|", choices):
            origins = origins and shared(statement, origins)
            each = [_pairs(statement, one, origins, is_inverse) for one in choices]
            return union(statement, each)
        case Compound("/", parts):
            first, second = reversed(parts) if is_inverse else parts
            near = shared(statement, _pairs(statement, first, origins, is_inverse))
            far = _pairs(statement, second, _origins(statement, _END, {_END: near}), is_inverse)
            near = _named(near, {_START: _START, _VIA: _END})
            return projected(
                join(statement, near, _named(far, {_VIA: _START, _END: _END})), [_START, _END]
            )
        case _:
            return _closure(statement, path, origins, is_inverse)
    return semi_join(statement, found, origins, True) if origins else found


def _closure(
    statement: Statement, path: Compound, origins: Relation | None, is_inverse: bool
) -> Relation:
    origins = origins and shared(statement, origins)
    itself = [] if path.operator == "+" else [_zero_length(statement, origins)]
    if path.operator == "?":
        once = _pairs(statement, path.parts[0], origins, is_inverse)
        return distinct(statement, union(statement, [*itself, once]))
    step = shared(statement, _pairs(statement, path.parts[0], None, is_inverse))
    first = itself[0] if itself else semi_join(statement, step, origins, True) if origins else step
    a, b, name = statement.column(), statement.column(), statement.table_name()
    near, far = step.values[_START], step.values[_END]
    statement.subquery(
        f"SELECT {first.values[_START].id} AS {a}, {first.values[_END].id} AS {b} FROM {first.sql}"
        f" UNION SELECT {a}, {far.id} FROM {step.sql} JOIN {name} ON {near.id} = {b}",
        name,
    )
    values = {
        _START: stored(statement, a, first.values[_START].tags, True, True),
        _END: stored(statement, b, first.values[_END].tags | far.tags, True, True),
    }
    reach = min(step.spread(_END), (1 + step.rows / step.spread(_START)) ** _MOST_STEPS_FORESEEN)
    spreads = {_START: first.spread(_START), _END: first.spread(_END) + step.spread(_END)}
    if first.rows * reach > statement.most_rows:
        statement.vast_paths += 1
    return Relation(name, values, first.rows * reach, spreads)


def _zero_length(statement: Statement, origins: Relation | None) -> Relation:
    """The zero-length path, from those of the origins that are a subject or an object."""
    if not origins or not origins.values[_START].is_node:
        ends = Triple(_START, _VIA, _END), Triple(_END, _VIA, _START)
        scans = [projected(scan(statement, triple), [_START]) for triple in ends]
        scans = [semi_join(statement, one, origins, True) if origins else one for one in scans]
        found = distinct(statement, union(statement, scans))
        origins = replace(found, rows=origins.rows) if origins else found
    return _named(origins, {_START: _START, _END: _START})
