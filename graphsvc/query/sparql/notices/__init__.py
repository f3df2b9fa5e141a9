"""Tells whoever wrote a valid query why it may not give what they meant."""

from collections.abc import Iterator
from itertools import chain, islice

from pyoxigraph import Literal

from graphsvc.query.sparql.algebra import Call, Query, nodes
from graphsvc.query.sparql.functions.character_classes import InvalidRegex
from graphsvc.query.sparql.functions.regexes import translated
from graphsvc.query.sparql.notices.mismatches import mismatches, wrong_arguments
from graphsvc.query.sparql.notices.unknown_terms import unknown_terms
from graphsvc.query.sparql.notices.variables import never_bound, untestable
from graphsvc.query.sparql.request import Request
from graphsvc.query.sparql.stores import Stores

NO_DATA = "The dataset names no graph that is here, so it is empty. Leave out FROM to ask the data."
_NO_GRAPHS = "There are no named graphs here, so GRAPH matches nothing. Leave it out."
_MOST, _LONGEST = 8, 400  # notices, and characters in each


def notices(stores: Stores, query: Query, request: Request, is_empty: bool) -> tuple[str, ...]:
    if request.is_shipped and not is_empty:
        return ()
    parts = list(nodes(query.select))
    found = chain(
        unknown_terms(stores, parts),
        never_bound(parts),
        wrong_arguments(stores, parts),
        _invalid_regexes(parts),
    )
    if is_empty:
        found = chain(found, mismatches(stores, parts), untestable(parts))
    if query.has_graph:
        found = chain([_NO_GRAPHS], found)
    return tuple(dict.fromkeys(notice[:_LONGEST] for notice in islice(found, _MOST)))


def _invalid_regexes(parts: list[object]) -> Iterator[str]:
    for call in parts:
        if not isinstance(call, Call) or call.name not in ("REGEX", "REPLACE"):
            continue
        texts = [one.value for one in call.arguments[1:] if isinstance(one, Literal)]
        try:
            if call.name == "REGEX" and len(texts) == len(call.arguments) - 1:
                translated(*texts)
            elif len(texts) == len(call.arguments) - 1:
                translated(texts[0], *texts[2:]).replacement(texts[1])
        except InvalidRegex as error:
            yield f"{call.name} with {Literal(texts[0][:60])} gives no value: {error}."
