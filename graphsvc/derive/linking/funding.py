"""The numbers and names by which funders and grants are linked."""

import re
from collections.abc import Iterator

from graphsvc.derive.linking.clusters import Member
from graphsvc.derive.linking.numbered import Titled
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.item import Funding, Item

_ACRONYM = re.compile(
    r"(?<=[a-z])(?:, | \()(?!(?:USA?|UK|PRC)\b)[A-Z]{2,8}\)?$"
)  # after the full name


def slot_of_funder(funding: Funding) -> str:
    """Empty if only a project is given."""
    return " ".join([_name(funding), *funding.funder_ids])


def slot_of_grant(funding: Funding) -> str:
    """Empty if only the funder is given."""
    return f"{slot_of_funder(funding)} {number}" if (number := _number(funding)) else ""


def funders_of(owner: str, item: Item) -> Iterator[Member[Titled]]:
    for funding in filter(slot_of_funder, item.funding):
        ids = tuple((_registry(id), id) for id in funding.funder_ids)
        yield Member(owner, slot_of_funder(funding), ids, Titled(_name(funding)))


def grants_of(owner: str, item: Item) -> Iterator[Member[Titled]]:
    """A grant's number means something only together with its funder."""
    for funding in item.funding:
        if number := _number(funding):
            ids = tuple((_registry(id), f"{id} {number}") for id in funding.funder_ids)
            is_bare = funding.number and not funding.funder  # two funders may use one number
            title = f"{owner if is_bare else _name(funding)} {number}"
            yield Member(owner, slot_of_grant(funding), ids, Titled(title))


def _name(funding: Funding) -> str:
    return folded(_ACRONYM.sub("", funding.funder)).removeprefix("the ")


def _number(funding: Funding) -> str:
    """Records space and punctuate one number in many ways. Without one, the title stands in."""
    return folded(funding.number or funding.title).replace(" ", "")


def _registry(id: str) -> str:
    return id.split("/")[2]
