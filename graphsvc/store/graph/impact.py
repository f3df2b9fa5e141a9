"""How often a list of works is cited, by each source. `queries/h-index.rq` gives the same."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from graphsvc.derive.describing.works import Work
from graphsvc.model.registries import REGISTRIES
from graphsvc.store.graph.charts import Chart, by_year
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import Snapshot

THIS_GRAPH = "this graph"


class Counted(NamedTuple):
    """One source's figures. Self-citations are known only where the citing work is in the graph."""

    source: str
    works: int  # that it has a count for
    days: tuple[str, str]  # of its oldest and its newest count
    citations: int
    h_index: int
    citations_by_others: int
    h_index_by_others: int


class Impact(NamedTuple):
    counts: list[Counted]
    chart: Chart  # by the year of the citing work
    charted: str  # the source of the chart


def impact_of(snapshot: Snapshot, works: Sequence[Work], is_own: Callable[[str], bool]) -> Impact:
    """`is_own` says whether a citation by the work with this id is a self-citation."""
    view = View(snapshot)
    citing = {
        w.id: [*map(view.id, view.sources(view.node(f"work/{w.id}"), "schema:citation"))]
        for w in works
    }
    own = {id: sum(map(is_own, others)) for id, others in citing.items()}
    counts, years = [], Counter[int]()
    for registry in REGISTRIES.values():
        found = [
            (w.id, a)
            for w in works
            for a in w.additions
            if a.registry == registry and a.cited_by is not None
        ]
        if found:
            days = min(a.day for _, a in found), max(a.day for _, a in found)
            counts.append(_counted(registry, days, [(a.cited_by or 0, own[id]) for id, a in found]))
        for _, added in found:
            years.update(dict(added.cited_by_year))
    if any(citing.values()):
        counts.append(_counted(THIS_GRAPH, ("", ""), [(len(citing[id]), own[id]) for id in citing]))
    if years:
        return Impact(counts, by_year(years)._replace(noun="citation"), counts[0].source)
    catalog, times = (
        snapshot.catalog.works,
        Counter(id for others in citing.values() for id in others),
    )
    for work in catalog.of_items(catalog.items_of(times)):
        years[work.year or 0] += times[work.id]
    return Impact(counts, by_year(years)._replace(noun="citation"), THIS_GRAPH)


def h_index(citations: Iterable[int]) -> int:
    """The largest h for which h works have at least h citations each."""
    return sum(count >= rank for rank, count in enumerate(sorted(citations, reverse=True), 1))


def _counted(source: str, days: tuple[str, str], works: list[tuple[int, int]]) -> Counted:
    """Each work is given by its citations and its self-citations."""
    every, others = [n for n, _ in works], [max(n - own, 0) for n, own in works]
    return Counted(
        source, len(works), days, sum(every), h_index(every), sum(others), h_index(others)
    )
