"""Digests by which something that was withdrawn is known again when it arrives in a new record.

They are digests so that a purge leaves no title, name or address behind.
"""

from urllib.parse import unquote

from graphsvc.derive.linking.mentions import is_author
from graphsvc.derive.mapping.admin import Entry
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.iris import short_id
from graphsvc.model.item import Item
from graphsvc.model.names import PersonId


def of_work(item: Item) -> list[str]:
    """Deposits share a mark if they have the same title and DOI, or title, year and authors."""
    title = item.title.sort_key
    keys = [f"doi {id.value} {title}" for id in item.identifiers if id.scheme == "doi"]
    if authors := sorted(folded(s.name.family) for s in item.signatures if is_author(s)):
        keys.append(f"authors {authors} {item.year} {title}")
    return list(map(short_id, keys))


def of_file(url: str) -> str:
    """A file's mark, which is the same for http and https, however the address is escaped."""
    return short_id("file " + unquote(url.partition("://")[2].partition("#")[0]))


def of_person_id(id: PersonId) -> str:
    return short_id(id.key)


def of_place(partner: str, scholar: Entry) -> str:
    return short_id(f"scholar {partner} {scholar.id}")


def of_profile(text: str) -> str:
    """The mark of a scholar's name, or of a value in their profile."""
    return short_id(f"profile {text}")


def of_mailbox(address: str) -> str:
    return "@" + short_id(address.lower().removeprefix("mailto:"))


def is_of_a_mailbox(mark: str) -> bool:
    return mark.startswith("@")
