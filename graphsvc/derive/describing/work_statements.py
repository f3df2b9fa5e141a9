"""The statements about a work, and about the registries' answers that it draws on."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from graphsvc.derive.describing.works import Sourced, Work
from graphsvc.derive.mapping.access import EMBARGOED, OPEN
from graphsvc.derive.registries.additions import Addition
from graphsvc.model.iris import doi_link
from graphsvc.model.registries import OPENALEX, address_of
from graphsvc.model.statements import (
    LINK,
    NAME,
    TYPE,
    Statement,
    boolean,
    date,
    integer,
    is_a,
    is_ours,
    link,
    literal,
)

Cited = Mapping[str, Sequence[str]]  # the nodes that a work cites, by the registry that lists them
IN_ITS_TEXT = ""  # stands in the place of a registry

_IN_A_MAP = frozenset({TYPE, "gs:mainItem", "rdfs:label", "gs:otherVersion"})
_NUMBERING = "schema:volumeNumber", "schema:issueNumber", "schema:pageStart", "schema:pageEnd"
_ONE_OF_SEVERAL = "schema:funder", "schema:funding", "schema:citation"


def describe_work(
    work: Work, other_versions: Iterable[str], cited: Cited
) -> dict[str, list[Statement]]:
    """The work, which comes first, and its parts."""
    node, sourced = f"work/{work.id}", list(_open_to_registries(work, cited))
    found = {node: [*_from_deposits(work, other_versions), *(one.value for one in sourced)]}
    stated = {statement for statement, registry in sourced if not registry}
    for added in work.additions:
        given = [s for s, registry in sourced if registry == added.registry and s not in stated]
        found[node].append(link("gs:answer", _answer_node(work, added)))
        found |= _answer(_answer_node(work, added), added, given)
    return {node: list(dict.fromkeys(statements)) for node, statements in found.items()}


def parts_of(work: Work) -> list[str]:
    """The nodes that are described with a work."""
    return [
        part for added in work.additions for part in _answer(_answer_node(work, added), added, [])
    ]


def in_a_map(statements: Iterable[Statement]) -> list[Statement]:
    """What an item's resource map says of its work. The rest may change with each other deposit."""
    return [statement for statement in statements if statement.predicate in _IN_A_MAP]


def _from_deposits(work: Work, other_versions: Iterable[str]) -> Iterator[Statement]:
    deposits, dated, named = work.deposits, work.source("date"), work.source("name")
    yield from (is_a("gs:Work"), link("gs:mainItem", f"item/{work.main.item}"))
    yield from (literal("rdfs:label", *work.title), literal("schema:name", *work.title))
    yield link("schema:additionalType", work.source("type").genre)
    yield from (link("gs:otherVersion", f"work/{other}") for other in other_versions)
    yield from (
        link("schema:author", f"author/{id}") for d in deposits for id in d.people + d.bodies
    )
    yield from (link("gs:writtenAt", path) for path in work.organisations)
    yield from (link("gs:unit", f"department/{id}") for id in work.units)
    if dated.year:
        yield date("schema:datePublished", dated.issued)
        yield integer("gs:publicationYear", dated.year)
    if named is not work.main:
        yield link("gs:namesFrom", f"item/{named.item}")
    if reviews := [d.is_refereed for d in deposits if d.is_refereed is not None]:
        yield boolean("gs:refereed", any(reviews))


def _open_to_registries(work: Work, cited: Cited) -> Iterator[Sourced[Statement]]:
    """The statements that a registry may give, each with the registry if one did."""
    doi, venues, licences, access = work.doi, work.venues, work.licences, work.access
    if doi.value:
        yield Sourced(link("owl:sameAs", doi_link(doi.value)), doi.registry)
        yield Sourced(literal("gs:doi", doi.value), doi.registry)
    for id in venues.value:
        yield Sourced(link("schema:isPartOf", f"series/{id}"), venues.registry)
    for name, (number, registry) in zip(_NUMBERING, work.numbering, strict=True):
        if number:
            yield Sourced(literal(name, number), registry)
    for licence in licences.value:
        yield Sourced(link("schema:license", licence), licences.registry)
    if rights := access.today:
        yield Sourced(link("gs:access", rights.iri), access.registry)
    if access.opens and rights in (OPEN, EMBARGOED):
        yield Sourced(date("gs:openFrom", access.opens))
    sources = [("", deposit.funders, deposit.grants) for deposit in work.deposits]
    sources += ((added.registry, added.funders, added.grants) for added in work.additions)
    for registry, funders, grants in sources:
        yield from (Sourced(link("schema:funder", path), registry) for path in funders)
        yield from (Sourced(link("schema:funding", f"grant/{id}"), registry) for id in grants)
    for registry, targets in cited.items():
        yield from (Sourced(link("schema:citation", target), registry) for target in targets)
    if work.additions:
        yield from _from_registries(work)


def _from_registries(work: Work) -> Iterator[Sourced[Statement]]:
    for added in work.additions:
        if added.registry == OPENALEX and added.is_counted:
            yield Sourced(link("owl:sameAs", address_of(added.id)), OPENALEX)
        if added.open_copy:
            yield Sourced(link("gs:openCopy", added.open_copy), added.registry)
    counts = [Sourced(a.cited_by, a.registry) for a in work.additions if a.cited_by is not None]
    for count, registry in counts[:1]:
        yield Sourced(integer("gs:citedByCount", count), registry)
    if work.route:
        yield Sourced(literal("gs:openAccessRoute", work.route), OPENALEX)
    for registry in work.retracted_by:
        yield Sourced(boolean("gs:retracted", True), registry)


def _answer_node(work: Work, added: Addition) -> str:
    return f"work/{work.id}#{added.registry.lower()}"


def _answer(node: str, added: Addition, given: list[Statement]) -> dict[str, list[Statement]]:
    """An answer, and its years. The form of an outside reference shows which registry gave it."""
    values = (s for s in given if s.predicate in _ONE_OF_SEVERAL and is_ours(s.value))
    about = [
        is_a("gs:RegistryAnswer"),
        literal("gs:registry", added.registry),
        link("gs:registryRecord", address_of(added.id)),
        *([date("gs:asOf", added.day)] if added.day else []),
        *(Statement("gs:gives", name, NAME) for name in dict.fromkeys(s.predicate for s in given)),
        *(Statement("gs:givesValue", s.value, LINK) for s in values),
    ]
    if added.cited_by is not None:
        about.append(integer("gs:citations", added.cited_by))
    if added.impact is not None:
        about.append(
            Statement(
                "gs:fieldWeightedImpact",
                f"{added.impact:.4f}".rstrip("0").rstrip("."),
                "xsd:decimal",
            )
        )
    years = {
        f"{node}-{year}": [integer("gs:citingYear", year), integer("gs:citationsInYear", count)]
        for year, count in added.cited_by_year
    }
    return {node: about + [link("gs:yearlyCount", year) for year in years]} | years
