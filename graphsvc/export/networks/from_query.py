"""A network from the rows of any SELECT with the columns `source` and `target`."""

import math
from collections import Counter
from collections.abc import Iterator

from graphsvc.export.networks.selection import About, Selection, about_of, labels_of, narrowed
from graphsvc.export.networks.ties import Occasion, Ties
from graphsvc.export.networks.works import Filters
from graphsvc.query.sparql.results import Result, Value, as_text
from graphsvc.read.parsing import NOT_IN_XML
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.errors import WrongArgument

_ENDS = ("source", "target")
_FOR_WORKS_ONLY = (
    "institution",
    "department",
    "subject",
    "counting",
    "min_confidence",
    "suggested",
    "roll_up",
)


def select_rows(
    snapshot: Snapshot, result: Result, source: About, filters: Filters, is_directed: bool
) -> Selection:
    """Rows with the same ends add up. `source` says which query they are from."""
    filters.check()
    if not set(_ENDS) <= set(result.columns):
        raise WrongArgument(
            f"the query must select ?source and ?target, but has {', '.join(result.columns)}"
        )
    for name in _FOR_WORKS_ONLY:
        if getattr(filters, name) != Filters._field_defaults[name]:
            raise WrongArgument(f"{name} does not apply to a query's network; put it in the query")
    if "year" not in result.columns and not filters.has_year(None):
        raise WrongArgument("since and until need the query to select ?year")
    rows = [row for row in _occasions(result) if filters.has_year(row.year)]
    ties = Ties.of(rows if is_directed else _undirected(rows), True, is_directed)
    kind = int if all(float(weight).is_integer() for weight in ties.shared.values()) else float
    # Sorted, as rows come in any order and the communities depend on that of the ties.
    ties = ties._replace(shared={pair: kind(n) for pair, n in sorted(ties.shared.items())})
    labels = {
        _text(row[end]): label
        for row in result
        for end in _ENDS
        if (label := _text(row.get(f"{end}_label")))
    }
    about = about_of(snapshot, source | ({"directed": "true"} if is_directed else {}), filters)
    selection = Selection(
        ties.at_least(filters.min_weight), "", "A query's network", "rows", about, labels
    )
    return narrowed(
        selection, _ego(snapshot, selection, filters.ego) if filters.ego else "", filters
    )


def _occasions(result: Result) -> Iterator[Occasion]:
    """A row that lacks an end, or has the same at both, gives a node but no tie."""
    for number, row in enumerate(result, 1):
        weight, year = row.get("weight"), _text(row.get("year"))[:4]
        weight = 1 if weight is None else weight
        if isinstance(weight, str | bool) or not 0 <= weight < math.inf:
            raise WrongArgument(f"row {number}: the weight {weight!r} is not a number of 0 or more")
        if year and not (year.isascii() and year.isdigit()):
            raise WrongArgument(f"row {number}: {row['year']!r} is not a year or a date")
        ends = list(dict.fromkeys(filter(None, (_text(row[end]) for end in _ENDS))))
        pairs = [(ends[0], ends[1])] if ends[1:] and weight else []
        yield Occasion("", int(year) if year else None, ends, pairs, weight)


def _undirected(rows: list[Occasion]) -> list[Occasion]:
    """Sort each row's ends. If every tie is listed in both directions, take one of the two."""
    listed = Counter((*pair, row.year, row.share) for row in rows for pair in row.pairs)
    is_mirrored = all(
        listed[other, one, year, weight] == n for (one, other, year, weight), n in listed.items()
    )
    kept = (row for row in rows if not (is_mirrored and row.pairs and row.nodes[0] > row.nodes[1]))
    return [row._replace(pairs=[(min(pair), max(pair)) for pair in row.pairs]) for row in kept]


def _ego(snapshot: Snapshot, selection: Selection, name: str) -> str:
    names = name, snapshot.manifest.base_url + name
    found = [
        node
        for node, label in labels_of(snapshot, selection).items()
        if node in names or label == name
    ]
    if len(found) != 1:
        raise WrongArgument(f"{len(found)} nodes of the network are known as {name!r}")
    return found[0]


def _text(value: Value) -> str:
    return NOT_IN_XML.sub("", as_text(value))
