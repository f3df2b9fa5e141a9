"""The summary of an item from which its work is described."""

from msgspec import Struct

from graphsvc.derive.describing.placed_item import PlacedItem
from graphsvc.derive.linking.funding import slot_of_grant
from graphsvc.derive.linking.identities import Basis
from graphsvc.derive.linking.members import Links
from graphsvc.derive.linking.mentions import is_author, slots_of
from graphsvc.derive.linking.venues import slot_of
from graphsvc.derive.mapping.access import Access, access_of, own_files
from graphsvc.derive.mapping.values.citations import SERIES
from graphsvc.model.item import Item
from graphsvc.model.values import Term, Text

_MOST_NAMES = 8  # that a list prints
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
    depositors: tuple[str, ...]  # institutions
    employers: tuple[str, ...]  # the institutions that have registered its authors
    appointments: tuple[tuple[str, str], ...]  # each registered author's, as `Basis` has them
    organisations: tuple[str, ...]  # the paths of those with which its authors are affiliated
    venues: tuple[str, ...]
    is_in_a_journal_or_book: bool
    doi: str
    has_abstract: bool
    access: Access
    has_file: bool  # other than a supplement
    licences: tuple[str, ...]
    is_refereed: bool | None
    funders: tuple[str, ...]  # paths
    grants: tuple[str, ...]
    corrected: tuple[str, ...]  # the fields that the operator has corrected

    @property
    def year(self) -> int | None:
        return int(self.issued[:4]) if self.issued else None


def deposit_of(placed: PlacedItem, links: Links) -> Deposit:
    item = placed.item
    signed = [
        (s, links["author", slot]) for slot, s in zip(slots_of(item), item.signatures, strict=True)
    ]
    authors = [(signature, agent) for signature, agent in signed if is_author(signature)]
    printed = authors or signed
    bases = [(agent.node, Basis.read(agent.detail)) for _, agent in authors]
    employers = (id for _, basis in bases for id in basis.institutions.split())
    venues = [*map(slot_of, item.venues), *placed.series]
    grants = filter(None, map(slot_of_grant, item.funding))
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
        depositors=tuple(placed.institutions),
        employers=tuple(sorted(set(employers))),
        appointments=tuple((id, basis.appointments) for id, basis in bases if basis.appointments),
        organisations=tuple(sorted({p for s, _ in authors for p in placed.organisations_of(s)})),
        venues=tuple(dict.fromkeys(links["series", slot].node for slot in venues)),
        is_in_a_journal_or_book=any(venue.rdf_class != SERIES for venue in item.venues),
        doi=next((id.value for id in item.identifiers if id.scheme == "doi"), ""),
        has_abstract=bool(_values(item, "dcterms:abstract")),
        access=access_of(item),
        has_file=bool(own_files(item)),
        licences=tuple(
            v.iri if isinstance(v, Term) else str(v) for v in _values(item, "dcterms:license")
        ),
        is_refereed=next(
            (_IS_REFEREED.get(v.key) for v in _values(item, "bibo:status") if isinstance(v, Term)),
            None,
        ),
        funders=tuple(filter(None, (placed.funder_of(one, links) for one in item.funding))),
        grants=tuple(links["grant", slot].node for slot in grants),
        corrected=tuple(map(str, _values(item, "gs:correctedField"))),
    )


def _values(item: Item, wanted: str) -> list[object]:
    return [value for name, value in item.statements if name == wanted and value]
