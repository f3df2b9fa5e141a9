"""The numbers and names by which funders and grants are linked."""

import re
from collections.abc import Iterator, Mapping

from graphsvc.derive.linking.clusters import Ids, Member
from graphsvc.derive.linking.numbered import Titled
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.item import Funding, Item
from graphsvc.model.organisations import Affiliate, Match, Organisation

_ACRONYM = re.compile(
    r"(?<=[a-z])(?:, | \()(?!(?:USA?|UK|PRC)\b)[A-Z]{2,8}\)?$"
)  # after the full name


def slot_of_funder(funding: Funding) -> str:
    """Empty if only a project is given."""
    return " ".join([_name(funding), *funding.funder_ids])


def slot_of_grant(funding: Funding) -> str:
    """Empty if only the funder is given."""
    return f"{slot_of_funder(funding)} {number}" if (number := _number(funding)) else ""


def sole_organisation(funding: Funding, matches: Mapping[str, Match]) -> Affiliate | None:
    """The funder's, unless its name gives none or several."""
    match = matches.get(funding.affiliation, Match())
    if len(match.named) != 1:
        return None
    partner = Affiliate(match.named[0], Organisation(match.named[0], ""))  # without a ROR ID
    return next((node for node in match.nodes if node.path == partner.path), partner)


def funders_of(owner: str, item: Item, matches: Mapping[str, Match]) -> Iterator[Member[Titled]]:
    for funding in filter(slot_of_funder, item.funding):
        yield Member(owner, slot_of_funder(funding), _ids(funding, matches), Titled(_name(funding)))


def grants_of(owner: str, item: Item, matches: Mapping[str, Match]) -> Iterator[Member[Titled]]:
    """A grant's number means something only together with its funder."""
    for funding in item.funding:
        if number := _number(funding):
            ids = tuple((registry, f"{id} {number}") for registry, id in _ids(funding, matches))
            is_bare = funding.number and not funding.funder  # two funders may use one number
            title = f"{owner if is_bare else _name(funding)} {number}"
            yield Member(owner, slot_of_grant(funding), ids, Titled(title))


def _ids(funding: Funding, matches: Mapping[str, Match]) -> Ids:
    """Each with its registry. One organisation may have several funder DOIs, so those give way."""
    if funder := sole_organisation(funding, matches):
        return (("ror.org", funder.organisation.id),)
    return tuple((id.split("/")[2], id) for id in funding.funder_ids)


def _name(funding: Funding) -> str:
    return folded(_ACRONYM.sub("", funding.funder)).removeprefix("the ")


def _number(funding: Funding) -> str:
    """Records space and punctuate one number in many ways. Without one, the title stands in."""
    return folded(funding.number or funding.title).replace(" ", "")
