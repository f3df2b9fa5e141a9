"""A network's size and shape, year by year."""

from graphsvc.export.networks.measures import graph_of, rounded
from graphsvc.export.networks.ties import Pair, Ties
from graphsvc.query.sparql.results import Result, Value
from graphsvc.system.errors import WrongArgument

_COLUMNS = [
    "year",
    "nodes",
    "edges",
    "density",
    "components",
    "giant_share",
    "clustering",
    "new_ties",
]


def by_year(ties: Ties, window: int) -> Result:
    """A row for each year, of the network that the works of `window` years up to it make."""
    if window < 1:
        raise WrongArgument("the window must be at least 1 year")
    years = {
        year: (nodes, ties.shared.keys() & own.pairs)
        for year, own in ties.years.items()
        if (nodes := ties.works.keys() & own.nodes)
    }
    seen, rows = set[Pair](), []
    for year in range(min(years), max(years) + 1) if years else ():
        within = [own for other, own in years.items() if year - window < other <= year]
        nodes, pairs = (
            set[str]().union(*(n for n, _ in within)),
            set[Pair]().union(*(p for _, p in within)),
        )
        new = years[year][1] - seen if year in years else set()
        seen |= new
        rows.append((year, *_shape(nodes, pairs, ties.is_directed), len(new)))
    return Result.of(_COLUMNS, rows)


def _shape(nodes: set[str], pairs: set[Pair], is_directed: bool) -> tuple[Value, ...]:
    if not nodes:
        return 0, 0, 0.0, 0, 0.0, 0.0
    with graph_of(list(nodes), dict.fromkeys(pairs, 1)) as graph:
        sizes = graph.connected_components().sizes()
        clustering = graph.simplify().transitivity_avglocal_undirected(mode="zero")
    density = len(pairs) * (1 if is_directed else 2) / max(len(nodes) * (len(nodes) - 1), 1)
    return (
        len(nodes),
        len(pairs),
        rounded(density),
        len(sizes),
        rounded(max(sizes) / len(nodes)),
        rounded(clustering),
    )
