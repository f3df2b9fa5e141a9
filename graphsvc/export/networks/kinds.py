"""The networks that there are, and the ties that a work makes in each."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import product
from typing import NamedTuple

from graphsvc.derive.describing.coauthors import MOST_COAUTHORS
from graphsvc.derive.describing.works import Work
from graphsvc.export.networks.shared_references import (
    Group,
    cited_together,
    citing_the_same,
    occasions_in,
    references,
)
from graphsvc.export.networks.ties import Occasion
from graphsvc.export.networks.works import Filters, authors_of, team_of
from graphsvc.model.iris import id_of
from graphsvc.model.statements import is_ours
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.errors import WrongArgument

COUNTRY, TWO_MODE, ORGANISATION = "country", "author or series", "organisation or institution"
CITED = "work or address"
Occasions = Iterator[Occasion]


class NetworkKind(NamedTuple):
    title: str
    # A kind of node, whose ids the ties have. COUNTRY has codes, two kinds have paths,
    # and CITED has IRIs.
    nodes: str
    occasions: Callable[[Snapshot, Iterable[Work]], Occasions]
    counted: str = "works"  # what a node's `works` are
    is_directed: bool = False
    groups: Callable[[Snapshot, Iterable[Work]], Iterator[Group]] | None = None  # if it has any


def _coauthors(_: Snapshot, works: Iterable[Work]) -> Occasions:
    for work in works:
        if max(len(authors := authors_of(work)), team_of(work)) <= MOST_COAUTHORS:
            yield Occasion.among(work.id, work.year, authors, team_of(work))


def _institutions(_: Snapshot, works: Iterable[Work]) -> Occasions:
    return (Occasion.among(work.id, work.year, work.institutions) for work in works)


def _departments(_: Snapshot, works: Iterable[Work]) -> Occasions:
    """A tie takes two people, so one person in two departments makes none."""
    for work in works:
        people = defaultdict(set)
        for person, appointment in work.appointments:
            people[appointment.units[0]].add(person)
        found = Occasion.among(work.id, work.year, sorted(people))
        yield found._replace(pairs=[p for p in found.pairs if len(people[p[0]] | people[p[1]]) > 1])


def _countries(snapshot: Snapshot, works: Iterable[Work], of_all: bool = False) -> Occasions:
    """Those of the partners; or with `of_all`, of all the organisations."""
    view, names = View(snapshot), ["gs:country", *(["schema:addressCountry"] if of_all else [])]
    country = cache(
        lambda path: next(filter(None, map(partial(view.text, view.node(path)), names)), "")
    )
    for work in works:
        paths = work.parties if of_all else (f"institution/{id}" for id in work.institutions)
        yield Occasion.among(work.id, work.year, sorted({*map(country, paths)} - {""}))


def _organisations(snapshot: Snapshot, works: Iterable[Work], roll_up: bool = False) -> Occasions:
    wholes = cache(partial(_wholes_of, snapshot) if roll_up else lambda path: {path})
    for work in works:
        if len(paths := {p for path in work.parties for p in wholes(path)}) <= MOST_COAUTHORS:
            yield Occasion.among(work.id, work.year, sorted(paths))


def _wholes_of(snapshot: Snapshot, path: str) -> set[str]:
    """Where an organisation's successors and parents end. A partner is not rolled up further."""
    successors, parents = map(
        snapshot.catalog.nodes.links, ("dcterms:isReplacedBy", "schema:parentOrganization")
    )
    reached, ends = [path], set()
    for one in reached:
        above = (
            [] if one.startswith("institution/") else successors.get(one) or parents.get(one, [])
        )
        reached += [other for other in above if other not in reached]
        ends.update([] if above else [one])
    return ends or {min(reached)}  # ROR has a few circles


def _linked(snapshot: Snapshot, *names: str) -> Callable[[Work], list[str]]:
    """Give a function from a work to the ids of the nodes that its deposits lead to by `names`."""
    found = defaultdict(list)
    for name in names:
        for quad in View(snapshot).quads(name=name):
            item, node = (id_of(str(term)[1:-1]) for term in (quad.subject, quad.object))
            found[item.partition("#")[0]].append(node)
    return lambda work: sorted(
        {id for deposit in work.deposits for id in found.get(deposit.item, ())}
    )


def _subjects(snapshot: Snapshot, works: Iterable[Work], *also: str) -> Occasions:
    subjects_of = _linked(snapshot, "dcterms:subject", *also)
    for work in works:
        if len(subjects := subjects_of(work)) <= MOST_COAUTHORS:
            yield Occasion.among(work.id, work.year, subjects)


def _authors_and_venues(_: Snapshot, works: Iterable[Work]) -> Occasions:
    """A work counts for each venue that a deposit names, as it does on the venues' pages."""
    for work in works:
        venues = [f"series/{id}" for id in sorted({id for d in work.deposits for id in d.venues})]
        if venues and (authors := [f"author/{id}" for id in authors_of(work)]):
            share = 1 / (team_of(work) or len(authors))
            yield Occasion(work.id, work.year, authors + venues, [*product(authors, venues)], share)


def _citations(snapshot: Snapshot, works: Iterable[Work]) -> Occasions:
    chosen = {work.id: work for work in works}
    for work, nodes in references(snapshot, chosen.values()):
        if held := [node for node in nodes if is_ours(node)]:
            cited = [id for id in held if id in chosen]
            yield Occasion(
                work.id, work.year, cited, [(work.id, id) for id in cited], 1 / len(held)
            )


def _of_groups(
    title: str,
    nodes: str,
    counted: str,
    groups: Callable[[Snapshot, Iterable[Work]], Iterator[Group]],
) -> NetworkKind:
    return NetworkKind(
        title, nodes, lambda *given: occasions_in(groups(*given)), counted, False, groups
    )


NETWORKS = {
    "coauthors": NetworkKind("Co-authors", "author", _coauthors),
    "institutions": NetworkKind("Institutions", "institution", _institutions),
    "departments": NetworkKind("Departments", "department", _departments),
    "countries": NetworkKind("Countries", COUNTRY, _countries),
    "organisations": NetworkKind("Organisations", ORGANISATION, _organisations),
    "organisation-countries": NetworkKind(
        "Countries of the organisations", COUNTRY, partial(_countries, of_all=True)
    ),
    "subjects": NetworkKind("Subjects", "subject", _subjects),
    "author-venues": NetworkKind("Authors and their venues", TWO_MODE, _authors_and_venues),
    "citations": NetworkKind("Citations", "work", _citations, "citations", is_directed=True),
    "cocitation": _of_groups("Co-citation", CITED, "citations", cited_together),
    "coupling": _of_groups("Bibliographic coupling", "work", "references", citing_the_same),
}


def kind_of(name: str, filters: Filters) -> NetworkKind:
    """A network by its name, as the filters `roll_up` and `suggested` change it."""
    if filters.roll_up:
        if name != "organisations":
            raise WrongArgument("only the network of organisations can be rolled up")
        return NETWORKS[name]._replace(occasions=partial(_organisations, roll_up=True))
    if name == "subjects" and filters.suggested:
        return NETWORKS[name]._replace(
            occasions=lambda graph, works: _subjects(graph, works, "gs:suggestedSubject")
        )
    return NETWORKS[name]
