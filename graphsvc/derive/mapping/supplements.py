"""The data and software that belong to a paper, and the papers that data or software belongs to."""

from typing import NamedTuple

from graphsvc.derive.mapping.crosswalks import spelling
from graphsvc.derive.mapping.reader import Values
from graphsvc.derive.mapping.values.identifiers import is_at_a_resolver
from graphsvc.model.values import Link, Term

# DataCite's relation types, to which those of the other formats fold.
_TO_A_PAPER = ("iscitedby", "isreferencedby", "isdescribedby", "isdocumentedby", "reference")
_TO_DATA = ("", "citeas", "references", "isderivedfrom", "issourceof", "requires", "constituent")


class Supplements(NamedTuple):
    own: tuple[Link, ...]
    papers: tuple[Link, ...]


def supplements(values: Values, genre: Term) -> Supplements:
    """A paper is known by its DOI or handle: software often "supplements" its own source code."""
    own, papers = [], []
    for related in values.all("related"):
        if not (address := related.first("address")):
            continue
        relation, kind = spelling(related.first("relation", "")), related.first("kind")
        leads_to_data = bool(kind and is_data(kind))
        if relation in ("issupplementedby", "dataset") or (
            leads_to_data and relation in _TO_DATA and not is_data(genre)
        ):
            own.append(address)
        elif is_at_a_resolver(address) and (
            relation == "issupplementto"
            or (relation in _TO_A_PAPER and is_data(genre) and not leads_to_data)
        ):
            papers.append(address)
    return Supplements(tuple(dict.fromkeys(own)), tuple(dict.fromkeys(papers)))


def is_data(genre: Term) -> bool:
    return genre.key in ("dataset", "software")
