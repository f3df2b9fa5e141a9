"""Names each predicate and class of a query that is in no triple, with the nearest that is."""

from collections.abc import Iterator, Mapping

from pyoxigraph import NamedNode

from graphsvc.model.prefixes import short_name
from graphsvc.query.sparql.algebra import RDF_TYPE, Compound, Path, Triple, Walk, comparisons
from graphsvc.query.sparql.stores import Stores

_SAME_NAMESPACE = 0.1  # added to a similarity between 0 and 1


def unknown_terms(stores: Stores, parts: list[object]) -> Iterator[str]:
    triples = [part for part in reversed(parts) if isinstance(part, Triple)]
    predicates = [triple.predicate for triple in triples]
    predicates += (link for walk in parts if isinstance(walk, Walk) for link in _links(walk.path))
    classes = [triple.object for triple in triples if triple.predicate == RDF_TYPE]
    for role, slots in ("predicate", predicates), ("class", classes):
        terms: list[object] = [*slots]
        if any(isinstance(slot, str) for slot in slots):  # VALUES or a filter may give its terms
            terms += (b for a, b in comparisons(parts) if isinstance(a, str) and a in slots)
        for term in dict.fromkeys(terms):
            if isinstance(term, NamedNode) and not _is_in_use(stores, role, term):
                notice = f"The {role} {short_name(term.value, stores.prefixes)} is in no triple."
                if str(term) in stores.functions:
                    notice += " It is a function, for use in FILTER or ORDER BY."
                elif nearest := _nearest(term.value, _in_use(stores, role)):
                    notice += (
                        f" The nearest that is in use is {short_name(nearest, stores.prefixes)}."
                    )
                yield notice


def _links(path: Path) -> Iterator[NamedNode]:
    if not isinstance(path, Compound):
        yield path
    elif path.operator != "!":
        for part in path.parts:
            yield from _links(part)


def _is_in_use(stores: Stores, role: str, term: NamedNode) -> bool:
    if role == "predicate" and stores.tables:
        return term.value in stores.tables.summary.predicates
    predicate, object = (term, None) if role == "predicate" else (RDF_TYPE, term)
    return any(True for _ in stores.store.quads_for_pattern(None, predicate, object))


def _in_use(stores: Stores, role: str) -> Mapping[str, int]:
    """The graph's predicates or classes, each with its number of triples."""
    if stores.tables is None:
        return {}
    predicates = stores.tables.summary.predicates
    if role == "predicate":
        return {iri: figures.triples for iri, figures in predicates.items()}
    types = predicates.get(RDF_TYPE.value)
    counts = dict(types.counts) if types else {}
    return {name[1:-1]: counts[id] for id, name in stores.tables.spellings({*counts}).items()}


def _nearest(iri: str, in_use: Mapping[str, int]) -> str | None:
    from rapidfuzz.distance import OSA  # which a query without mistakes need not load

    namespace, name = _split(iri)

    def nearness(other: str) -> tuple[float, int]:
        its_namespace, its_name = _split(other)
        similarity = OSA.normalized_similarity(name.lower(), its_name.lower())
        return similarity + (_SAME_NAMESPACE if its_namespace == namespace else 0), in_use[other]

    return max(sorted(in_use), key=nearness, default=None)


def _split(iri: str) -> tuple[str, str]:
    end = max(map(iri.rfind, "/#:")) + 1
    return iri[:end], iri[end:]
