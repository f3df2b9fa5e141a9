"""The summary of an item from which its work is described."""

from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from graphsvc.derive.describing.placed_item import PlacedItem
from graphsvc.derive.linking.funding import slot_of_grant
from graphsvc.derive.linking.identities import Basis
from graphsvc.derive.linking.members import Links
from graphsvc.derive.linking.mentions import is_author, slots_of
from graphsvc.derive.linking.references import cited_family
from graphsvc.derive.linking.venues import slot_of
from graphsvc.derive.linking.work_features import EARLY, stage_of
from graphsvc.derive.linking.work_ids import RelatedWorks
from graphsvc.derive.mapping.access import IMPLIED, Access, access_of, own_files
from graphsvc.derive.mapping.values.citations import SERIES
from graphsvc.derive.registries.additions import Addition, keys_of
from graphsvc.model.item import Funding, Item
from graphsvc.model.registries import Numbering
from graphsvc.model.values import Term, Text

_MOST_NAMES = 8  # that a list prints
_MOST_CITED = 3  # names, of which a reference may give any as the first
_NUMBERING = "bibo:volume", "bibo:issue", "bibo:pageStart", "bibo:pageEnd"
_IS_REFEREED = {"peerReviewed": True, "nonPeerReviewed": False}


class Deposit(Struct, frozen=True, array_like=True, gc=False):
    """Nodes are given by their ids, and terms by their IRIs."""

    item: str
    work: str
    title: Text
    issued: str  # the date of publication; empty if the record states none
    genre: str
    genre_label: str
    is_genre_vague: bool
    people: tuple[str, ...]  # who are its authors, in their order
    bodies: tuple[str, ...]  # the organisations that are
    byline: tuple[tuple[str, str], ...]  # the first few names as printed, each with its agent
    more_names: int
    families: tuple[str, ...]  # as in `Citable`
    depositors: tuple[str, ...]  # institutions
    employers: tuple[str, ...]  # the institutions that have registered its authors
    appointments: tuple[tuple[str, str], ...]  # each registered author's, as `Basis` has them
    organisations: tuple[str, ...]  # the paths of those with which its authors are affiliated
    venues: tuple[str, ...]
    is_in_a_journal_or_book: bool
    doi: str
    has_abstract: bool
    access: Access
    is_access_implied: bool  # by its having no file
    has_file: bool  # other than a supplement
    licences: tuple[str, ...]
    is_refereed: bool | None
    funders: tuple[str, ...]  # paths
    grants: tuple[str, ...]
    corrected: tuple[str, ...]  # the fields that the operator has corrected
    numbering: Numbering
    keys: tuple[str, ...]  # of its DOIs, except those that are registered for another work
    is_early: bool  # a working paper or a preprint
    additions: tuple[Addition, ...]

    @property
    def year(self) -> int | None:
        return int(self.issued[:4]) if self.issued else None


def deposit_of(placed: PlacedItem, links: Links) -> Deposit:
    item, completed = placed.item, placed.completed()
    signed = [
        (s, links["author", slot])
        for slot, s in zip(slots_of(item), completed.item.signatures, strict=True)
    ]
    authors = [(signature, agent) for signature, agent in signed if is_author(signature)]
    printed = authors or signed
    bases = [(agent.node, Basis.read(agent.detail)) for _, agent in authors]
    employers = (id for _, basis in bases for id in basis.institutions.split())
    venues = [*map(slot_of, item.venues), *placed.series]
    funders, grants = _funding(placed, item.funding, links)
    volume, issue, first, last = (str(next(iter(_values(item, name)), "")) for name in _NUMBERING)
    uncounted = RelatedWorks.read(links["work", ""].detail).uncounted
    return Deposit(
        item=placed.id,
        work=links["work", ""].node,
        title=item.title.text,
        issued=item.issued.value if item.issued else "",
        genre=item.genre.iri,
        genre_label=item.genre.label or item.genre.key,
        is_genre_vague=item.genre.rank <= 0,
        people=tuple(agent.node for signature, agent in authors if not signature.corporate),
        bodies=tuple(agent.node for signature, agent in authors if signature.corporate),
        byline=tuple((s.printed, agent.node) for s, agent in printed[:_MOST_NAMES]),
        more_names=len(printed[_MOST_NAMES:]),
        families=tuple(cited_family(s.name.family) for s, _ in printed[:_MOST_CITED]),
        depositors=tuple(placed.institutions),
        employers=tuple(sorted(set(employers))),
        appointments=tuple((id, basis.appointments) for id, basis in bases if basis.appointments),
        organisations=tuple(sorted({p for s, _ in authors for p in completed.organisations_of(s)})),
        venues=tuple(dict.fromkeys(links["series", slot].node for slot in venues)),
        is_in_a_journal_or_book=any(venue.rdf_class != SERIES for venue in item.venues),
        doi=next(iter(item.dois), ""),
        has_abstract=bool(_values(item, "dcterms:abstract")),
        access=access_of(item),
        is_access_implied=bool(item.access and item.access.rank == IMPLIED),
        has_file=bool(own_files(item)),
        licences=tuple(
            v.iri if isinstance(v, Term) else str(v) for v in _values(item, "dcterms:license")
        ),
        is_refereed=next(
            (_IS_REFEREED.get(v.key) for v in _values(item, "bibo:status") if isinstance(v, Term)),
            None,
        ),
        funders=funders,
        grants=grants,
        corrected=tuple(map(str, _values(item, "gs:correctedField"))),
        numbering=(volume, issue, first, last),
        keys=tuple(key for key in keys_of(item.dois, "") if key not in placed.additions.misfits),
        is_early=stage_of(item) == EARLY,
        additions=tuple(
            _linked(added, completed, links, added.id not in uncounted)
            for added in placed.additions.to_work
        ),
    )


def _linked(added: Addition, completed: PlacedItem, links: Links, is_counted: bool) -> Addition:
    """The addition with the nodes of its funding and its venue."""
    funders, grants = _funding(completed, added.funding, links)
    venues = tuple(links["series", slot_of(venue)].node for venue in added.as_venue)
    added = replace(added, funding=(), venue=None, funders=funders, grants=grants, venues=venues)
    if is_counted:
        return added
    return replace(added, is_counted=False, keys=(), cited_by=None, cited_by_year=(), impact=None)


def _funding(
    placed: PlacedItem, funding: Sequence[Funding], links: Links
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The paths of the funders, and the ids of the grants."""
    return (
        tuple(filter(None, (placed.funder_of(one, links) for one in funding))),
        tuple(links["grant", slot].node for slot in map(slot_of_grant, funding) if slot),
    )


def _values(item: Item, wanted: str) -> list[object]:
    return [value for name, value in item.statements if name == wanted and value]
