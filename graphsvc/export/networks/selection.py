"""Chooses a network's ties by its filters, and says who its nodes are."""

from collections.abc import Iterable, Mapping
from importlib.metadata import version
from typing import NamedTuple
from urllib.parse import unquote

from graphsvc.derive.describing.works import Work
from graphsvc.export.networks.kinds import CITED, COUNTRY, NETWORKS, ORGANISATION, TWO_MODE, kind_of
from graphsvc.export.networks.shared_references import occasions_in, ties_in
from graphsvc.export.networks.ties import Ties
from graphsvc.export.networks.works import Filters, chosen_works, members_of
from graphsvc.model.countries import country_code, country_name
from graphsvc.model.iris import doi_link, id_of, is_reserved
from graphsvc.model.kinds import KINDS
from graphsvc.model.registries import AT_OPENALEX, doi_key
from graphsvc.model.statements import is_ours
from graphsvc.query.sparql.results import Result
from graphsvc.store.graph import lookup
from graphsvc.store.graph.choosing import choose
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.errors import WrongArgument

# Past so many authors, reading every work is quicker than looking up theirs.
_MOST_LOOKED_UP = 3000
About = dict[str, str | int | float]


class Selection(NamedTuple):
    """`kind` is as in `NetworkKind.nodes`; empty if the nodes are whatever a query gave."""

    ties: Ties
    kind: str
    title: str
    counted: str = "works"
    about: About = {}  # noqa: RUF012, as it is never changed
    labels: Mapping[str, str] = {}  # any that a query gave
    members: frozenset[str] | None = None  # of the department, if the works are one department's

    def strongest(self, count: int) -> "Selection":
        """Keep at most `count` nodes, and note that as a filter if it left any out."""
        if len(self.ties.works) <= count:
            return self
        return self._replace(ties=self.ties.strongest(count), about=self.about | {"top": count})


def select(snapshot: Snapshot, name: str, filters: Filters, most_nodes: int = 0) -> Selection:
    """`most_nodes` is for a caller who will keep no more. It spares the ties of the others."""
    filters.check()
    kind = kind_of(name, filters)
    ego = _ego(snapshot, kind.nodes, filters.ego) if filters.ego else ""

    top = min(filter(None, (filters.top, most_nodes)), default=None)

    def ties_of(authors: set[str] | None) -> Ties:
        works = chosen_works(snapshot, filters, authors)
        if kind.groups:
            ties = ties_in(list(kind.groups(snapshot, works)), filters._replace(top=top))
        else:
            is_fractional = filters.counting == "fractional"
            ties = Ties.of(kind.occasions(snapshot, works), is_fractional, kind.is_directed)
        return ties.at_least(filters.min_weight)

    if ego and kind.nodes == "author":  # whose works can be looked up, step by step
        reached, ties = {ego}, ties_of({ego})
        for _ in range(filters.depth):
            if (wider := ties.beside(reached)) == reached:
                break
            if len(reached) <= _MOST_LOOKED_UP:
                ties = ties_of(wider if len(wider) <= _MOST_LOOKED_UP else None)
            reached = wider
    else:
        ties = ties_of(None)
    about = about_of(snapshot, {"network": name, "counting": filters.counting}, filters)
    about |= {"top": top} if top and ties.omitted else {}
    found = Selection(ties, kind.nodes, kind.title, kind.counted, about)
    if filters.department and kind.nodes in ("author", "department", TWO_MODE):
        found = found._replace(members=members_of(snapshot, filters))
    return narrowed(found, ego, filters)


def select_among(snapshot: Snapshot, name: str, works: Iterable[Work]) -> Selection:
    """The network that these works make."""
    kind = NETWORKS[name]
    return Selection(Ties.of(kind.occasions(snapshot, works)), kind.nodes, kind.title)


def narrowed(selection: Selection, ego: str, filters: Filters) -> Selection:
    """Keep the nodes near the ego, and then the strongest."""
    if ego:
        reached, ties = {ego}, selection.ties
        for _ in range(filters.depth):
            if (wider := ties.beside(reached)) == reached:
                break
            reached = wider
        selection = selection._replace(ties=ties.among(reached)._replace(ego=ego))
    return selection.strongest(filters.top) if filters.top else selection


def about_of(snapshot: Snapshot, source: About, filters: Filters) -> About:
    """All that it takes to make a network again."""
    given = {
        name: value
        for name, value in filters._asdict().items()
        if value != Filters._field_defaults[name]
    }
    given |= {name: "true" for name, value in given.items() if value is True}
    graph = {"graph": snapshot.manifest.base_url, "published": snapshot.manifest.published}
    return source | given | graph | {"graphsvc": version("graphsvc")}


def prefix_of(snapshot: Snapshot, kind: str) -> str:
    """What turns the nodes of such a network into their IRIs."""
    base_url = snapshot.manifest.base_url
    return (
        f"{base_url}{kind}/"
        if kind in KINDS
        else (base_url if kind in (TWO_MODE, ORGANISATION) else "")
    )


def labels_of(snapshot: Snapshot, selection: Selection) -> dict[str, str]:
    nodes, base_url = selection.ties.works, snapshot.manifest.base_url
    if selection.kind == COUNTRY:
        return {code: country_name(code) for code in nodes}
    prefix = prefix_of(snapshot, selection.kind)
    iris = {node: prefix + node for node in nodes if node not in selection.labels}
    paths = {
        n: iri.removeprefix(base_url)
        for n, iri in iris.items()
        if prefix or is_reserved(iri, base_url)
    }
    known = snapshot.catalog.directory.labels(paths.values())
    found = {node: known.get(path) or _label(snapshot, path) for node, path in paths.items()}
    if selection.kind == CITED:
        found |= _outside_labels(snapshot, iris.keys() - paths.keys())
    return {node: found.get(node) or selection.labels.get(node) or node for node in nodes}


def _label(snapshot: Snapshot, path: str) -> str:
    work = snapshot.catalog.works.get(id_of(path)) if path.startswith("work/") else None
    return work.listed_title if work else lookup.label(snapshot, path)


def _outside_labels(snapshot: Snapshot, iris: Iterable[str]) -> dict[str, str]:
    """OpenAlex's references have no words, and so no labels."""
    keys = {key: iri for iri in iris if (key := doi_key(unquote(iri)))}
    return {keys[key]: label for key, label in snapshot.catalog.citations.labels(keys).items()}


def shared_works(
    snapshot: Snapshot, name: str, filters: Filters, source: str, target: str
) -> Result:
    """The works that make the tie between two nodes, the newest first."""
    filters.check()
    kind = kind_of(name, filters)
    prefix = prefix_of(snapshot, kind.nodes)
    one, other = source.removeprefix(prefix), target.removeprefix(prefix)
    author = one if kind.nodes == "author" else None
    if author and not snapshot.catalog.find(f"author/{author}"):
        raise WrongArgument(f"no author is known as {source!r}")
    works = chosen_works(snapshot, filters, [author] if author else None)
    pairs = {(one, other), (one, other) if kind.is_directed else (other, one)}
    if kind.groups:
        occasions = occasions_in(kind.groups(snapshot, works), {one, other})
    else:
        occasions = kind.occasions(snapshot, works)
    found = {o.work: o.year for o in occasions if not pairs.isdisjoint(o.pairs)}
    outside = _outside_labels(snapshot, (work for work in found if not is_ours(work)))
    rows = [
        (f"{snapshot.manifest.base_url}work/{work}", _label(snapshot, f"work/{work}"), year)
        if is_ours(work)
        else (work, outside.get(work, work), year)
        for work, year in sorted(found.items(), key=lambda pair: (-(pair[1] or 0), pair[0]))
    ]
    return Result.of(["work", "title", "year"], rows)


def _ego(snapshot: Snapshot, kind: str, name: str) -> str:
    if kind in (TWO_MODE, ORGANISATION):
        return choose(snapshot, name, *kind.split(" or "))
    if kind == CITED:
        is_outside = name.startswith((AT_OPENALEX, doi_link("")))
        return name if is_outside else snapshot.base_url + choose(snapshot, name, "work")
    if kind != COUNTRY:
        return id_of(choose(snapshot, name, kind))
    if not (code := country_code(name)):
        raise WrongArgument(f"no country is known as {name!r}")
    return code
