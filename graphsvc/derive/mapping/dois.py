"""Which of the DOIs in a record is the item's own."""

import re
from typing import NamedTuple

from graphsvc.derive.mapping.values.citations import Reference
from graphsvc.derive.mapping.venues import can_have_host
from graphsvc.model.values import Identifier, Term

_OF_A_GALLEY = re.compile(r"\.[gs]\d+$")  # OJS gives a file the article's DOI with such an ending


class Doi(NamedTuple):
    found: list[Identifier]
    is_in_doubt: bool = False


def further_doi(
    own: list[Identifier], related: list[Identifier], references: list[Reference], genre: Term
) -> Doi:
    """Find a DOI for an item without one: the DOI in its citation, or its only related DOI.

    The related DOI of a data set, software or a thesis is usually a paper's, so it is not used.
    """
    if any(id.scheme == "doi" for id in own):
        return Doi([])
    cited = {id.value: id for r in references for id in r.identifiers if id.scheme == "doi"}
    others = {i.value: i for i in related if i.scheme == "doi" and not _OF_A_GALLEY.search(i.value)}
    found = cited or others
    if len(found) == 1 and (cited or can_have_host(genre)):
        return Doi(list(found.values()))
    return Doi([], is_in_doubt=bool(found))
