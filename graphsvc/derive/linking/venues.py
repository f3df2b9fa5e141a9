"""The numbers and titles by which journals, series and host books are linked."""

from collections.abc import Iterable, Iterator

from graphsvc.derive.linking.clusters import Ids, Member
from graphsvc.derive.linking.numbered import Titled
from graphsvc.derive.mapping.admin import AdminFile
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.item import Item, Venue

# A title made up of only these words is generic, so it matches only within one institution.
_GENERIC_WORDS = frozenset(
    """working discussion research technical occasional policy staff economic economics paper papers
    report reports series memorandum memoranda note notes bulletin newsletter proceedings annual
    thesis theses in of wp dp document documents de travail cahiers""".split()  # noqa: SIM905
)


def slot_of(venue: Venue) -> str:
    numbers = " ".join(id.value for id in venue.identifiers)
    return f"{venue.rdf_class} {folded(venue.title.value) if venue.title else ''} {numbers}"


def of_item(owner: str, item: Item, handles: Iterable[str], home: str) -> Iterator[Member[Titled]]:
    for handle in handles:
        yield Member(owner, handle, _handle(handle), Titled(""))
    waiting = list(item.venues)
    for venue in waiting:
        waiting += venue.within
        # A book may carry the ISSN of its series, and that does not make it the series.
        is_book = venue.rdf_class == "bibo:Book"
        ids = tuple(
            (i.scheme, f"{i.scheme} {i.value}")
            for i in venue.identifiers
            if i.scheme == ("isbn" if is_book else "issn")
        )
        ids += tuple(_handle(i.value)[0] for i in venue.identifiers if i.scheme == "repec")
        label = venue.title.value if venue.title else ""
        title = _title_key(label, home)
        # Books called "Proceedings of ..." come out every year.
        yield Member(
            owner,
            slot_of(venue),
            ids,
            Titled(f"book {item.year} {title}" if is_book and title else title, item.year or 0),
        )


def of_admin_file(owner: str, file: AdminFile, partner: str) -> Iterator[Member[Titled]]:
    for entry in file.of_kind("series"):
        name, issn = entry.template.get("name", ""), entry.issn
        ids = _handle(entry.id) + ((("issn", f"issn {issn}"),) if issn else ())
        yield Member(owner, entry.id, ids, Titled(_title_key(name, partner)))


def _handle(handle: str) -> Ids:
    return (("handle", f"handle {handle.lower()}"),)


def _title_key(title: str, home: str) -> str:
    words = [word for word in folded(title).split() if word not in ("the", "and")]
    return " ".join([home, *words] if words and _GENERIC_WORDS.issuperset(words) else words)
