"""Which of the DOIs in a record is the item's own."""

import re
from collections.abc import Collection
from typing import NamedTuple

from graphsvc.derive.mapping.reader import Values
from graphsvc.derive.mapping.values.citations import BOOK, Reference
from graphsvc.derive.mapping.venues import can_have_host
from graphsvc.model.iris import doi_link
from graphsvc.model.values import Identifier, Term

_OF_A_GALLEY = re.compile(r"\.[gs]\d+$")  # OJS gives a file the article's DOI with such an ending
_ISBN = r"97[89](?:-?\d){10}"
_OF_A_BOOK, _OF_A_CHAPTER = re.compile(rf"{_ISBN}(?:\.001\.0001)?$"), re.compile(rf"{_ISBN}[_.-]\w")


class Doi(NamedTuple):
    found: list[Identifier]
    is_in_doubt: bool = False


def further_doi(
    values: Values, references: list[Reference], genre: Term, supplements: Collection[str]
) -> Doi:
    """Find a DOI for an item without one: the DOI in its citation, or its only related DOI.

    The related DOI of a data set, software or a thesis is usually a paper's, so it is not used.
    Nor is that of the book that a chapter is in, or that of an item's data.
    """
    if any(id.scheme == "doi" for id in values.all("identifiers")):
        return Doi([])
    cited = {id.value: id for r in references for id in r.identifiers if id.scheme == "doi"}
    is_in_a_book = genre.host == BOOK
    wholes = [
        id for id in values.all("wholes") if not is_in_a_book or _OF_A_CHAPTER.search(id.value)
    ]
    others = {
        id.value: id
        for id in values.all("related identifiers") + wholes
        if id.scheme == "doi"
        and not _OF_A_GALLEY.search(id.value)
        and not (is_in_a_book and _OF_A_BOOK.search(id.value))
        and doi_link(id.value) not in supplements
    }
    found = cited or others
    if len(found) == 1 and (cited or can_have_host(genre)):
        return Doi(list(found.values()))
    return Doi([], is_in_doubt=bool(found))
